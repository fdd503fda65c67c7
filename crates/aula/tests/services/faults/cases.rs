//! Faults that need a script of their own.

use std::time::Duration;

use aula_proto::names;
use aula_proto::v1::receipt::Outcome::{Counted, Superseded};
use aula_proto::v1::*;
use futures_util::TryStreamExt;
use itertools::Itertools;

use crate::api::{TERM, reason};
use crate::process::{Cluster, eventually};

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

#[tokio::test]
async fn a_solve_whose_matcher_is_killed_gives_one_draft() {
    let cluster = Cluster::new(1).await;
    let rest = cluster.serve(&["--role", "intake,aggregator"]);
    let matcher = || cluster.serve(&["--role", "matcher", "--aggregator-url", &rest.url]);
    let (api, mut first) = (rest.api().with_term().await, matcher());
    // They cannot all have their way, so the search never ends by itself.
    for course in ["A", "B", "C"] {
        api.vote(course, &format!("{course}@9"), 1).await.unwrap();
    }
    let time_limit = Some(prost_types::Duration { seconds: 3600, nanos: 0 });
    let settings = Some(SolveSettings { threads: 1, time_limit, ..Default::default() });
    let operation = first.api().start(SolveTermRequest { settings, ..Default::default() }).await;
    let operation = operation.unwrap();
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
    assert_eq!((draft.figures.unwrap().students, drafts), (3, vec![draft]));
}

/// The server can have queued only what it later sends, so a short stream is bounded memory.
#[tokio::test]
async fn a_watcher_that_does_not_read_holds_up_nobody_and_skips_to_the_newest() {
    const VOTES: usize = 200;
    let cluster = Cluster::new(1).await;
    let server = cluster.serve(&[]);
    let api = server.api();
    // A long name makes each message large, and so fills the buffers sooner.
    let id = "/".repeat(names::MAX_ID_BYTES);
    let (term, catalogue) = (Some(crate::api::term()), Some(crate::api::catalogue()));
    let create = CreateTermRequest { term_id: id.clone(), term, catalogue, open_window: true };
    api.0.intake().create_term(create).await.unwrap();

    let endpoint = tonic::transport::Channel::from_shared(server.url.clone()).unwrap();
    let narrow = endpoint.initial_stream_window_size(1024).connect().await.unwrap();
    let name = names::TALLY.name([&id]);
    let mut request = tonic::Request::new(WatchTallyRequest { name, min_position: 0 });
    let bearer = format!("Bearer {}", server.token).parse().unwrap();
    request.metadata_mut().insert("authorization", bearer);
    let mut watcher = aggregator_service_client::AggregatorServiceClient::new(narrow);
    let watch = watcher.watch_tally(request).await.unwrap().into_inner();

    for student in 0..VOTES {
        let name = names::BALLOT.name([&id, &student.to_string()]);
        let (choices, cast_time) = (crate::api::choices("A@9"), crate::api::at(1));
        let ballot = Some(Ballot { name, choices, cast_time, ..Ballot::default() });
        api.0.intake().submit_ballot(SubmitBallotRequest { ballot }).await.unwrap();
        // Slower than a watch's own pace, so that one who read would be sent every change.
        tokio::time::sleep(Duration::from_millis(12)).await;
    }
    let behind = watch.try_take_while(|tally| std::future::ready(Ok(tally.ballots < VOTES as u64)));
    let sent: Vec<_> = behind.map_ok(|tally| tally.ballots).try_collect().await.unwrap();
    assert!(sent.len() < VOTES / 10, "{}", sent.iter().join(" "));
}
