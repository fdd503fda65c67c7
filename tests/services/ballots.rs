//! What is promised about ballots.

use std::sync::atomic::{AtomicUsize, Ordering};

use aula_proto::v1::import_result::Result as Verdict;
use aula_proto::v1::receipt::Outcome::{Counted, KeptDirect, Recorded, Superseded};
use aula_proto::v1::*;
use aula_proto::{names, time};
use aula_runtime::failure_of;
use futures_util::future::join_all;
use futures_util::stream;
use itertools::Itertools;
use jiff::{Timestamp, ToSpan};

use crate::api::{Api, TERM, at, catalogue, choices, imported, reason};
use crate::process::{Cluster, Server, eventually};

#[tokio::test]
async fn the_newest_ballot_stands_whichever_replica_hears_a_retry() {
    let cluster = Cluster::new(1).await;
    let servers = [cluster.serve(&[]), cluster.serve(&[])];
    let (one, other) = (servers[0].api().with_term().await, servers[1].api());
    let student = "a/b.*>";
    let name = names::BALLOT.name(["t", student]);
    let read = async || {
        let request = GetBallotRequest { name: name.clone(), min_position: 0 };
        other.0.intake().get_ballot(request).await.map(|ballot| ballot.into_inner().choices)
    };

    assert_eq!(one.outcome(student, "A@9", 1).await, Counted);
    assert_eq!(other.outcome(student, "A@10 B@9", 3).await, Counted);
    assert_eq!(one.outcome(student, "A@10 B@9", 3).await, Counted, "a retry of the newest");
    assert_eq!(one.outcome(student, "A@9", 1).await, Superseded, "a retry of an older one");
    assert_eq!(one.outcome(student, "C@9", 2).await, Superseded, "an older one, first heard now");
    assert_eq!(one.outcome(student, "C@9", 3).await, Superseded, "another with the same time");
    assert_eq!(read().await.unwrap(), choices("A@10 B@9"));
    assert_eq!(one.delta().await, "A@10=1 B@9=1");

    let withdrawal = WithdrawBallotRequest { name: name.clone(), cast_time: at(4) };
    one.0.intake().withdraw_ballot(withdrawal).await.unwrap();
    assert_eq!(other.outcome(student, "A@10 B@9", 3).await, Superseded);
    assert_eq!(reason(read().await), "NOT_FOUND");
    assert_eq!(other.delta().await, "");
}

/// Voters on every replica race a close on the first.
pub(crate) async fn race_the_close(replicas: &[Api]) {
    let cast = AtomicUsize::new(0);
    let voter = async |voter: usize| {
        let mut positions = Vec::new();
        loop {
            let student = format!("{voter}-{}", positions.len());
            match replicas[voter % replicas.len()].vote(&student, "A@9", 1).await {
                Ok(receipt) => positions.push(receipt.position),
                refused => break assert_eq!(reason(refused), "WINDOW_NOT_OPEN"),
            }
            cast.fetch_add(1, Ordering::Relaxed);
        }
        positions
    };
    let close = async {
        eventually("voting is under way", async || cast.load(Ordering::Relaxed) > 300).await;
        replicas[0].close().await
    };
    let (positions, window) = tokio::join!(join_all((0..64).map(voter)), close);

    let positions = positions.concat();
    assert!(positions.iter().all(|&position| position < window.close_position));
    assert!(positions.iter().unique().count() < positions.len(), "ballots share writes");
    for replica in replicas {
        assert_eq!(replica.delta().await, format!("A@9={}", positions.len()));
    }
}

#[tokio::test]
async fn a_window_closes_at_one_position_and_reopens() {
    let cluster = Cluster::new(1).await;
    let servers = [cluster.serve(&[]), cluster.serve(&[])];
    let replicas = [servers[0].api().with_term().await, servers[1].api()];
    race_the_close(&replicas).await;

    let request = OpenWindowRequest { name: TERM.into(), ..Default::default() };
    replicas[0].0.intake().open_window(request).await.unwrap();
    assert_eq!(replicas[1].outcome("late", "B@9", 1).await, Counted);
}

#[tokio::test]
async fn a_scheduled_window_takes_ballots_only_between_its_times() {
    let server = Server::new();
    let api = server.api().with_term().await;
    let schedule = async |open: Timestamp, close: Option<Timestamp>| {
        let (open_time, close_time) = (Some(time::encode(open)), close.map(time::encode));
        let request =
            ScheduleWindowRequest { name: TERM.into(), open_time, close_time, etag: String::new() };
        api.0.intake().schedule_window(request).await
    };
    let now = Timestamp::now;
    schedule(now() + 1.hour(), None).await.unwrap();
    assert_eq!(reason(api.vote("s", "A@9", 1).await), "WINDOW_NOT_OPEN");
    assert_eq!(reason(schedule(now() + 2.hours(), Some(now() + 1.hour())).await), "INVALID_FIELDS");

    let opens = now() + 300.milliseconds();
    schedule(opens, None).await.unwrap();
    eventually("it opens", async || api.vote("s", "A@9", 1).await.is_ok()).await;
    assert!(now() >= opens);

    // On a busy machine the time may pass before the request arrives, so each try has longer.
    let mut lead = 100;
    eventually("a close is set", async || {
        lead *= 2;
        schedule(opens, Some(now() + lead.milliseconds())).await.is_ok()
    })
    .await;
    eventually("it closes", async || api.vote("s", "A@9", 1).await.is_err()).await;
    assert_eq!(reason(api.vote("s", "A@9", 1).await), "WINDOW_NOT_OPEN");
    let term = api.0.intake().get_term(GetTermRequest { name: TERM.into() }).await.unwrap();
    let Term { window, position, .. } = term.into_inner();
    assert_eq!(window.unwrap().close_position, position);
}

#[tokio::test]
async fn an_import_answers_for_each_ballot() {
    let server = Server::new();
    let api = server.api().with_term().await;
    api.vote("own", "C@11", 1).await.unwrap();
    let ballots =
        [("new", "A@9"), ("own", "A@9"), ("bad", "A@9 B@9"), ("", "A@9"), ("new", "B@10")];
    let results = api.import(ballots.map(|(who, text)| imported(who, text)).into(), 2).await;

    let verdicts = results.into_iter().map(|result| match result.result.unwrap() {
        Verdict::Receipt(receipt) => Ok(receipt.outcome()),
        Verdict::Failure(failure) => Err(failure.violations[0].field.clone()),
    });
    let refused = |field: &str| Err(field.to_owned());
    let expected = [
        Ok(Counted),
        Ok(KeptDirect),
        refused("choices[1].time"),
        refused("student"),
        Ok(Superseded),
    ];
    assert_eq!(verdicts.collect_vec(), expected);
    assert_eq!(api.delta().await, "A@9=1 C@11=1");
}

#[tokio::test]
async fn a_bad_ballot_is_told_its_field_and_its_fix() {
    let server = Server::new();
    let api = server.api().with_term().await;
    let fault = async |text: &str, tick| {
        let failure = failure_of(&api.vote("s", text, tick).await.unwrap_err());
        failure.violations[0].to_string()
    };
    let unknown = "ballot.choices[1].course: there is no course `b`; did you mean `B`?";
    assert_eq!(fault("A@9 b@10", 1).await, unknown);
    let many = (0..200).map(|course| format!("X{course}@")).join(" ");
    assert!(fault(&many, 1).await.contains("200 courses, and the limit is 64"));
    assert!(fault("A@9", 0).await.starts_with("ballot.cast_time: set it"));
    assert!(fault("A@9", i64::MAX).await.ends_with("correct the caller's clock"));
    assert_eq!(api.delta().await, "");
}

#[tokio::test]
async fn votes_follow_their_names_through_a_changing_catalogue() {
    let cluster = Cluster::new(1).await;
    let servers = [cluster.serve(&[]), cluster.serve(&[])];
    let (registrar, voters) = (servers[0].api().with_term().await, servers[1].api());
    voters.vote("s", "A@9 B@10 C@11", 1).await.unwrap();

    let mut smaller = catalogue();
    smaller.sections.remove(0);
    smaller.times.remove(1);
    registrar.put(smaller).await.unwrap();
    assert_eq!(voters.delta().await, "C@11=1");
    assert_eq!(reason(voters.vote("other", "A@9", 1).await), "INVALID_FIELDS");

    registrar.put(catalogue()).await.unwrap();
    assert_eq!(voters.outcome("other", "A@9", 1).await, Counted);
    assert_eq!(voters.delta().await, "A@9=2 B@10=1 C@11=1");
}

#[tokio::test]
async fn a_read_waits_for_a_position_and_a_watch_follows() {
    let server = Server::new();
    let api = server.api().with_term().await;
    let (name, mut aggregator) = (names::TALLY.name(["t"]), api.0.aggregator());
    let watch = WatchTallyRequest { name: name.clone(), min_position: 0 };
    let mut watch = aggregator.watch_tally(watch).await.unwrap().into_inner();
    assert_eq!(watch.message().await.unwrap().unwrap().ballots, 0);

    let position = api.vote("s", "A@9", 1).await.unwrap().position;
    let tally = Tally { name: name.clone(), position, ballots: 1 };
    assert_eq!(watch.message().await.unwrap().unwrap(), tally);
    let ask = |min_position| GetTallyRequest { name: name.clone(), min_position };
    assert_eq!(aggregator.get_tally(ask(position)).await.unwrap().into_inner(), tally);
    assert_eq!(reason(aggregator.get_tally(ask(position + 1)).await), "PAST_THE_END");
}

#[tokio::test]
async fn voting_goes_on_without_an_aggregator() {
    let cluster = Cluster::new(1).await;
    let mut aggregator = cluster.serve(&["--role", "aggregator"]);
    let intake = cluster.serve(&["--role", "intake", "--aggregator-url", &aggregator.url]);
    let api = intake.api().with_term().await;
    aggregator.process.kill();

    assert_eq!(api.outcome("s", "A@9", 1).await, Recorded);
    assert_eq!(cluster.serve(&["--role", "aggregator"]).api().delta().await, "A@9=1");
}

pub(crate) async fn set_roll(api: &Api, students: &[&str]) -> Result<Term, tonic::Status> {
    let part = |&student: &&str| ImportRollRequest {
        name: TERM.into(),
        students: vec![student.into()],
        ..Default::default()
    };
    let last = ImportRollRequest { name: TERM.into(), complete: true, ..Default::default() };
    let parts = students.iter().map(part).chain([last]).collect_vec();
    Ok(api.0.intake().import_roll(stream::iter(parts)).await?.into_inner())
}

#[tokio::test]
async fn only_those_on_a_roll_vote_and_what_was_confirmed_stays() {
    let cluster = Cluster::new(1).await;
    let servers = [cluster.serve(&[]), cluster.serve(&[])];
    let (registrar, voters) = (servers[0].api().with_term().await, servers[1].api());
    voters.vote("left", "C@11", 1).await.unwrap();

    let term = set_roll(&registrar, &["zoe", "007", "zoe"]).await.unwrap();
    assert!(term.has_roll);
    assert_eq!(set_roll(&registrar, &["007", "zoe"]).await.unwrap(), term, "a repeat is no change");
    assert_eq!(reason(set_roll(&registrar, &[]).await), "INVALID_FIELDS");
    assert_eq!(reason(set_roll(&registrar, &["a", ""]).await), "INVALID_FIELDS");
    let roll = registrar.0.intake().export_roll(ExportRollRequest { name: TERM.into() }).await;
    assert_eq!(
        roll.unwrap().into_inner().message().await.unwrap().unwrap().students,
        ["007", "zoe"]
    );

    for stranger in ["left", "7", "Zoe"] {
        assert_eq!(reason(voters.vote(stranger, "A@9", 2).await), "NOT_ON_ROLL");
    }
    let results = voters.import(vec![imported("7", "A@9"), imported("007", "A@9")], 2).await;
    assert!(
        matches!(&results[0].result, Some(Verdict::Failure(why)) if why.reason == "NOT_ON_ROLL")
    );
    assert_eq!(voters.delta().await, "A@9=1 C@11=1");
    let name = names::BALLOT.name(["t", "left"]);
    let withdrawal = WithdrawBallotRequest { name, cast_time: at(3) };
    voters.0.intake().withdraw_ballot(withdrawal).await.unwrap();

    let request = DeleteRollRequest { name: TERM.into(), etag: term.etag };
    registrar.0.intake().delete_roll(request).await.unwrap();
    assert_eq!(voters.outcome("7", "B@9", 2).await, Counted);
    assert_eq!(voters.delta().await, "A@9=1 B@9=1");
}
