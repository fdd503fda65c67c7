//! Faults that need a script of their own.

use std::sync::Arc;
use std::time::Duration;

use aula_proto::v1::receipt::Outcome::{Counted, Superseded};
use aula_proto::v1::*;
use futures_util::{FutureExt, StreamExt, stream};
use serde_json::json;
use tokio::time::timeout;

use super::rig::{BROKERS, Rig};
use crate::api::{Api, TERM, at, catalogue, endless, imported, reason};
use crate::process::{Cluster, Server, eventually, in_checkout};

/// Changes the settings of the term's log, as an operator might.
async fn configure(
    cluster: &Cluster,
    change: impl FnOnce(&mut async_nats::jetstream::stream::Config),
) {
    let jetstream = cluster.jetstream().await;
    let name = jetstream.stream_by_subject("aula.log.>").await.unwrap();
    let mut config = jetstream.get_stream(name).await.unwrap().cached_info().config.clone();
    change(&mut config);
    jetstream.update_stream(config).await.unwrap();
}

#[tokio::test]
async fn a_retry_after_the_duplicate_window_and_a_restart_brings_nothing_back() {
    const DUPLICATE_WINDOW: Duration = Duration::from_millis(100);
    let cluster = Cluster::new(1).await;
    let first = cluster.serve(&[]);
    let api = first.api().with_term().await;
    configure(&cluster, |config| config.duplicate_window = DUPLICATE_WINDOW).await;
    api.vote("s", "A@9", 1).await.unwrap();
    api.vote("s", "B@9", 2).await.unwrap();
    drop(first);
    tokio::time::sleep(3 * DUPLICATE_WINDOW).await;

    let second = cluster.serve(&[]);
    assert_eq!(second.api().outcome("s", "A@9", 1).await, Superseded);
    assert_eq!(second.api().outcome("s", "B@9", 2).await, Counted);
    assert_eq!(second.api().delta().await, "B@9=1");
}

#[tokio::test]
async fn a_full_store_confirms_nothing_more_and_loses_nothing() {
    let cluster = Cluster::new(1).await;
    let server = cluster.serve(&[]);
    let api = server.api().with_term().await;
    configure(&cluster, |config| config.max_bytes = 4096).await;
    let mut confirmed = 0;
    let refusal = loop {
        match api.vote(&confirmed.to_string(), "A@9", 1).await {
            Ok(_) if confirmed < 100 => confirmed += 1,
            refusal => break refusal,
        }
    };
    assert!(refusal.as_ref().unwrap_err().message().contains("maximum bytes"));
    assert_eq!(reason(refusal), "BROKER_UNAVAILABLE");
    assert_eq!(cluster.serve(&[]).api().delta().await, format!("A@9={confirmed}"));

    configure(&cluster, |config| config.max_bytes = -1).await;
    assert_eq!(api.outcome(&confirmed.to_string(), "A@9", 1).await, Counted);
}

/// The kernel cuts one of the broker's writes short and refuses the next, as a full disk does.
#[tokio::test]
async fn a_disk_that_takes_no_more_confirms_nothing_more_and_loses_nothing() {
    const BALLOTS_A_WRITE: usize = 100;
    let small_disk = in_checkout("tests/services/faults/small-disk");
    let full = Server::with(|serve| serve.env("AULA_NATS_SERVER", small_disk));
    let (api, mut confirmed) = (full.api().with_term().await, 0);
    let refusal = loop {
        let students = (confirmed..confirmed + BALLOTS_A_WRITE).map(|student| student.to_string());
        let ballots = students.map(|student| imported(&student, "A@9")).collect();
        let request = ImportBallotsRequest { parent: TERM.into(), cast_time: at(1), ballots };
        let responses = api.0.intake().import_ballots(stream::iter([request])).await;
        match responses.unwrap().into_inner().message().await {
            Ok(_) if confirmed < 10_000 => confirmed += BALLOTS_A_WRITE,
            refusal => break refusal,
        }
    };
    assert!(confirmed > 0);
    assert_eq!(reason(refusal), "BROKER_UNAVAILABLE");

    let data = Arc::clone(&full.data);
    drop(full);
    let roomy = Server::on(&data, &[]);
    assert_eq!(roomy.api().delta().await, format!("A@9={confirmed}"));
    assert_eq!(roomy.api().outcome("next", "B@9", 1).await, Counted);
}

#[tokio::test]
async fn an_isolated_node_is_left_even_if_it_was_the_first_back_from_an_outage() {
    let mut rig = Rig::start().await;
    let [api, _] = rig.apis("intake").await;
    eventually("the term exists", async || api.put(catalogue()).await.is_ok()).await;
    let is_cut_off = async || {
        let answer = timeout(Duration::from_secs(1), api.vote("s", "A@9", 1)).await;
        matches!(answer, Ok(Err(refusal)) if refusal.message().contains("connection is lost"))
    };
    (0..BROKERS).for_each(|node| rig.kill(node));
    eventually("intake has no broker", is_cut_off).await;
    rig.launch(0).await;
    eventually("it has found the first", async || !is_cut_off().await).await;

    rig.isolate(0, true);
    for node in 1..BROKERS {
        rig.launch(node).await;
    }
    eventually("voting resumes", async || api.vote("s", "A@9", 2).await.is_ok()).await;
}

/// The test plays the deposed leader, which hears each write and answers before the true one.
#[tokio::test]
async fn a_deposed_leaders_refusal_neither_doubles_a_write_nor_denies_it() {
    let cluster = Cluster::new(3).await;
    let server = cluster.serve(&[]);
    let api = server.api();
    eventually("the term exists", async || api.put(catalogue()).await.is_ok()).await;
    let (client, term) = (cluster.jetstream().await.client(), cluster.log().await.term("t").await);
    let term = term.unwrap().unwrap();
    let mut writes = client.subscribe(format!("aula.log.{}.ballots", term.uid())).await.unwrap();
    client.flush().await.unwrap();

    for (code, words) in [(10164, "wrong last sequence"), (10071, "wrong last sequence: 1")] {
        let refusal = json!({ "error": { "code": 400, "err_code": code, "description": words } });
        eventually("a refusal has come first", async || {
            let before = term.head().await.unwrap();
            let refuse = async {
                let reply = writes.next().await.unwrap().reply.unwrap();
                client.publish(reply, refusal.to_string().into()).await.unwrap();
            };
            let student = before.to_string();
            let (receipt, ()) = tokio::join!(api.vote(&student, "A@9", 1), refuse);
            let after = (receipt.unwrap().position, term.head().await.unwrap());
            assert_eq!(after, (before + 1, before + 1), "{words}");
            std::iter::from_fn(|| writes.next().now_or_never()).count() > 0
        })
        .await;
    }
}

/// Casts ballots that cannot all have their way, so that the search never ends by itself.
async fn endless_solve(api: &Api) -> SolveTermRequest {
    for course in ["A", "B", "C"] {
        api.vote(course, &format!("{course}@9"), 1).await.unwrap();
    }
    endless(1)
}

#[tokio::test]
async fn a_full_queue_refuses_a_solve_and_names_its_limit() {
    const LIMIT: usize = 256;
    let (cluster, mut queued) = (Cluster::new(1).await, 0);
    let server = cluster.serve(&[]);
    let api = server.api().with_term().await;
    let solve = endless_solve(&api).await;
    let numbered =
        |number: usize| SolveTermRequest { request_id: number.to_string(), ..solve.clone() };
    let refusal = loop {
        match api.start(numbered(queued)).await {
            Ok(_) if queued < LIMIT => queued += 1,
            refusal => break refusal,
        }
    };
    assert!(refusal.as_ref().unwrap_err().message().contains(&LIMIT.to_string()));
    assert_eq!((queued, reason(refusal).as_str()), (LIMIT, "QUEUE_FULL"));
    assert!(api.start(numbered(0)).await.is_ok(), "a retry needs no room");
}

#[tokio::test]
async fn a_solve_whose_matcher_is_killed_gives_one_draft() {
    let cluster = Cluster::new(1).await;
    let rest = cluster.serve(&["--role", "intake,aggregator"]);
    let matcher = || cluster.serve(&["--role", "matcher", "--aggregator-url", &rest.url]);
    let (api, mut first) = (rest.api().with_term().await, matcher());
    let operation = first.api().start(endless_solve(&api).await).await.unwrap();
    eventually("it runs", async || {
        let request = GetOperationRequest { name: operation.name.clone() };
        let state = first.api().0.matcher().get_operation(request).await.unwrap().into_inner();
        state.progress.is_some()
    })
    .await;
    first.process.kill();

    // The second takes it when the lease runs out, and stops with its best so far.
    let second = matcher();
    let cancel = CancelOperationRequest { name: operation.name.clone() };
    assert!(!second.api().0.matcher().cancel_operation(cancel).await.unwrap().into_inner().done);
    let draft = second.api().finish(&operation).await.unwrap();
    let list = ListDraftsRequest { parent: TERM.into(), ..Default::default() };
    let drafts = second.api().0.matcher().list_drafts(list).await.unwrap().into_inner().drafts;
    assert_eq!((draft.figures.as_ref().unwrap().students, drafts), (3, vec![draft]));
}
