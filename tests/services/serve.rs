//! `aula serve`: its broker, its port and its door.

use std::fs;
use std::os::unix::fs::PermissionsExt;

use aula_proto::v1::ListTermsRequest;
use aula_proto::v1::intake_service_client::IntakeServiceClient;
use futures_util::stream;
use tonic::transport::Channel;
use tonic::{Code, Request};
use tonic_health::pb::health_check_response::ServingStatus;
use tonic_health::pb::{HealthCheckRequest, health_client::HealthClient};
use tonic_reflection::pb::v1::ServerReflectionRequest;
use tonic_reflection::pb::v1::server_reflection_client::ServerReflectionClient;
use tonic_reflection::pb::v1::server_reflection_request::MessageRequest;

use crate::api::{Api, reason};
use crate::process::{Cluster, Server, aula, eventually, get, is_listening};

fn broker_address(server: &Server) -> String {
    let config = fs::read_to_string(server.data.path().join("broker/nats.conf")).unwrap();
    assert!(config.contains("sync_interval: always"));
    config.split('"').nth(1).unwrap().to_owned()
}

async fn channel(server: &Server) -> Channel {
    Channel::from_shared(server.url.clone()).unwrap().connect().await.unwrap()
}

async fn health(server: &Server, service: &str) -> ServingStatus {
    let request = HealthCheckRequest { service: service.into() };
    HealthClient::new(channel(server).await).check(request).await.unwrap().into_inner().status()
}

#[tokio::test]
async fn sigkill_loses_no_vote_and_leaves_no_broker() {
    let mut server = Server::new();
    let api = server.api().with_term().await;
    api.vote("s", "A@9 B@10", 1).await.unwrap();
    let (before, broker) = (api.export().await.unwrap(), broker_address(&server));
    assert!(is_listening(&broker));

    server.process.kill();
    let mut again = Server::on(&server.data, &[]);
    assert_eq!((again.api().export().await.unwrap(), &again.token), (before, &server.token));
    assert!(!is_listening(&broker));

    let broker = broker_address(&again);
    again.process.kill();
    eventually("the broker stops", async || !is_listening(&broker)).await;
}

#[tokio::test]
async fn a_broker_that_dies_is_started_again_and_sigterm_stops_both() {
    let mut server = Server::new();
    let api = server.api().with_term().await;
    api.vote("first", "A@9", 1).await.unwrap();
    let log = fs::read_to_string(server.data.path().join("broker/nats.log")).unwrap();
    let broker = log.lines().last().unwrap().split(['[', ']']).nth(1).unwrap();
    crate::process::signal(broker.parse().unwrap(), "KILL");

    eventually("voting resumes", async || api.vote("second", "A@9", 1).await.is_ok()).await;
    assert_eq!(api.delta().await, "A@9=2");
    server.process.stop().await;
    assert!(!is_listening(&broker_address(&server)));
}

#[tokio::test]
async fn without_its_broker_a_server_confirms_nothing_and_says_so() {
    let mut cluster = Cluster::new(1).await;
    let server = cluster.serve(&[]);
    let api = server.api().with_term().await;
    assert_eq!(health(&server, "aula.v1.IntakeService").await, ServingStatus::Serving);
    cluster.nodes[0].kill();
    eventually("health fails", async || health(&server, "").await == ServingStatus::NotServing)
        .await;
    assert_eq!(reason(api.vote("s", "A@9", 1).await), "BROKER_UNAVAILABLE");
}

#[tokio::test]
async fn only_health_and_the_landing_page_need_no_token() {
    let server = Server::new();
    assert!(matches!(get(server.address(), "/"), (200, page) if page.contains("<h1>Aula</h1>")));
    assert_eq!(get(server.address(), "/admin-token").0, 404);
    assert_eq!(health(&server, "").await, ServingStatus::Serving);

    let mut anonymous = IntakeServiceClient::new(channel(&server).await);
    assert_eq!(reason(anonymous.list_terms(ListTermsRequest::default()).await), "TOKEN_INVALID");
    assert_eq!(reason(Api::new(&server.url, "wrong").export().await), "TOKEN_INVALID");
    assert!(async_nats::connect(broker_address(&server)).await.is_err());

    let mut reflection = ServerReflectionClient::new(channel(&server).await);
    let list = || {
        let message_request = Some(MessageRequest::ListServices(String::new()));
        Request::new(stream::iter([ServerReflectionRequest {
            host: String::new(),
            message_request,
        }]))
    };
    let refused = reflection.server_reflection_info(list()).await.unwrap_err();
    assert_eq!(refused.code(), Code::Unauthenticated);
    let mut request = list();
    request
        .metadata_mut()
        .insert("authorization", format!("Bearer {}", server.token).parse().unwrap());
    let mut listed = reflection.server_reflection_info(request).await.unwrap().into_inner();
    assert!(format!("{:?}", listed.message().await.unwrap()).contains("aula.v1.PublisherService"));
}

#[test]
fn a_server_that_cannot_start_says_why() {
    let (running, data) = (Server::new(), tempfile::tempdir().unwrap());
    let fail = |listen: &str, args: &[&str], broker: &str| {
        let mut serve = aula();
        serve.args(["serve", "--listen", listen, "--data"]).arg(data.path()).args(args);
        let output = serve.env("AULA_NATS_SERVER", broker).output().unwrap();
        format!("{:?} {}", output.status.code(), String::from_utf8_lossy(&output.stderr))
    };
    let (any, missing) = ("127.0.0.1:0", data.path().join("no-such-broker"));
    let said = fail(any, &[], missing.to_str().unwrap());
    assert!(said.starts_with("Some(1) error: cannot run") && said.contains("nats.io"), "{said}");
    let old = data.path().join("old-broker");
    fs::write(&old, "#!/bin/sh\necho nats-server: v2.9.10\n").unwrap();
    fs::set_permissions(&old, fs::Permissions::from_mode(0o755)).unwrap();
    let said = fail(any, &[], old.to_str().unwrap());
    assert!(said.contains("is 2.9, which is too old") && said.contains("nats.io"), "{said}");
    let said = fail(running.address(), &[], "");
    assert!(said.starts_with("Some(1) error: cannot listen"), "{said}");
    let said = fail(any, &["--role", "intake", "--nats-url", &broker_address(&running)], "");
    assert!(said.starts_with("Some(2)") && said.contains("--aggregator-url"), "{said}");
}
