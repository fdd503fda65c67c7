//! Revisions that an earlier release stored.

use aula_proto::v1::*;

use super::{PUBLISHED, search};
use crate::api::reason;
use crate::process::get;
use crate::storage::holding;

#[tokio::test]
async fn pins_rollbacks_policies_and_subscriptions_of_format_1_still_hold() {
    let cluster = holding(include_str!("format-1.jsonl")).await;
    let server = cluster.serve(&[]);
    let api = server.api();
    let standing = get(server.address(), "/calendars/t/ed43471fcc3292cad8daf388f6711efd.ics");
    assert!(standing.1.contains("SEQUENCE:2"), "{standing:?}");
    assert_eq!(get(server.address(), "/calendars/t/3e20838a8d3afae80c8958229b27d4ce.ics").0, 404);

    let version = api.0.publisher().get_version(GetVersionRequest { name: PUBLISHED.into() }).await;
    assert_eq!(version.unwrap().get_ref().restores, 1);
    let policy = GetDraftPolicyRequest { name: "terms/t/draftPolicy".into() };
    assert_eq!(api.0.matcher().get_draft_policy(policy).await.unwrap().get_ref().ballots, 500);
    assert_eq!(reason(api.publish(2, "").await), "WHAT_IF");

    // The matching heeds pins and not its start, and the only vote is for 9.
    let request =
        SolveTermRequest { settings: crate::api::matching().settings, ..search(PUBLISHED) };
    assert_eq!(api.layout(&api.draft(request).await).await, "A@10");
}
