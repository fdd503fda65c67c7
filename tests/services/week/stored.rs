//! The second format of what is stored.

use aula_log::keys;
use aula_proto::v1::*;
use itertools::Itertools;

use super::{BUSY, DELTA, anns_details, publish, push};
use crate::archive::{back_up, offline, verdicts};
use crate::commands::{folder, report, text};
use crate::process::Server;
use crate::storage::{delete_record, holding, restarted, term_log};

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

    // The log without the snapshot, and the snapshot without the log, give the same count.
    let expected = api.export().await.unwrap();
    let (jetstream, uid) = (cluster.jetstream().await, term.uid());
    let snapshot = term.last(&keys::snapshot()).await.unwrap().unwrap().record;
    jetstream.get_stream(format!("AULA_SNAPSHOTS_{uid}")).await.unwrap().purge().await.unwrap();
    assert_eq!(restarted(&cluster).await.unwrap(), expected);
    term.save_snapshot(&snapshot).await.unwrap();
    delete_record(&cluster, snapshot.position).await;
    assert_eq!(restarted(&cluster).await.unwrap(), expected);
}
