//! The metrics, and the alerts and the dashboard that read them.

use std::collections::BTreeSet;
use std::fs;

use aula_proto::v1::ImportBallotsRequest;
use futures_util::stream;
use itertools::Itertools;

use super::scraped::{busy, dashboard_queries, measured};
use crate::api::reason;
use crate::process::{eventually, get, in_checkout};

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
