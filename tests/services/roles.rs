//! The services as separate processes, and on a cluster.

use crate::api::catalogue;
use crate::ballots::race_the_close;
use crate::process::{Cluster, command, eventually, in_checkout};

#[tokio::test]
async fn a_python_client_runs_a_term_through_four_processes() {
    let cluster = Cluster::new(1).await;
    let aggregator = cluster.serve(&["--role", "aggregator"]);
    let [intake, matcher, publisher] = ["intake", "matcher", "publisher"]
        .map(|role| cluster.serve(&["--role", role, "--aggregator-url", &aggregator.url]));

    let output = command("python3")
        .arg(in_checkout("examples/python/enrolment.py"))
        .args([intake.address(), "--aggregator", aggregator.address()])
        .args(["--matcher", matcher.address(), "--publisher", publisher.address()])
        .env("AULA_TOKEN", &intake.token)
        .output()
        .unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let expected = "4 ballots\n\
                    version 1, with 0 clashes\n\
                    ALGEBRA: TR 09:00 in Hall\n\
                    BOTANY: TR 15:00 in Hall\n\
                    CHINESE: TR 12:00 in Hall\n\
                    zoe takes ALGEBRA and BOTANY\n";
    assert_eq!(String::from_utf8_lossy(&output.stdout), expected);
}

#[tokio::test]
async fn three_nodes_keep_the_promises_and_outlive_one() {
    let mut cluster = Cluster::new(3).await;
    let servers = [cluster.serve(&[]), cluster.serve(&[])];
    let replicas = [servers[0].api(), servers[1].api()];
    eventually("the streams have leaders", async || replicas[0].put(catalogue()).await.is_ok())
        .await;
    race_the_close(&replicas).await;
    replicas[0].solve().await;
    let (one, other) = tokio::join!(replicas[0].publish(0, ""), replicas[1].publish(0, ""));
    assert_ne!(one.is_ok(), other.is_ok());

    let before = replicas[0].export().await.unwrap();
    cluster.nodes[0].kill();
    let fresh = cluster.serve(&["--role", "aggregator"]);
    eventually("the rest answer", async || {
        fresh.api().export().await.is_ok_and(|now| now == before)
    })
    .await;
}
