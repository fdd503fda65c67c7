//! Backups, and what is done with them.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::Path;
use std::process::Output;

use aula_log::{Guard, keys};
use aula_proto::names;
use aula_proto::records::{Snapshot, Standings};
use aula_proto::v1::*;
use futures_util::{StreamExt, stream};
use serde_json::Value;
use tempfile::tempdir;

use crate::api::{Api, TERM, catalogue, choices, imported, matching, reason};
use crate::ballots::set_roll;
use crate::commands::{assert_fails, report, text};
use crate::process::{Cluster, Server, aula, eventually, in_checkout};

const FIXTURE: &str = "tests/services/archive/format-1.aula";

/// Gives the term one of everything, and publishes a version that the later ballots are not in.
async fn live_through_a_term(api: &Api) {
    api.put(catalogue()).await.unwrap();
    set_roll(api, &["ann", "bob", "cy"]).await.unwrap();
    api.import(vec![imported("ann", "A@9 B@10"), imported("bob", "B@9")], 1).await;
    let name = names::RANKING.name(["t", "a"]);
    let ranking = Some(Ranking { name, choices: choices("@11"), ..Ranking::default() });
    api.0.intake().update_ranking(UpdateRankingRequest { ranking }).await.unwrap();
    let settings =
        SolveSettings { seed: 7, threads: 2, iterations: Some(2000), ..Default::default() };
    let request = SolveTermRequest { settings: Some(settings), ..Default::default() };
    api.finish(&api.start(request).await.unwrap()).await.unwrap();
    api.publish(0, "").await.unwrap();
    api.vote("bob", "C@11", 2).await.unwrap();
}

pub(crate) fn back_up(server: &Server, file: &Path) -> History {
    report(server.run(&["backup", "t", "--out", text(file), "--force", "--json"]));
    aula_archive::decode(&fs::read(file).unwrap()).unwrap()
}

pub(crate) fn offline(args: &[&str]) -> Output {
    aula().args(args).arg("--json").output().unwrap()
}

/// An audit's exit status, and its verdicts in order.
pub(crate) fn verdicts(output: Output) -> (i32, String) {
    let said = String::from_utf8_lossy(&output.stderr);
    let report: Value = serde_json::from_slice(&output.stdout).expect(&said);
    let checks = report["checks"].as_array().unwrap().iter();
    let verdicts: Vec<_> = checks.map(|check| check["verdict"].as_str().unwrap()).collect();
    (output.status.code().unwrap(), verdicts.join(" "))
}

#[tokio::test]
async fn a_deleted_term_comes_back_whole_from_its_backup() {
    let (server, scratch) = (Server::new(), tempdir().unwrap());
    let (api, file) = (server.api(), scratch.path().join("t.aula"));
    live_through_a_term(&api).await;
    // A record that takes several messages.
    let mut large = catalogue();
    let long =
        |n: u32| Section { course: n.to_string(), title: "x".repeat(8_000), ..Default::default() };
    large.sections.extend((0..100).map(long));
    api.put(large).await.unwrap();
    let (before, saved) = (api.export().await.unwrap(), back_up(&server, &file));
    assert_eq!(fs::metadata(&file).unwrap().permissions().mode() & 0o077, 0);
    assert_fails(server.run(&["backup", "t", "--out", text(&file)]), 2, "--force");
    assert_fails(server.run(&["restore", text(&file)]), 2, "already exists");

    assert_fails(server.run(&["delete", "t"]), 2, "--yes");
    report(server.run(&["delete", "t", "--yes", "--json"]));
    assert_eq!(reason(api.export().await), "NOT_FOUND");
    report(server.run(&["restore", text(&file), "--json"]));

    assert!(api.export().await.unwrap() == before);
    let contents = |history: History| -> Vec<_> {
        history
            .messages
            .into_iter()
            .map(|one| (one.stream, one.key, one.headers, one.payload))
            .collect()
    };
    assert!(contents(back_up(&server, &file)) == contents(saved));
    assert_eq!(api.outcome("bob", "A@9", 1).await, receipt::Outcome::Superseded);
    assert_eq!(reason(api.vote("dee", "A@9", 1).await), "NOT_ON_ROLL");
    assert_eq!(api.publish(1, "").await.unwrap().number, 2);
}

#[tokio::test]
async fn a_restore_that_is_bad_or_cut_short_leaves_nothing() {
    let cluster = Cluster::new(1).await;
    let server = cluster.serve(&[]);
    let whole = aula_archive::decode(&fs::read(in_checkout(FIXTURE)).unwrap()).unwrap();
    let restore = async |complete, spoil: fn(&mut Vec<StoredMessage>)| {
        let mut history = whole.clone();
        spoil(&mut history.messages);
        let request = RestoreTermRequest { history: Some(history), complete };
        server.api().0.intake().restore_term(stream::iter([request])).await
    };
    let spoilers: [fn(&mut Vec<StoredMessage>); 5] = [
        |all| all.clear(),
        |all| _ = all.remove(all.len() - 2),
        |all| all[0].key = "version.>".into(),
        |all| all[0].stream = "later".into(),
        |all| all[0].headers[0].name = "Nats-Rollup".into(),
    ];
    assert_eq!(reason(restore(false, |_| ()).await), "INVALID_FIELDS");
    for spoil in spoilers {
        assert_eq!(reason(restore(true, spoil).await), "INVALID_FIELDS");
    }
    assert_eq!(reason(server.api().export().await), "NOT_FOUND");
    assert_eq!(cluster.jetstream().await.stream_names().count().await, 2);
    assert_eq!(restore(true, |_| ()).await.unwrap().into_inner().name, TERM);
}

#[tokio::test]
async fn a_solve_that_was_waiting_runs_after_a_restore() {
    let (cluster, scratch) = (Cluster::new(1).await, tempdir().unwrap());
    let (server, file) = (cluster.serve(&[]), scratch.path().join("t.aula"));
    let api = server.api().with_term().await;
    let operation = api.start(matching()).await.unwrap();
    api.finish(&operation).await.unwrap();
    // As if the backup had been made before any matcher took it.
    let term = cluster.log().await.term("t").await.unwrap().unwrap();
    let key = keys::operation(operation.name.rsplit('/').next().unwrap());
    let mut waiting = term.last(&key).await.unwrap().unwrap().record;
    waiting.operation = Some(Operation { name: operation.name.clone(), ..Default::default() });
    term.append(&key, &waiting, Guard::None).await.unwrap();
    let mut history = back_up(&server, &file);
    history.messages.retain(|message| !message.key.starts_with("draft."));
    fs::write(&file, aula_archive::encode(&history)).unwrap();

    let other = Server::new();
    report(other.run(&["restore", text(&file), "--json"]));
    eventually("its draft exists", async || other.api().publish(0, "").await.is_ok()).await;
}

#[tokio::test]
async fn an_audit_agrees_only_with_what_it_can_make_again() {
    let (cluster, scratch) = (Cluster::new(1).await, tempdir().unwrap());
    let (server, file) = (cluster.serve(&[]), scratch.path().join("t.aula"));
    let api = server.api();
    live_through_a_term(&api).await;
    back_up(&server, &file);
    api.vote("cy", "A@10", 1).await.unwrap();
    let audit = || verdicts(server.run(&["audit", text(&file), "--json"]));
    assert_eq!(audit(), (0, "agrees agrees agrees agrees".into()));
    assert_fails(offline(&["audit", text(&file), "--version", "2"]), 2, "no version 2");

    let delta = Some(OutsideDelta::default());
    api.finish(&api.start(SolveTermRequest { delta, ..matching() }).await.unwrap()).await.unwrap();
    api.publish(1, "").await.unwrap();
    // Someone with the broker's keys drops a vote from version 1, and moves its sections.
    let term = cluster.log().await.term("t").await.unwrap().unwrap();
    let key = keys::version_contents(&term.referred(&keys::version(1)).await.unwrap().contents);
    let mut contents = term.referred(&key).await.unwrap();
    contents.inputs.as_mut().unwrap().courses[0].delta.clear();
    contents
        .timetable
        .as_mut()
        .unwrap()
        .placements
        .iter_mut()
        .for_each(|one| one.time = "9".into());
    term.append(&key, &contents, Guard::None).await.unwrap();
    back_up(&server, &file);
    let version = |number| verdicts(offline(&["audit", text(&file), "--version", number]));
    assert_eq!(version("1"), (3, "differs differs".into()));
    assert_eq!(version("2"), (3, "not_checked agrees agrees".into()));

    report(server.run(&["delete", "t", "--yes", "--json"]));
    api.put(catalogue()).await.unwrap();
    assert!(audit().1.starts_with("differs agrees"), "a namesake has another log");
}

#[tokio::test]
async fn an_audit_repeats_a_warm_start_and_a_rollback_and_owns_up_to_an_edit() {
    let (server, scratch) = (Server::new(), tempdir().unwrap());
    let (api, file) = (server.api(), scratch.path().join("t.aula"));
    live_through_a_term(&api).await;
    let solve_from = async |start: String, base| {
        let settings = Some(SolveSettings { iterations: Some(2000), ..Default::default() });
        let request = SolveTermRequest { settings, start, ..Default::default() };
        api.finish(&api.start(request).await.unwrap()).await.unwrap();
        api.publish(base, "").await.unwrap();
    };
    solve_from(names::VERSION.name(["t", names::LATEST]), 1).await;
    let name = names::DRAFT.name(["t", names::LATEST]);
    let pins = vec![Pin { section: "A".into(), ..Default::default() }];
    let edit = EditDraftRequest { name: name.clone(), pins, ..Default::default() };
    api.0.matcher().edit_draft(edit).await.unwrap();
    api.publish(2, "").await.unwrap();
    solve_from(name, 3).await;
    let name = names::VERSION.name(["t", "1"]);
    let back = RollBackRequest { name, base_version: 4, ..Default::default() };
    api.0.publisher().roll_back(back).await.unwrap();

    back_up(&server, &file);
    let expected = ["agrees", "agrees", "not_checked", "agrees", "agrees"];
    let expected = expected.map(|timetable| format!("agrees {timetable}")).join(" ");
    assert_eq!(verdicts(offline(&["audit", text(&file)])), (3, expected));
    let changes = report(server.run(&["history", "t", "--json"])).to_string();
    assert!(
        changes.contains("by editing")
            && changes.contains("rolled back to version 1, as version 5")
    );
}

#[tokio::test]
async fn an_audit_finds_a_live_tally_that_does_not_follow_from_the_log() {
    let (cluster, scratch) = (Cluster::new(1).await, tempdir().unwrap());
    let (first, file) = (cluster.serve(&[]), scratch.path().join("t.aula"));
    let position = first.api().with_term().await.vote("s", "A@9", 1).await.unwrap().position;
    back_up(&first, &file);
    let term = cluster.log().await.term("t").await.unwrap().unwrap();
    let state = term.last(&keys::term()).await.unwrap().map(|last| last.record);
    let standings = Some(Standings::default());
    let no_ballots = Snapshot { position, term: state, standings, ..Snapshot::default() };
    term.save_snapshot(&no_ballots).await.unwrap();
    let audit = cluster.serve(&[]).run(&["audit", text(&file), "--json"]);
    assert_eq!(verdicts(audit), (3, "agrees differs".into()));
}

#[tokio::test]
async fn a_pulled_folder_has_the_servers_tally() {
    let (server, scratch) = (Server::new(), tempdir().unwrap());
    let api = server.api();
    live_through_a_term(&api).await;
    let mut smaller = catalogue();
    smaller.sections.remove(2);
    smaller.times.remove(1);
    api.put(smaller).await.unwrap();
    api.vote("cy", "A@11 B@9", 1).await.unwrap();

    let [folder, here, there] = ["term", "here", "there"].map(|name| scratch.path().join(name));
    assert_eq!(report(server.run(&["pull", "t", "--out", text(&folder), "--json"]))["trimmed"], 2);
    assert_fails(server.run(&["pull", "t", "--out", text(&folder)]), 2, "--force");
    report(offline(&["tally", text(&folder), "--out", text(&here)]));
    report(server.run(&["tally", "t", "--out", text(&there), "--json"]));
    let read = |folder: &Path, name| fs::read_to_string(folder.join(name)).unwrap();
    for name in ["delta.csv", "theta.csv"] {
        assert_eq!(read(&here, name), read(&there, name));
    }
    assert!(read(&folder, "rankings.csv").contains("a,11,1"));
}

#[test]
fn a_backup_of_format_1_is_read_with_no_broker() {
    let file = in_checkout(FIXTURE);
    let listed = |args: &[&str]| -> Vec<String> {
        let changes = report(offline(&[&["history", text(&file)], args].concat()));
        let line = |change: &Value| {
            assert!(change["actor"] == "admin" && change["time"].is_string());
            change["what"].as_str().unwrap().split(" the draft ").next().unwrap().to_owned()
        };
        changes.as_array().unwrap().iter().map(line).collect()
    };
    let expected = [
        "created the term",
        "set the roll",
        "imported 2 ballots",
        "set the ranking of a",
        "made",
        "published",
        "cast the ballot of bob",
    ];
    assert_eq!(listed(&[]), expected);
    assert_eq!(listed(&["--student", "bob"]), ["imported the ballot of bob", expected[6]]);
    // Its timetable is the search's of that release, which a later one cannot repeat.
    assert_eq!(verdicts(offline(&["audit", text(&file)])), (3, "agrees not_checked".into()));
}

#[test]
fn any_damage_to_a_backup_is_found() {
    let (sound, scratch) = (fs::read(in_checkout(FIXTURE)).unwrap(), tempdir().unwrap());
    for at in 0..sound.len() {
        let mut flipped = sound.clone();
        flipped[at] ^= 1;
        assert!(
            aula_archive::decode(&flipped).is_err() && aula_archive::decode(&sound[..at]).is_err()
        );
    }
    let file = scratch.path().join("t.aula");
    assert_fails(offline(&["audit", text(&file)]), 2, "cannot read");
    let cases: [(&[u8], _); 3] =
        [(b"", "not a backup"), (b"Aula backup 2\n", "upgrade Aula"), (&sound[..99], "cut short")];
    for (bytes, words) in cases {
        fs::write(&file, bytes).unwrap();
        assert_fails(offline(&["audit", text(&file)]), 2, words);
    }
}
