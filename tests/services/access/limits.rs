//! Past a limit the refusal is quick and clear, and others are still served.

use aula_proto::v1::*;
use aula_runtime::client::MAX_MESSAGE_BYTES;
use aula_runtime::failure_of;
use futures_util::future::try_join_all;
use futures_util::{StreamExt, TryStreamExt, stream};
use tonic::{Code, Status};

use super::provider::Provider;
use crate::api::{Api, matching};
use crate::process::{Server, eventually};

fn assert_shed<T>(result: Result<T, Status>, reason: &str, limit: &str) {
    let failure = failure_of(&result.err().expect("the call is refused"));
    assert_eq!((Code::from(failure.code), &*failure.reason), (Code::ResourceExhausted, reason));
    assert!(failure.message.contains(limit), "{}", failure.message);
}

async fn list(api: &Api) -> Result<(), Status> {
    api.0.intake().list_terms(ListTermsRequest::default()).await.map(drop)
}

#[tokio::test]
async fn a_system_with_256_calls_in_flight_is_never_refused() {
    let mut provider = Provider::new();
    let server = provider.server();
    let api = provider.api(&server, "portal", "registrar").with_term().await;
    let vote = async |student: u32| api.vote(&student.to_string(), "A@9", 1).await.map(drop);
    stream::iter(0..1024).map(vote).buffer_unordered(256).try_collect::<()>().await.unwrap();
    assert_eq!(api.delta().await, "A@9=1024");
}

#[tokio::test]
async fn messages_rates_watchers_and_solves_have_limits() {
    let mut provider = Provider::new();
    let server = provider.server();
    let registrar = server.api().with_term().await;
    let [ana, ben] = ["ana", "ben"].map(|id| provider.api(&server, id, "student"));

    for (api, limit) in [(&ana, 1 << 20), (&registrar, MAX_MESSAGE_BYTES)] {
        let request = ListTermsRequest { page_token: "x".repeat(limit), page_size: 0 };
        let listed = api.0.intake().list_terms(request).await;
        assert_shed(listed, "MESSAGE_TOO_LARGE", &limit.to_string());
    }

    // Calls that the role does not allow count too, and are quick enough for any machine.
    let flood = stream::iter(0..100_000).map(|_| ana.publish(0, "")).buffer_unordered(16);
    let mut shed = flood.filter(|result| {
        std::future::ready(result.as_ref().is_err_and(|e| e.code() != Code::PermissionDenied))
    });
    assert_shed(shed.next().await.unwrap(), "RATE_LIMITED", "50 calls a second");
    list(&ben).await.unwrap();

    let watch = async || {
        let request = WatchTallyRequest { name: "terms/t/tally".into(), ..Default::default() };
        registrar.0.aggregator().watch_tally(request).await
    };
    let mut watches = try_join_all((0..256).map(|_| watch())).await.unwrap();
    assert_shed(watch().await, "CALLER_LIMIT", "256 watches");
    watches.pop();
    eventually("a watcher that leaves makes room", async || watch().await.is_ok()).await;

    let time_limit = Some(prost_types::Duration { seconds: 13 * 3600, nanos: 0 });
    let settings = Some(SolveSettings { time_limit, ..SolveSettings::default() });
    let refused = registrar.start(SolveTermRequest { settings, ..matching() }).await.unwrap_err();
    assert!(refused.message().contains("the limit is 43200 seconds"), "{refused}");
}

#[cfg(debug_assertions)]
#[tokio::test]
async fn overload_is_shed_without_growing_memory() {
    let (mut provider, heap) = (Provider::new(), crate::heap::Heap::new());
    let server = Server::with(|serve| serve.args(provider.flags()).args(heap.flags()));
    let registrar = server.api().with_term().await;
    let flooder = provider.api(&server, "sis", "enrolment");
    let import = async || flooder.0.intake().import_ballots(stream::pending()).await;
    let stalled = stream::iter(0..4096).map(|_| import()).buffered(64);
    let stalled: Vec<_> = stalled.try_collect().await.unwrap();

    let flood = async |calls: usize| {
        let shed = async |_| assert_shed(list(&flooder).await, "CALLER_LIMIT", "4096 calls");
        stream::iter(0..calls).for_each_concurrent(16, shed).await;
    };
    flood(500).await;
    let before = heap.mib();
    flood(5000).await;
    // To keep each of those calls would take over 1 KiB, and so 5 MiB in all.
    heap.falls_below(before + 1.0).await;
    registrar.vote("s", "A@9", 1).await.unwrap();
    drop(stalled);
}
