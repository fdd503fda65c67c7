//! What is stored: snapshots, damage, traces, and the format of earlier releases.

use std::collections::BTreeMap;

use async_nats::HeaderMap;
use aula_log::{TermLog, keys};
use aula_proto::names;
use aula_proto::v1::*;
use serde::Deserialize;

use crate::api::{TERM, at, choices, imported, reason};
use crate::commands::{assert_fails, text};
use crate::process::{Cluster, eventually, in_checkout};

pub(crate) async fn term_log(cluster: &Cluster) -> TermLog {
    cluster.log().await.term("t").await.unwrap().unwrap()
}

/// Writes as something other than Aula would.
async fn write(cluster: &Cluster, subject: String, headers: HeaderMap, payload: Vec<u8>) {
    let jetstream = cluster.jetstream().await;
    jetstream.publish_with_headers(subject, headers, payload.into()).await.unwrap().await.unwrap();
}

pub(crate) async fn delete_record(cluster: &Cluster, position: u64) {
    let name = format!("AULA_LOG_{}", term_log(cluster).await.uid());
    let log = cluster.jetstream().await.get_stream(name).await.unwrap();
    log.delete_message(position).await.unwrap();
}

/// What a new aggregator makes of the store.
pub(crate) async fn restarted(cluster: &Cluster) -> Result<TalliedTerm, tonic::Status> {
    cluster.serve(&["--role", "aggregator"]).api().export().await
}

/// The log without the snapshot, and the snapshot without the log, give the same count.
pub(crate) async fn assert_log_and_snapshot_each_suffice(
    cluster: &Cluster,
    term: &TermLog,
    expected: &TalliedTerm,
) {
    let (jetstream, uid) = (cluster.jetstream().await, term.uid());
    let snapshot = term.last(&keys::snapshot()).await.unwrap().unwrap().record;
    jetstream.get_stream(format!("AULA_SNAPSHOTS_{uid}")).await.unwrap().purge().await.unwrap();
    assert_eq!(restarted(cluster).await.unwrap(), *expected);
    term.save_snapshot(&snapshot).await.unwrap();
    delete_record(cluster, snapshot.position).await;
    assert_eq!(restarted(cluster).await.unwrap(), *expected);
}

#[tokio::test]
async fn a_snapshot_with_replay_agrees_with_the_log_alone() {
    let cluster = Cluster::new(1).await;
    let first = cluster.serve(&[]);
    let api = first.api().with_term().await;
    let ballots = (0..5_000).map(|n| imported(&n.to_string(), ["A@9 B@10", "C@9 A@11"][n % 2]));
    api.import(ballots.collect(), 2).await;
    let term = term_log(&cluster).await;
    eventually("a snapshot is saved", async || {
        term.last(&keys::snapshot()).await.unwrap().is_some()
    })
    .await;
    api.vote("0", "B@9", 3).await.unwrap();
    api.import(vec![imported("1", "B@11")], 1).await;
    let expected = api.export().await.unwrap();

    // A damaged snapshot leaves only the log.
    let snapshot = term.last(&keys::snapshot()).await.unwrap().unwrap().record;
    let subject = format!("aula.snapshots.{}.snapshot", term.uid());
    write(&cluster, subject, HeaderMap::new(), b"rubbish".into()).await;
    assert!(restarted(&cluster).await.unwrap() == expected);

    // And with a record gone from before it, only the snapshot can give the answer.
    drop(first);
    term.save_snapshot(&snapshot).await.unwrap();
    delete_record(&cluster, snapshot.position).await;
    assert!(restarted(&cluster).await.unwrap() == expected);
}

#[tokio::test]
async fn an_unreadable_record_stops_the_count_and_is_named() {
    let cluster = Cluster::new(1).await;
    let server = cluster.serve(&[]);
    let api = server.api().with_term().await;
    let subject = format!("aula.log.{}.ballots", term_log(&cluster).await.uid());
    write(&cluster, subject, HeaderMap::new(), b"rubbish".into()).await;

    let refusal = api.export().await.unwrap_err();
    assert!(refusal.message().starts_with("record 3 of the stream AULA_LOG_"), "{refusal}");
    assert_eq!(reason(restarted(&cluster).await), "RECORD_UNREADABLE");
}

#[tokio::test]
async fn a_damaged_term_costs_no_other_its_backup() {
    let (cluster, folder) = (Cluster::new(1).await, tempfile::tempdir().unwrap());
    let server = cluster.serve(&[]);
    server.api().with_term().await;
    let paper = in_checkout("examples/terms/paper");
    assert!(server.run(&["push", text(&paper)]).status.success());
    let subject = format!("aula.log.{}.term", term_log(&cluster).await.uid());
    write(&cluster, subject, HeaderMap::new(), b"rubbish".into()).await;

    let backup = server.run(&["backup", "--all", "--out", text(folder.path())]);
    assert_fails(backup, 1, "cannot be read");
    assert!(folder.path().join("paper.aula").is_file());
}

#[tokio::test]
async fn a_ballots_record_says_who_cast_it_and_in_which_trace() {
    let cluster = Cluster::new(1).await;
    let server = cluster.serve(&[]);
    let api = server.api().with_term().await;
    let traceparent = format!("00-{}-{}-01", "ab".repeat(16), "cd".repeat(8));
    aula_ids::trace::scope(Some(traceparent.clone()), api.vote("s", "A@9", 1)).await.unwrap();

    let stored = term_log(&cluster).await.last(&keys::ballots()).await.unwrap().unwrap();
    let cast = &stored.record.casts[0];
    assert_eq!((cast.actor.as_str(), &cast.traceparent), ("admin", &traceparent));
    assert_eq!(stored.traceparent, Some(traceparent));
}

/// A message as a release stored it.
#[derive(Deserialize)]
struct Saved {
    #[serde(rename = "shelf")]
    stream: String,
    key: String,
    headers: BTreeMap<String, String>,
    hex: String,
}

/// Writes each message of a fixture, to the subject that its stream and its key lead to.
async fn put_back(cluster: &Cluster, fixture: &str, subject: impl Fn(&str, &str) -> String) {
    for line in fixture.lines() {
        let Saved { stream, key, headers: saved, hex } = serde_json::from_str(line).unwrap();
        let mut headers = HeaderMap::new();
        saved.into_iter().for_each(|(name, value)| headers.insert(name.as_str(), value));
        let byte = |at| u8::from_str_radix(&hex[at..at + 2], 16).unwrap();
        let payload = (0..hex.len()).step_by(2).map(byte).collect();
        write(cluster, subject(&stream, &key), headers, payload).await;
    }
}

/// A broker whose term `t` has these messages.
pub(crate) async fn holding(fixture: &str) -> Cluster {
    let cluster = Cluster::new(1).await;
    let term = cluster.log().await.create_term("t", "").await.unwrap();
    put_back(&cluster, fixture, |stream, key| format!("aula.{stream}.{}.{key}", term.uid())).await;
    cluster
}

#[tokio::test]
async fn format_1_of_the_registry_and_the_queue_still_opens() {
    let cluster = Cluster::new(1).await;
    let log = cluster.log().await;
    let subject = |stream: &str, key: &str| format!("aula.{stream}.{key}").trim_matches('.').into();
    put_back(&cluster, include_str!("format-1-shared.jsonl"), subject).await;
    assert_eq!(term_log(&cluster).await.uid(), "6bdfa8478921243718d726bc708021e4");

    let (queue, mut taken) = (log.queue().await.unwrap(), None);
    eventually("the job comes", async || {
        taken = queue.take().await.unwrap();
        taken.is_some()
    })
    .await;
    let job = taken.unwrap().job;
    assert_eq!([job.term, job.operation, job.created.unwrap().actor], ["t", "first", "admin"]);
}

#[tokio::test]
async fn what_format_1_stored_still_opens() {
    let cluster = holding(include_str!("format-1.jsonl")).await;
    let term = term_log(&cluster).await;
    let server = cluster.serve(&[]);
    let api = server.api();
    assert_eq!(api.delta().await, "A@9=2 B@10=1 C@11=1");
    assert_eq!(api.export().await.unwrap().catalogue.unwrap().rankings[0].time, "9");
    let request = GetBallotRequest { name: names::BALLOT.name(["t", "own"]), min_position: 0 };
    let ballot = api.0.intake().get_ballot(request).await.unwrap().into_inner();
    assert_eq!((ballot.choices, ballot.cast_time), (choices("A@9 B@10"), at(2)));
    assert_eq!(reason(api.vote("late", "A@9", 9).await), "WINDOW_NOT_OPEN");
    let request = GetScheduleRequest { name: names::SCHEDULE.name(["t", "1", "own"]) };
    let schedule = api.0.publisher().get_schedule(request).await.unwrap().into_inner();
    assert_eq!(schedule.placements.len(), 2);
    assert_eq!(api.publish(1, "").await.unwrap().figures.unwrap().students, 2);
    let roll = api.0.intake().export_roll(ExportRollRequest { name: TERM.into() }).await;
    let roll = roll.unwrap().into_inner().message().await.unwrap();
    assert_eq!(roll.unwrap().students, ["bulk", "own"]);
    assert_log_and_snapshot_each_suffice(&cluster, &term, &api.export().await.unwrap()).await;
}
