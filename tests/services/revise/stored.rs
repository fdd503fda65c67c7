//! Revisions that an earlier release stored.

use aula_log::{Guard, keys};
use aula_proto::v1::*;

use super::{PUBLISHED, search};
use crate::api::reason;
use crate::archive::{back_up, offline, verdicts};
use crate::commands::text;
use crate::process::get;
use crate::storage::{holding, term_log};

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

#[tokio::test]
async fn an_audit_counts_a_pinned_version_of_format_1_as_its_release_did() {
    let (cluster, scratch) = (holding(include_str!("format-1.jsonl")).await, tempfile::tempdir());
    let (server, file) = (cluster.serve(&[]), scratch.as_ref().unwrap().path().join("t.aula"));
    let audit = || {
        back_up(&server, &file);
        offline(&["audit", text(&file), "--version", "1"])
    };
    let term = term_log(&cluster).await;
    let mut published = term.referred(&keys::version(1)).await.unwrap();
    let figures = published.version.as_mut().unwrap().figures.as_mut().unwrap();
    // Its pin keeps A from the time of the only vote, and that release counted no loss.
    assert_eq!((figures.votes_cast, figures.votes_honoured, figures.vote), (1, 0, 0));
    assert_eq!(verdicts(audit()), (3, "agrees not_checked".into()));

    figures.votes_honoured = 1;
    term.append(&keys::version(1), &published, Guard::None).await.unwrap();
    let said = String::from_utf8(audit().stdout).unwrap();
    assert!(said.contains("its `votes_honoured` is 1, and a recount gives 0"), "{said}");
    assert_eq!(verdicts(audit()), (3, "agrees differs".into()));
}
