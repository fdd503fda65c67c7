//! Drafts that nobody asks for.

use std::collections::HashMap;

use aula_proto::v1::*;
use futures_util::StreamExt;
use tokio::time::timeout;
use tonic::Status;

use super::search;
use crate::api::{Api, TERM, imported, reason};
use crate::process::{Cluster, PATIENCE, eventually};

async fn set(api: &Api, ballots: u32, seconds: Option<i64>) -> Result<DraftPolicy, Status> {
    let interval = seconds.map(|seconds| prost_types::Duration { seconds, nanos: 0 });
    let (name, settings) = ("terms/t/draftPolicy".into(), search("").settings);
    let policy = Some(DraftPolicy { name, ballots, interval, settings, updated: None });
    Ok(api.0.matcher().update_draft_policy(UpdateDraftPolicyRequest { policy }).await?.into_inner())
}

/// Every automatic solve so far, once there are `count` and all have ended.
async fn rounds(api: &Api, count: usize) -> Vec<Draft> {
    let mut operations = Vec::new();
    eventually("a draft falls due", async || {
        let list = ListOperationsRequest { parent: TERM.into(), ..Default::default() };
        operations = api.0.matcher().list_operations(list).await.unwrap().into_inner().operations;
        operations.retain(|operation| operation.created.as_ref().unwrap().actor == "automatic");
        operations.len() >= count
    })
    .await;
    let mut drafts = Vec::new();
    for operation in &operations {
        drafts.push(api.finish(operation).await.unwrap());
    }
    drafts
}

/// Returns once each matcher has had a whole turn to start a draft. A turn begins with a read of
/// the policy, so a second read shows that the first turn is over.
async fn both_matchers_look(cluster: &Cluster) {
    let client = cluster.jetstream().await.client();
    let mut reads = client.subscribe("$JS.API.STREAM.MSG.GET.*").await.unwrap();
    let mut turns: HashMap<String, usize> = HashMap::new();
    while turns.values().filter(|&&count| count >= 2).count() < 2 {
        let read = timeout(PATIENCE, reads.next()).await.expect("the matchers look").unwrap();
        if String::from_utf8_lossy(&read.payload).contains(".policy") {
            // Each connection has its own prefix for replies.
            let reply = read.reply.unwrap();
            *turns.entry(reply.rsplit_once('.').unwrap().0.to_owned()).or_default() += 1;
        }
    }
}

#[tokio::test]
async fn two_matchers_make_one_draft_of_a_burst_and_none_while_nothing_changes() {
    let cluster = Cluster::new(1).await;
    let servers = [cluster.serve(&[]), cluster.serve(&[])];
    let api = servers[0].api().with_version().await;
    assert_eq!(reason(set(&api, 0, Some(-1)).await), "INVALID_FIELDS");

    set(&api, 5, None).await.unwrap();
    api.vote("first", "A@9", 1).await.unwrap();
    both_matchers_look(&cluster).await;
    api.import((0..50).map(|n| imported(&n.to_string(), "A@9")).collect(), 1).await;
    rounds(&api, 1).await;
    both_matchers_look(&cluster).await;
    set(&servers[1].api(), 0, Some(2)).await.unwrap();
    both_matchers_look(&cluster).await;
    api.vote("last", "A@9", 1).await.unwrap();
    rounds(&api, 2).await;
    both_matchers_look(&cluster).await;

    let drafts = rounds(&api, 2).await;
    let students: Vec<_> =
        drafts.iter().map(|draft| draft.figures.as_ref().unwrap().students).collect();
    assert_eq!(students, [3 + 1 + 50, 3 + 1 + 50 + 1]);
    assert!(drafts.iter().all(|draft| draft.start == "terms/t/versions/1"));
}
