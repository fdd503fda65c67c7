//! What a server holds for callers who do not play their part.

use std::time::Duration;

use aula_proto::names;
use aula_proto::v1::aggregator_service_client::AggregatorServiceClient;
use aula_proto::v1::*;
use futures_util::TryStreamExt;
use futures_util::future::join_all;
use tokio::time::{sleep, timeout};
use tonic::Code;

use crate::api::{at, catalogue, choices, reason, term};
use crate::heap::Heap;
use crate::process::Cluster;

#[tokio::test]
async fn watchers_that_do_not_read_hold_up_nobody_cost_no_memory_and_skip_to_the_newest() {
    const WATCHERS: usize = 200;
    const VOTES: u64 = 200;
    let (cluster, heap) = (Cluster::new(1).await, Heap::new());
    let server = cluster.serve(&heap.flags());
    let api = server.api();
    // A long name makes each message large, and so fills the buffers sooner.
    let id = "/".repeat(names::MAX_ID_BYTES);
    let (term, catalogue) = (Some(term()), Some(catalogue()));
    let create = CreateTermRequest { term_id: id.clone(), term, catalogue, open_window: true };
    api.0.intake().create_term(create).await.unwrap();

    let endpoint = tonic::transport::Channel::from_shared(server.url.clone()).unwrap();
    let narrow = endpoint.initial_stream_window_size(1024).connect().await.unwrap();
    let name = names::TALLY.name([&id]);
    let watch = async |_| {
        let mut request =
            tonic::Request::new(WatchTallyRequest { name: name.clone(), min_position: 0 });
        let bearer = format!("Bearer {}", server.token).parse().unwrap();
        request.metadata_mut().insert("authorization", bearer);
        let mut client = AggregatorServiceClient::new(narrow.clone());
        client.watch_tally(request).await.unwrap().into_inner()
    };
    let mut watches = join_all((0..WATCHERS).map(watch)).await;

    let request = WatchTallyRequest { name: name.clone(), min_position: 0 };
    let mut reader = api.0.aggregator().watch_tally(request).await.unwrap().into_inner();
    let before = heap.mib();
    for student in 0..VOTES {
        let name = names::BALLOT.name([&id, &student.to_string()]);
        let (choices, cast_time) = (choices("A@9"), at(1));
        let ballot = Some(Ballot { name, choices, cast_time, ..Ballot::default() });
        api.0.intake().submit_ballot(SubmitBallotRequest { ballot }).await.unwrap();
        // One watcher reads, which shows that each change is offered as a message of its own.
        while reader.message().await.unwrap().unwrap().ballots <= student {}
    }
    // To keep every message would take 30 MiB more.
    heap.falls_below(before + 8.0).await;

    let watch = watches.pop().unwrap();
    let behind = watch.try_take_while(|tally| std::future::ready(Ok(tally.ballots < VOTES)));
    let sent: Vec<_> = behind.map_ok(|tally| tally.ballots).try_collect().await.unwrap();
    assert!(sent.len() < VOTES as usize / 10, "{sent:?}");
}

#[tokio::test]
async fn a_rush_on_one_connection_is_shed_a_call_at_a_time() {
    const CALLS: usize = 10_000;
    let cluster = Cluster::new(1).await;
    let server = cluster.serve(&[]);
    let api = server.api().with_term().await;

    // Frozen, so that it finds them all waiting.
    server.process.signal("STOP");
    let rush = join_all((0..CALLS).map(|_| api.vote("s", "A@9", 1)));
    let thaw = async {
        sleep(Duration::from_secs(3)).await;
        server.process.signal("CONT");
    };
    let (answers, ()) = tokio::join!(rush, thaw);
    assert!(answers.iter().any(Result::is_ok));
    for refusal in answers.into_iter().filter_map(Result::err) {
        assert_eq!(refusal.code(), Code::ResourceExhausted, "{refusal}");
    }
}

#[tokio::test]
async fn large_ballots_go_with_their_callers_while_the_broker_is_frozen() {
    const CALLS: usize = 100;
    let (cluster, heap) = (Cluster::new(1).await, Heap::new());
    let server = cluster.serve(&heap.flags());
    let api = server.api().with_term().await;
    api.vote("s", "A@9", 1).await.unwrap();
    let before = heap.mib();

    cluster.nodes[0].signal("STOP");
    let mebibyte = format!("{}@9", "A".repeat(1 << 20));
    for _ in 0..CALLS {
        let answer = timeout(Duration::from_millis(30), api.vote("s", &mebibyte, 2)).await;
        assert!(!matches!(answer, Ok(Ok(_))));
        // This refusal needs no broker, and shows that the server has read all that came before.
        assert_eq!(reason(api.vote("s", "A@9", 0).await), "INVALID_FIELDS");
        // Checked at once, since a server that gives up on its broker lets go of everything.
        let held = heap.mib() - before;
        assert!(held < CALLS as f64 / 4.0, "it holds {held:.1} MiB for callers who have gone");
    }
    heap.falls_below(before + 2.0).await;
}
