//! The dashboard on a real Prometheus. `just check-monitoring` installs one and runs this, in CI.
//! It stands apart from `tests/run`, which must need nothing from a system's packages.

// A helper that cannot do its job fails its test, as an assertion would.
#![allow(clippy::unwrap_used)]

#[allow(dead_code, reason = "the services' tests use the rest")]
#[path = "services/api.rs"]
mod api;
#[allow(dead_code, reason = "the services' tests use the rest")]
#[path = "services/process.rs"]
mod process;
#[path = "services/telemetry/scraped.rs"]
mod scraped;

use std::fs;
use std::process::Stdio;

use itertools::Itertools;

use process::{Process, command, eventually, free_address, get, is_listening};
use scraped::{busy, dashboard_queries};

#[tokio::test]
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
