//! The second format of what is stored.

use aula_proto::v1::*;
use itertools::Itertools;

use super::{BUSY, DELTA, anns_details, publish, push};
use crate::archive::{back_up, offline, verdicts};
use crate::commands::{folder, report, text};
use crate::process::Server;
use crate::storage::{assert_log_and_snapshot_each_suffice, holding, term_log};

#[tokio::test]
async fn only_a_record_that_the_first_release_would_misread_has_the_second_format() {
    let (server, scratch) = (Server::new(), tempfile::tempdir().unwrap());
    let second = || {
        let messages = back_up(&server, &scratch.path().join("t.aula")).messages;
        let is_second = |it: &StoredHeader| (&*it.name, &*it.value) == ("Aula-Format", "2");
        let marked = messages.iter().filter(|message| message.headers.iter().any(is_second));
        marked.map(|message| message.key.split('.').next().unwrap()).sorted().dedup().join(" ")
    };
    report(server.run(&["push", text(folder("ann,A,9 ann,B,10").path()), "--json"]));
    publish(&server);
    assert_eq!(second(), "");
    push(&server);
    publish(&server);
    assert_eq!(second(), "ballots catalogue contents term");
}

#[tokio::test]
async fn what_format_2_stored_still_opens() {
    let (cluster, scratch) = (holding(include_str!("format-2.jsonl")).await, tempfile::tempdir());
    let (server, term) = (cluster.serve(&[]), term_log(&cluster).await);
    let api = server.api();
    assert_eq!((api.delta().await.as_str(), api.busy().await.as_str()), (DELTA, BUSY));
    assert_eq!(api.ballot("ann").await.details, Some(anns_details()));
    let again = report(server.run(&["push", text(&super::folder()), "--json"]));
    assert!(again["changed"] == false && again["imported"] == 0, "{again}");
    let file = scratch.as_ref().unwrap().path().join("t.aula");
    back_up(&server, &file);
    // The version is an edit, so that no later search has to repeat it.
    assert_eq!(verdicts(offline(&["audit", text(&file)])), (3, "agrees not_checked".into()));
    assert_log_and_snapshot_each_suffice(&cluster, &term, &api.export().await.unwrap()).await;
}
