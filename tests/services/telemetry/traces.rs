//! Spans at a real OTLP receiver, and the logs beside them.

use std::fs::{self, File};
use std::io::ErrorKind;
use std::net::{TcpListener, TcpStream};
use std::sync::{Arc, Mutex};

use aula_ids::trace;
use aula_proto::v1::{CreateSubscriptionRequest, Subject, subject};
use futures_util::future::try_join_all;
use itertools::Itertools;
use opentelemetry_proto::tonic::collector::trace::v1::trace_service_server::{
    TraceService, TraceServiceServer,
};
use opentelemetry_proto::tonic::collector::trace::v1::{
    ExportTraceServiceRequest, ExportTraceServiceResponse,
};
use opentelemetry_proto::tonic::common::v1::any_value;
use opentelemetry_proto::tonic::trace::v1::Span;
use serde_json::Value;
use tonic::transport::server::TcpIncoming;
use tonic::{Request, Response, Status};

use crate::api::TERM;
use crate::process::{Cluster, Server, eventually, get_over};

/// Each span that has come, with the name of its service.
#[derive(Clone, Default)]
struct Collector(Arc<Mutex<Vec<(String, Span)>>>);

#[tonic::async_trait]
impl TraceService for Collector {
    async fn export(
        &self,
        request: Request<ExportTraceServiceRequest>,
    ) -> Result<Response<ExportTraceServiceResponse>, Status> {
        for sent in request.into_inner().resource_spans {
            let attributes = sent.resource.unwrap().attributes;
            let name = attributes.into_iter().find(|it| it.key == "service.name").unwrap();
            let Some(any_value::Value::StringValue(name)) = name.value.unwrap().value else {
                panic!("a service's name is text");
            };
            let spans = sent.scope_spans.into_iter().flat_map(|scope| scope.spans);
            self.0.lock().unwrap().extend(spans.map(|span| (name.clone(), span)));
        }
        Ok(Response::new(ExportTraceServiceResponse::default()))
    }
}

impl Collector {
    fn start() -> (Self, String) {
        let incoming = TcpIncoming::bind(([127, 0, 0, 1], 0).into()).unwrap();
        let (collector, url) =
            (Self::default(), format!("http://{}", incoming.local_addr().unwrap()));
        let service = TraceServiceServer::new(collector.clone());
        tokio::spawn(tonic::transport::Server::builder().serve_with_incoming(service, incoming));
        (collector, url)
    }

    fn named(&self, name: &str) -> Vec<Span> {
        let spans = self.0.lock().unwrap();
        spans
            .iter()
            .filter(|(_, span)| span.name.ends_with(name))
            .map(|(_, span)| span.clone())
            .collect()
    }

    /// Waits until a trace has a span whose line of parents, down to itself, includes `steps`.
    async fn expect(&self, trace: &[u8], steps: &[&str]) {
        eventually(&format!("a trace runs through {steps:?}"), async || {
            let spans = self.0.lock().unwrap();
            let own = spans.iter().filter(|(_, span)| span.trace_id == trace).collect_vec();
            own.iter().any(|&last| {
                let line = std::iter::successors(Some(last), |(_, child)| {
                    own.iter().copied().find(|(_, span)| span.span_id == child.parent_span_id)
                });
                let mut line = line.map(|(service, span)| {
                    format!("{service}: {}", span.name.rsplit('/').next().unwrap())
                });
                steps.iter().rev().all(|step| line.any(|found| found == *step))
            })
        })
        .await;
    }
}

fn traceparent(trace: u8, is_sampled: bool) -> Option<String> {
    let trace = format!("{trace:02x}").repeat(16);
    Some(format!("00-{trace}-{}-0{}", "cd".repeat(8), u8::from(is_sampled)))
}

#[tokio::test(flavor = "multi_thread")]
async fn a_ballot_and_a_solve_can_be_followed_and_no_secret_is_seen() {
    const STUDENT: &str = "student-x7q";
    const VOTERS: u8 = 32;
    let ((collector, url), cluster) = (Collector::start(), Cluster::new(1).await);
    let log = tempfile::NamedTempFile::new().unwrap();
    let serve = |args: &[&str]| {
        cluster.serve_with(|serve| {
            let log = File::options().append(true).open(&log).unwrap();
            serve.args(args).args(["--otlp-url", &url, "--trace-ratio", "0"]).stderr(log);
            serve
                .args(["--log", "debug", "--log-format", "json"])
                .env("OTEL_BSP_SCHEDULE_DELAY", "100")
        })
    };
    let aggregator = serve(&["--role", "aggregator"]);
    let [intake, matcher, publisher] = ["intake", "matcher", "publisher"]
        .map(|role| serve(&["--role", role, "--aggregator-url", &aggregator.url]));

    let api = intake.api().with_term().await;
    api.vote("untraced", "A@9", 1).await.unwrap();
    trace::scope(traceparent(0xff, false), api.vote("unsampled", "A@9", 1)).await.unwrap();
    let students = (1..=VOTERS).map(|voter| (voter, format!("{STUDENT}-{voter}"))).collect_vec();
    let votes = students.iter().map(|(voter, student)| {
        trace::scope(traceparent(*voter, true), api.vote(student, "A@9 B@10", 1))
    });
    try_join_all(votes).await.unwrap();
    trace::scope(traceparent(0xee, true), api.vote(STUDENT, "COURSE-Z9@9", 1)).await.unwrap_err();
    for voter in 1..=VOTERS {
        let call = "aula-intake: SubmitBallot";
        collector.expect(&[voter; 16], &[call, "aula-intake: write ballots"]).await;
        collector.expect(&[voter; 16], &[call, "aula-aggregator: count ballots"]).await;
    }
    collector.expect(&[0xee; 16], &["aula-intake: SubmitBallot"]).await;
    assert_eq!(collector.named("SubmitBallot").len(), usize::from(VOTERS) + 1);
    let writes = collector.named("write ballots");
    let links = writes.iter().flat_map(|write| &write.links).collect_vec();
    assert!(!links.is_empty(), "ballots that shared a write are linked");
    assert!(links.iter().all(|link| writes.iter().any(|write| write.span_id == link.span_id)));

    // Nobody asks for these two to be traced.
    matcher.api().solve().await;
    publisher.api().publish(0, "").await.unwrap();
    eventually("the solve is traced", async || !collector.named("SolveTerm").is_empty()).await;
    let solve = collector.named("SolveTerm").remove(0).trace_id;
    for last in ["aula-aggregator: ExportTally", "aula-publisher: publish draft"] {
        collector.expect(&solve, &["aula-matcher: SolveTerm", "aula-matcher: solve", last]).await;
    }

    let subject = Some(Subject { id: Some(subject::Id::Student(format!("{STUDENT}-1"))) });
    let request = CreateSubscriptionRequest { parent: TERM.into(), subject };
    let feed = publisher.api().0.publisher().create_subscription(request).await.unwrap();
    let feed = feed.into_inner().path;
    let header = format!("traceparent: {}", traceparent(0xdd, true).unwrap());
    assert_eq!(
        get_over(TcpStream::connect(publisher.address()).unwrap(), &feed, &[&header]).0,
        200
    );
    let is_traced =
        async || collector.0.lock().unwrap().iter().any(|(_, it)| it.trace_id == [0xdd; 16]);
    eventually("the calendar is traced", is_traced).await;

    let log = fs::read_to_string(&log).unwrap();
    let lines = log.lines().map(|line| serde_json::from_str::<Value>(line).unwrap()).collect_vec();
    let ended = lines.iter().find(|line| line["message"] == "a search ended").unwrap();
    assert_eq!(ended["trace_id"], solve.iter().map(|byte| format!("{byte:02x}")).join(""));
    let seen = format!("{log}{:?}", collector.0.lock().unwrap());
    let service_token = fs::read_to_string(intake.data.path().join("service-token")).unwrap();
    let feed_secret = feed.rsplit(['/', '.']).nth(1).unwrap();
    for secret in [&intake.token, service_token.trim(), feed_secret, STUDENT, "COURSE-Z9"] {
        assert!(!seen.contains(secret), "{secret}");
    }
}

#[tokio::test]
async fn no_collector_is_called_unasked_and_one_that_hangs_holds_up_nothing() {
    let silent = TcpListener::bind("127.0.0.1:0").unwrap();
    silent.set_nonblocking(true).unwrap();
    let url = format!("http://{}", silent.local_addr().unwrap());
    let vote_and_stop = async |setting: &str| {
        let mut server = Server::with(|serve| {
            // A queue that overflows at once.
            serve.envs([
                (setting, &*url),
                ("AULA_TRACE_RATIO", "1"),
                ("OTEL_BSP_MAX_QUEUE_SIZE", "2"),
            ])
        });
        let api = server.api().with_term().await;
        for student in 0..50 {
            api.vote(&student.to_string(), "A@9", 1).await.unwrap();
        }
        assert_eq!(api.delta().await, "A@9=50");
        server.process.stop().await;
        silent.accept().map(drop).map_err(|error| error.kind())
    };
    assert_eq!(vote_and_stop("OTEL_EXPORTER_OTLP_ENDPOINT").await, Err(ErrorKind::WouldBlock));
    assert_eq!(vote_and_stop("AULA_OTLP_URL").await, Ok(()));
}
