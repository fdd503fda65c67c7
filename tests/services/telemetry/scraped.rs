//! A server with something in each metric, and the queries that read them.

use std::fs;

use serde_json::Value;

use crate::api::{Api, endless, reason};
use crate::process::{Server, eventually, free_address, get, in_checkout};

/// The sum of the series on a metrics port whose line starts with `name` and holds all the `labels`.
pub(crate) fn measured(address: &str, name: &str, labels: &[&str]) -> f64 {
    let (_, scrape) = get(address, "/metrics");
    let is_wanted = |series: &str| {
        series.split('{').next() == Some(name) && labels.iter().all(|label| series.contains(label))
    };
    let samples = scrape.lines().filter_map(|line| line.rsplit_once(' '));
    samples
        .filter(|(series, _)| is_wanted(series))
        .map(|(_, value)| value.parse::<f64>().unwrap())
        .sum()
}

/// A server that has seen some of everything, with one search running and one waiting.
pub(crate) async fn busy() -> (Server, String) {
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

pub(crate) fn dashboard_queries() -> Vec<String> {
    let dashboard = fs::read(in_checkout("deploy/monitoring/dashboard.json")).unwrap();
    let dashboard: Value = serde_json::from_slice(&dashboard).unwrap();
    let panels = dashboard["panels"].as_array().unwrap();
    let targets = panels.iter().flat_map(|panel| panel["targets"].as_array().unwrap());
    targets.map(|it| it["expr"].as_str().unwrap().replace("$__rate_interval", "5m")).collect()
}
