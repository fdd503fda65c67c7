//! The client commands.

use std::fs;
use std::path::Path;
use std::process::Output;

use serde_json::{Value, json};
use tempfile::{TempDir, tempdir};

use crate::api::reason;
use crate::ballots::set_roll;
use crate::process::{Server, aula, free_address, in_checkout};

/// The term `t`, with the courses A and B, the times 9 and 10, and one room.
pub(crate) fn folder(ballots: &str) -> TempDir {
    let folder = tempdir().unwrap();
    let settings = "id = 't'\ntimezone = 'UTC'\nfirst_day = 2027-01-11\nlast_day = 2027-05-14\n";
    for (name, text) in [
        ("term.toml", settings),
        ("times.csv", "time,days,start,end\n9,MW,09:00,09:50\n10,MW,10:00,10:50\n"),
        ("rooms.csv", "room\nHall\n"),
        ("sections.csv", "course\nA\nB\n"),
        ("ballots.csv", &format!("student,course,time\n{}\n", ballots.replace(' ', "\n"))),
    ] {
        fs::write(folder.path().join(name), text).unwrap();
    }
    folder
}

pub(crate) fn text(path: &Path) -> &str {
    path.to_str().unwrap()
}

pub(crate) fn report(output: Output) -> Value {
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    serde_json::from_slice(&output.stdout).unwrap()
}

#[track_caller]
pub(crate) fn assert_fails(output: Output, status: i32, words: &str) {
    let said = String::from_utf8_lossy(&output.stderr);
    assert_eq!(output.status.code(), Some(status), "{said}");
    assert!(said.contains(words), "{said}");
}

#[test]
fn a_server_gives_the_same_files_as_the_folder() {
    let (server, scratch) = (Server::new(), tempdir().unwrap());
    let delta = scratch.path().join("votes.csv");
    fs::write(&delta, "course,time,votes\nm1,12:00,9\nm2,07:00,4\n").unwrap();
    let solve = ["solve", "--seed", "7", "--threads", "2", "--iterations", "20000"];
    let outside = ["solve", "--mode", "matching", "--ties", "draw", "--delta", text(&delta)];

    for entry in fs::read_dir(in_checkout("examples/terms")).unwrap() {
        let term = entry.unwrap().path();
        let pushed = report(server.run(&["push", text(&term), "--json"]));
        let id = pushed["term"].as_str().unwrap();
        for args in
            [&["tally"][..], &solve, &outside].into_iter().take(2 + usize::from(id == "paper"))
        {
            let [here, there] = [(); 2].map(|()| tempdir().unwrap());
            let offline =
                aula().args(args).args([text(&term), "--out", text(here.path())]).output();
            assert!(offline.unwrap().status.success());
            assert!(
                server.run(&[args, &[id, "--out", text(there.path())]].concat()).status.success()
            );
            let files = fs::read_dir(&here).unwrap().map(|file| file.unwrap().file_name());
            let files: Vec<_> = files.collect();
            assert!(files.len() >= 2);
            for file in files {
                let read = |folder: &TempDir| fs::read(folder.path().join(&file)).unwrap();
                assert!(read(&here) == read(&there), "{id}: {args:?}: {file:?}");
            }
        }
    }
}

#[tokio::test]
async fn push_replaces_its_own_students_and_keeps_the_rest() {
    let server = Server::new();
    let api = server.api();
    let push = |ballots: &str, flags: &[&str]| {
        let folder = folder(ballots);
        let done = report(server.run(&[&["push", text(folder.path()), "--json"], flags].concat()));
        json!([done["changed"], done["imported"], done["unchanged"], done["pruned"], done["kept"]])
    };
    assert_eq!(push("ann,A,9 bob,A,9 cy,A,9", &[]), json!([true, 3, 0, 0, []]));
    let first = api.export().await.unwrap();
    assert_eq!(push("ann,A,9 bob,A,9 cy,A,9", &[]), json!([false, 0, 3, 0, []]));
    assert_eq!(api.export().await.unwrap(), first, "a repeat writes nothing");

    api.vote("bob", "B@9", 1).await.unwrap();
    api.vote("dee", "B@10", 1).await.unwrap();
    assert_eq!(push("ann,A,10 bob,A,10", &[]), json!([false, 1, 0, 0, ["bob"]]));
    assert_eq!(api.delta().await, "A@9=1 A@10=1 B@9=1 B@10=1");

    assert_eq!(push("ann,A,10 bob,A,10", &["--prune"]), json!([false, 0, 1, 2, ["bob"]]));
    assert_eq!(api.delta().await, "A@10=1 B@9=1");
    assert_eq!(push("dee,A,9", &[]), json!([false, 1, 0, 0, []]));
}

#[test]
fn a_term_goes_from_push_to_a_students_timetable() {
    let (server, term) = (Server::new(), folder("ann,A,10 ann,B,9 bob,B,9"));
    let run = |args: &[&str]| report(server.run(&[args, &["--json"]].concat()));
    run(&["push", text(term.path())]);
    assert_eq!(run(&["window", "t", "--close"])["state"], "closed");
    run(&["push", text(term.path())]);
    assert_fails(server.run(&["push", text(folder("cy,A,9").path())]), 2, "is not open");
    assert_eq!(run(&["window", "t", "--open", "2200-01-01T00:00Z"])["state"], "scheduled");
    assert_eq!(run(&["window", "t", "--open"])["state"], "open");

    assert_fails(server.run(&["publish", "t"]), 2, "there is no `terms/t/drafts/latest`");
    assert_eq!(run(&["solve", "t"])["students"], 2);
    assert_eq!(run(&["publish", "t"])["version"], 1);
    assert_fails(server.run(&["publish", "t", "--after", "0"]), 1, "the newest version is 1");
    assert_eq!(run(&["timetable", "t"])["sections"].as_array().unwrap().len(), 2);
    let shown = server.run(&["timetable", "t", "--student", "bob"]).stdout;
    assert!(String::from_utf8_lossy(&shown).ends_with("Hall   2\n"));
}

#[test]
fn failures_have_their_exit_statuses() {
    let (server, term) = (Server::new(), folder("ann,A,9"));
    let tally = ["tally", "t"];
    assert_fails(server.run(&tally), 2, "there is no `terms/t`");
    assert_fails(
        server.command(&tally).env_remove("AULA_TOKEN").output().unwrap(),
        2,
        "AULA_TOKEN",
    );
    assert_fails(server.command(&tally).env("AULA_TOKEN", "x").output().unwrap(), 2, "AULA_TOKEN");
    let mut nowhere = aula();
    nowhere.args(tally).args(["--server", &free_address()]).env("AULA_TOKEN", "x");
    assert_fails(nowhere.output().unwrap(), 1, "did not answer");
    assert_fails(server.run(&["push", text(folder("ann,Z,9").path())]), 2, "ballots.csv, row 2");

    fs::write(term.path().join("sections.csv"), "course\nA\nB\nC\n").unwrap();
    assert!(server.run(&["push", text(term.path())]).status.success());
    assert_eq!(server.run(&["solve", "t"]).status.code(), Some(3));
    let strict = ["solve", "t", "--mode", "matching", "--stability", "super"];
    assert_fails(server.run(&strict), 3, "super stability");
}

#[tokio::test]
async fn push_refuses_students_off_the_roll_before_it_changes_anything() {
    let server = Server::new();
    let api = server.api().with_term().await;
    set_roll(&api, &["ann"]).await.unwrap();
    let before = api.export().await.unwrap();
    let refused = server.run(&["push", text(folder("ann,A,9 bob,A,9").path())]);
    assert_fails(refused, 2, "`bob` is not on the term's roll");
    assert_eq!(api.export().await.unwrap(), before);

    report(server.run(&["push", text(folder("ann,A,9").path()), "--json"]));
    assert_eq!(reason(api.vote("bob", "A@9", 1).await), "NOT_ON_ROLL", "the roll outlasts a push");
}

#[tokio::test]
async fn push_sets_keeps_and_drops_a_roll() {
    let (server, term, scratch) = (Server::new(), folder("007,A,9"), tempdir().unwrap());
    let (api, file) = (server.api(), scratch.path().join("roll.csv"));
    let push =
        |flags: &[&str]| server.run(&[&["push", text(term.path()), "--json"], flags].concat());
    let with_roll = |rows: &str| {
        fs::write(&file, rows).unwrap();
        push(&["--roll", text(&file)])
    };
    let roll = |output| {
        let done = report(output);
        json!([done["has_roll"], done["roll_changed"]])
    };
    assert_fails(with_roll("student\n7\n"), 2, "ballots.csv, row 2");
    assert_fails(with_roll("student\n"), 2, "the roll is empty");
    assert_fails(with_roll("name\nAnn\n"), 2, "start with a row such as `student`");
    assert_fails(with_roll("student,name\n007,Ann\n,Bob\n"), 2, "roll.csv, row 3");
    assert_fails(with_roll(&format!("student\n{}\n", "x".repeat(257))), 2, "the limit is 256");
    assert_eq!(reason(api.export().await), "NOT_FOUND");

    assert_eq!(roll(with_roll("Name;Student ID\nAnn;007\nBob;8\nBob;8\n")), json!([true, true]));
    assert_eq!(roll(with_roll("student\n8\n007\n")), json!([true, false]));
    assert_eq!(roll(push(&[])), json!([true, false]));
    api.vote("8", "B@9", 1).await.unwrap();
    assert_eq!(reason(api.vote("9", "B@9", 1).await), "NOT_ON_ROLL");

    assert_eq!(roll(push(&["--no-roll"])), json!([false, true]));
    api.vote("9", "B@9", 1).await.unwrap();
    assert_eq!(api.delta().await, "A@9=1 B@9=2");
}
