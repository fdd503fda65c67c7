//! Drafts that nobody asks for.

use aula_proto::v1::*;
use tonic::Status;

use super::search;
use crate::api::{Api, TERM, imported, reason};
use crate::process::{Cluster, eventually};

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

#[tokio::test]
async fn two_matchers_make_one_draft_of_a_burst_and_none_while_nothing_changes() {
    let cluster = Cluster::new(1).await;
    let servers = [cluster.serve(&[]), cluster.serve(&[])];
    let api = servers[0].api().with_version().await;
    assert_eq!(reason(set(&api, 0, Some(-1)).await), "INVALID_FIELDS");
    // Long enough for both matchers to look at the term, and to start what they should not.
    let pause = async || tokio::time::sleep(std::time::Duration::from_secs(3)).await;

    set(&api, 5, None).await.unwrap();
    api.vote("first", "A@9", 1).await.unwrap();
    pause().await;
    api.import((0..50).map(|n| imported(&n.to_string(), "A@9")).collect(), 1).await;
    rounds(&api, 1).await;
    pause().await;
    set(&servers[1].api(), 0, Some(2)).await.unwrap();
    pause().await;
    api.vote("last", "A@9", 1).await.unwrap();
    rounds(&api, 2).await;
    pause().await;

    let drafts = rounds(&api, 2).await;
    let students: Vec<_> = drafts.iter().map(|draft| draft.figures.unwrap().students).collect();
    assert_eq!(students, [3 + 1 + 50, 3 + 1 + 50 + 1]);
    assert!(drafts.iter().all(|draft| draft.start == "terms/t/versions/1"));
}
