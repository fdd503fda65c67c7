//! The metrics, and the alerts and the dashboard that read them.

use std::collections::BTreeSet;
use std::fs;
use std::process::Stdio;

use aula_proto::v1::ImportBallotsRequest;
use futures_util::stream;
use itertools::Itertools;
use serde_json::Value;

use super::measured;
use crate::api::{Api, endless, reason};
use crate::process::{
    Process, Server, command, eventually, free_address, get, in_checkout, is_listening,
};

/// A server that has seen some of everything, with one search running and one waiting.
async fn busy() -> (Server, String) {
    let address = free_address();
    let server = Server::with(|serve| serve.args(["--metrics-listen", &address]));
    let api = server.api().with_term().await;
    for course in ["A", "B", "C"] {
        api.vote(course, &format!("{course}@9"), 1).await.unwrap();
    }
    assert_eq!(reason(api.vote("s", "Z@9", 1).await), "INVALID_FIELDS");
    assert_eq!(reason(Api::new(&server.url, "wrong").vote("s", "A@9", 1).await), "TOKEN_INVALID");
    assert_eq!(get(server.address(), "/calendars/t/0.ics").0, 404);
    api.solve().await;
    for _ in 0..2 {
        api.start(endless(1)).await.unwrap();
    }
    eventually("one search runs and one waits", async || {
        ["aula_solves_running", "aula_solves_queued"].map(|name| measured(&address, name, &[]))
            == [1.0; 2]
            && measured(&address, "aula_solve_cost", &[]) > 0.0
    })
    .await;
    (server, address)
}

fn dashboard_queries() -> Vec<String> {
    let dashboard = fs::read(in_checkout("deploy/monitoring/dashboard.json")).unwrap();
    let dashboard: Value = serde_json::from_slice(&dashboard).unwrap();
    let panels = dashboard["panels"].as_array().unwrap();
    let targets = panels.iter().flat_map(|panel| panel["targets"].as_array().unwrap());
    targets.map(|it| it["expr"].as_str().unwrap().replace("$__rate_interval", "5m")).collect()
}

fn words(text: &str) -> BTreeSet<&str> {
    text.split(|c: char| !c.is_ascii_alphanumeric() && c != '_').collect()
}

#[tokio::test]
async fn the_metrics_count_what_happened_and_hold_all_that_the_queries_name() {
    let (server, address) = busy().await;
    let calls = |method, code| measured(&address, "aula_calls_total", &[method, code]);
    let submitted =
        ["\"OK", "INVALID_ARGUMENT", "UNAUTHENTICATED"].map(|it| calls("SubmitBallot", it));
    assert_eq!(submitted, [3.0, 1.0, 1.0]);
    assert_eq!(measured(&address, "aula_call_duration_seconds_count", &["SubmitBallot"]), 5.0);
    assert_eq!(measured(&address, "aula_ballots_written_total", &[]), 3.0);
    assert_eq!(measured(&address, "aula_ballots_counted_total", &[]), 3.0);
    assert_eq!(measured(&address, "aula_solves_total", &["finished"]), 1.0);
    assert_eq!(measured(&address, "aula_pages_total", &["/calendars/", "404"]), 1.0);

    // A stream's failure comes after its headers.
    let nameless = stream::iter([ImportBallotsRequest::default()]);
    let results = server.api().0.intake().import_ballots(nameless).await;
    assert_eq!(reason(results.unwrap().into_inner().message().await), "INVALID_FIELDS");
    eventually("it is counted", async || calls("ImportBallots", "INVALID_ARGUMENT") == 1.0).await;

    for path in ["/metrics", "/ready", "/made-up", "/calendars/made-up/made-up.ics"] {
        assert_eq!(get(server.address(), path).0, 404, "{path} on the public port");
    }
    let (_, scrape) = get(&address, "/metrics");
    assert!(!scrape.contains("made-up"), "a caller's text is no label");

    let series = scrape.lines().filter(|line| !line.starts_with('#')).join("\n");
    let alerts = fs::read_to_string(in_checkout("deploy/monitoring/alerts.yaml")).unwrap();
    let queries = alerts + &dashboard_queries().join("\n");
    let is_ours = |word: &&str| word.starts_with("aula_") || word.starts_with("grpc_");
    let named: BTreeSet<_> = words(&queries).into_iter().filter(is_ours).collect();
    assert!(named.contains("aula_aggregator_lag"));
    assert_eq!(named.difference(&words(&series)).collect_vec(), [&""; 0]);
}

#[tokio::test]
#[ignore = "needs Prometheus: `just check-monitoring`"]
async fn prometheus_answers_every_query_of_the_dashboard() {
    let ((_server, target), address) = (busy().await, free_address());
    let folder = tempfile::tempdir().unwrap();
    let job = format!("{{ job_name: aula, static_configs: [{{ targets: [{target:?}] }}] }}");
    let config = format!("global: {{ scrape_interval: 2s }}\nscrape_configs: [{job}]");
    fs::write(folder.path().join("config"), config).unwrap();
    let mut prometheus = command("prometheus");
    prometheus.args([
        "--config.file=config",
        "--storage.tsdb.path=data",
        "--web.listen-address",
        &address,
    ]);
    let _prometheus =
        Process(prometheus.current_dir(&folder).stderr(Stdio::null()).spawn().unwrap());
    eventually("Prometheus listens", async || is_listening(&address)).await;

    for query in dashboard_queries() {
        let encoded = query.bytes().map(|byte| format!("%{byte:02x}")).join("");
        eventually(&format!("{query} has a result"), async || {
            let (status, answer) = get(&address, &format!("/api/v1/query?query={encoded}"));
            assert_ne!(status, 400, "{query}: {answer}");
            answer.contains("\"value\"")
        })
        .await;
    }
}
