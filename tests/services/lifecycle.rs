//! Starting, being ready, being replaced, and sharing the work between replicas.

mod balancer;
mod race;

use std::cell::Cell;
use std::process::Stdio;
use std::time::Duration;

use futures_util::future::join_all;

use crate::api::{Api, imported};
use crate::process::{Cluster, Process, Server, aula, eventually, free_address, get, is_listening};
use crate::telemetry::measured;
use balancer::Balancer;

#[test]
fn every_setting_has_a_variable_and_a_bad_one_stops_the_start() {
    let help = String::from_utf8(aula().args(["serve", "-h"]).output().unwrap().stdout).unwrap();
    // No variable that a shell happens to have may open a server to everyone, as --demo does.
    let is_setting = |flag: &&str| !flag.starts_with("json") && !flag.starts_with("demo");
    for flag in help.split("\n      --").skip(1).filter(is_setting) {
        let name = flag.split_whitespace().next().unwrap().to_uppercase().replace('-', "_");
        assert!(flag.contains(&format!("[env: AULA_{name}")), "--{flag}");
    }
    assert!(help.contains("\n      --otlp-url"));

    let data = tempfile::tempdir().unwrap();
    for (variable, value, named) in [
        ("AULA_TRACE_RATIO", "NaN", "--trace-ratio"),
        ("AULA_LOG_FORMAT", "xml", "--log-format"),
        ("AULA_METRICS_LISTEN", "9090", "--metrics-listen"),
        ("AULA_OTLP_URL", "ftp://localhost", "--otlp-url"),
        ("AULA_CONNECTION_AGE", "0", "--connection-age"),
    ] {
        let output =
            aula().arg("serve").env("AULA_DATA", data.path()).env(variable, value).output();
        let output = output.unwrap();
        let said = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.code() == Some(2) && said.contains(named), "{variable}: {said}");
    }
}

#[tokio::test]
async fn an_aggregator_is_alive_at_once_and_ready_when_it_has_caught_up() {
    let cluster = Cluster::new(1).await;
    let first = cluster.serve(&[]);
    let ballots = (0..1_000).map(|student| imported(&student.to_string(), "A@9"));
    first.api().with_term().await.import(ballots.collect(), 1).await;

    cluster.nodes[0].signal("STOP");
    let (mut serve, probes) = (aula(), free_address());
    serve.args(["serve", "--role", "aggregator", "--nats-url", &cluster.urls, "--log", "error"]);
    serve.args(["--listen", "127.0.0.1:0", "--metrics-listen", &probes, "--data"]);
    let _second = Process(serve.arg(first.data.path()).stdout(Stdio::null()).spawn().unwrap());
    eventually("it listens for probes", async || is_listening(&probes)).await;
    assert_eq!([get(&probes, "/live").0, get(&probes, "/ready").0], [200, 503]);

    cluster.nodes[0].signal("CONT");
    eventually("it is ready", async || get(&probes, "/ready").0 == 200).await;
    assert_eq!(measured(&probes, "aula_ballots_counted_total", &[]), 1_000.0);
}

/// Votes for new students and never retries, until `stop`. Every call must be confirmed.
async fn vote_until(api: &Api, stop: &Cell<bool>, confirmed: &Cell<usize>) {
    let voters = (0..8).map(async |voter| {
        for student in (0..).take_while(|_| !stop.get()) {
            api.vote(&format!("{voter}-{student}"), "A@9", 1).await.unwrap();
            confirmed.update(|count| count + 1);
            tokio::time::sleep(Duration::from_millis(20)).await;
        }
    });
    join_all(voters).await;
}

#[tokio::test(flavor = "multi_thread")]
async fn a_rolling_restart_under_load_fails_no_ballot_and_loses_none() {
    let cluster = Cluster::new(1).await;
    let (intakes, aggregators) = (Balancer::new().await, Balancer::new().await);
    let start = |role: &str, balancer: &Balancer| {
        let args = ["--role", role, "--aggregator-url", &aggregators.address];
        let server = cluster.serve(&args);
        balancer.add(server.address());
        server
    };
    let roles = [("aggregator", &aggregators), ("intake", &intakes)];
    let old = [roles[0], roles[1], roles[0], roles[1]].map(|it| (it, start(it.0, it.1)));
    let token = old[0].1.token.clone();
    let api = Api::new(&intakes.address, &token).with_term().await;

    let (stop, confirmed) = (Cell::new(false), Cell::new(0));
    let rolling = async {
        let mut new: Vec<Server> = Vec::new();
        for ((role, balancer), mut server) in old {
            new.push(start(role, balancer));
            let goal = confirmed.get() + 50;
            eventually("voting goes on", async || confirmed.get() > goal).await;
            balancer.remove(server.address());
            server.process.stop().await;
        }
        stop.set(true);
        new
    };
    let (_new, ()) = tokio::join!(rolling, vote_until(&api, &stop, &confirmed));
    let counted = Api::new(&aggregators.address, &token).delta().await;
    assert_eq!(counted, format!("A@9={}", confirmed.get()));
}

#[tokio::test(flavor = "multi_thread")]
async fn a_busy_connection_moves_to_a_new_replica_and_fails_no_call() {
    let (cluster, balancer, metrics) =
        (Cluster::new(1).await, Balancer::new().await, free_address());
    let first = cluster.serve(&["--connection-age", "1"]);
    let second = cluster.serve(&["--connection-age", "1", "--metrics-listen", &metrics]);
    balancer.add(first.address());
    let api = Api::new(&balancer.address, &first.token).with_term().await;
    // It keeps the first connection open, and must outlive its age.
    let request =
        aula_proto::v1::WatchTallyRequest { name: "terms/t/tally".into(), min_position: 0 };
    let mut watch = api.0.aggregator().watch_tally(request).await.unwrap().into_inner();

    let (stop, confirmed) = (Cell::new(false), Cell::new(0));
    let scaling = async {
        balancer.add(second.address());
        let is_used = async || measured(&metrics, "aula_ballots_written_total", &[]) > 0.0;
        eventually("the new replica takes ballots", is_used).await;
        stop.set(true);
    };
    tokio::join!(scaling, vote_until(&api, &stop, &confirmed));
    while watch.message().await.unwrap().unwrap().ballots < confirmed.get() as u64 {}
}
