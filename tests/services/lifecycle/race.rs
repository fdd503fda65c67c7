//! One solve's seeds on several matchers.

use std::process::Output;

use aula_proto::v1::*;
use serde_json::Value;

use crate::api::{TERM, endless};
use crate::process::{Cluster, aula, eventually, free_address, in_checkout};
use crate::telemetry::measured;

fn json(output: Output) -> Value {
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    serde_json::from_slice(&output.stdout).unwrap()
}

#[tokio::test]
async fn a_race_keeps_its_best_seed_as_one_draft_which_an_audit_makes_again() {
    let (cluster, folder) = (Cluster::new(1).await, tempfile::tempdir().unwrap());
    let (server, _other) = (cluster.serve(&[]), cluster.serve(&[]));
    let (term, out) = (in_checkout("examples/terms/riverside"), folder.path().to_str().unwrap());
    let term = term.to_str().unwrap();
    json(server.run(&["push", term, "--json"]));

    let budget = ["--iterations", "2000", "--threads", "1", "--json"];
    let alone = (5..9).map(|seed| {
        let mut solve = aula();
        solve.args(["solve", term, "--out", out, "--seed", &seed.to_string()]).args(budget);
        json(solve.output().unwrap())
    });
    let alone: Vec<_> = alone.collect();
    let best = alone.iter().min_by_key(|summary| summary["cost"].as_u64()).unwrap();
    assert!(alone.iter().any(|summary| summary["cost"] != best["cost"]), "the seeds differ");
    let race = [&["solve", "riverside", "--seed", "5", "--seeds", "4"], &budget[..]].concat();
    assert_eq!(json(server.run(&race)), *best);

    let list = ListDraftsRequest { parent: "terms/riverside".into(), ..Default::default() };
    let drafts = server.api().0.matcher().list_drafts(list).await.unwrap().into_inner().drafts;
    assert_eq!(drafts.iter().map(|draft| draft.seeds).collect::<Vec<_>>(), [4]);
    json(server.run(&["publish", "riverside", "--json"]));
    json(server.run(&["backup", "--all", "--out", out, "--json"]));
    let audit = json(server.run(&["audit", &format!("{out}/riverside.aula"), "--json"]));
    assert!(audit.to_string().contains(&format!("made again from seed {}", best["run"]["seed"])));
}

#[tokio::test]
async fn seeds_run_at_once_from_the_same_votes_and_one_that_is_handed_back_goes_on_elsewhere() {
    let cluster = Cluster::new(1).await;
    let server = cluster.serve(&[]);
    let matcher = |metrics: &str| {
        let args =
            ["--role", "matcher", "--aggregator-url", &server.url, "--metrics-listen", metrics];
        cluster.serve(&args)
    };
    let searches = async |metrics: &str| {
        eventually("it searches", async || measured(metrics, "aula_solve_cost", &[]) > 0.0).await;
    };
    let (api, metrics) = (server.api().with_term().await, [free_address(), free_address()]);
    let (mut second, mut position) = (matcher(&metrics[0]), 0);
    for course in ["A", "B", "C"] {
        position = api.vote(course, &format!("{course}@9"), 1).await.unwrap().position;
    }
    let too_many = api.start(endless(33)).await.unwrap_err();
    assert!(too_many.message().contains("settings.seeds: the limit is 32"), "{too_many}");
    let operation = api.start(endless(2)).await.unwrap();
    searches(&metrics[0]).await;

    // With this vote, a seed that read the tally afresh would start from a later position.
    api.vote("B", "B@10", 2).await.unwrap();
    second.process.stop().await;
    let _third = matcher(&metrics[1]);
    searches(&metrics[1]).await;
    let cancel = CancelOperationRequest { name: operation.name.clone() };
    api.0.matcher().cancel_operation(cancel).await.unwrap();
    let draft = api.finish(&operation).await.unwrap();
    assert_eq!((draft.seeds, draft.position, draft.cancelled), (2, position, true));
    let list = ListDraftsRequest { parent: TERM.into(), ..Default::default() };
    assert_eq!(api.0.matcher().list_drafts(list).await.unwrap().into_inner().drafts, [draft]);
}
