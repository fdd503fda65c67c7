//! Policies, rooms and arranged sections in edits, what-ifs and versions.

use std::fs;

use aula_proto::v1::*;
use aula_runtime::client::gather;
use serde_json::{Value, json};

use super::{publish, push};
use crate::commands::{assert_fails, folder, report, text};
use crate::process::Server;

#[tokio::test]
async fn a_move_by_hand_is_held_to_policies_parts_and_turnaround() {
    let server = Server::new();
    push(&server);
    publish(&server);
    let revise = |words: &str| {
        server.run(&[&["revise", "t", "--dry-run"], &Vec::from_iter(words.split(' '))[..]].concat())
    };
    assert_fails(revise("--room C Bench"), 2, "Chemistry's rooms");
    assert_fails(revise("--move A 9 --room A Hall --move C 9 --room C Half"), 2, "`Hall`");
    assert_fails(revise("--move D 9"), 2, "`D` is arranged");
}

#[tokio::test]
async fn an_arranged_section_is_published_and_is_not_unplaced() {
    let server = Server::new();
    let api = push(&server);
    publish(&server);
    let request = GetScheduleRequest { name: "terms/t/versions/1/schedules/bo".into() };
    let schedule = api.0.publisher().get_schedule(request).await.unwrap().into_inner();
    let own = schedule.placements.into_iter().find(|placed| placed.section == "D").unwrap();
    assert_eq!([own.time, own.room], ["arranged", "online"]);
    assert_eq!((own.hours, own.unplaced, own.enrolled), (None, None, 1));

    let request = ExportVersionRequest { name: "terms/t/versions/1".into(), omit_enrolments: true };
    let version = gather(api.0.publisher().export_version(request)).await.unwrap().version.unwrap();
    assert_eq!((version.figures.unwrap().unplaced, version.forced_violations), (0, 0));
    let shown = String::from_utf8(server.run(&["timetable", "t"]).stdout).unwrap();
    assert!(shown.contains("arranged") && !shown.contains("unplaced"), "{shown}");
}

#[test]
fn a_what_if_says_what_a_policy_costs_students() {
    // Three students can come only at nine, and a policy keeps their course from then.
    let (server, term) = (Server::new(), folder("ann,A,9 bo,A,9 cy,A,9"));
    let write = |name, text: String| fs::write(term.path().join(name), text).unwrap();
    write(
        "term.toml",
        fs::read_to_string(term.path().join("term.toml")).unwrap() + "objective = 'week'\n",
    );
    let hours = ["ann", "bo", "cy"].map(|student| format!("{student},M,10:00,12:00\n"));
    write("busy.csv", format!("student,days,start,end\n{}", hours.concat()));
    write("policies.csv", "name,where,start,end\nLate start,course=A,09:00,10:00\n".into());
    report(server.run(&["push", text(term.path()), "--json"]));

    let run = |changes: &[&str]| {
        server.run(&[&["what-if", "t", "--iterations", "5000", "--threads", "1"], changes].concat())
    };
    let figures = |changes: &[&str]| -> Value {
        let summary = report(run(&[changes, &["--json"]].concat()));
        json!([summary["unseated"], summary["policy"], summary["unchanged"]["unseated"]])
    };
    assert_eq!(figures(&["--drop-policy", "Late start"]), json!([0, 0, 3]));
    assert_eq!(figures(&["--reweigh-policy", "Late start=4"]), json!([0, 4, 3]));
    assert_eq!(
        figures(&["--reweigh-policy", "Late start=4", "--weight", "lost=1"]),
        json!([3, 0, 3])
    );
    let anywhere = ["--add-policy", "name=Spare the hall", "rooms=room=Hall", "penalty=3"];
    assert_eq!(figures(&anywhere), json!([3, 6, 3]));
    assert_eq!(figures(&["--weight", "idle=9"]), json!([3, 0, null]));

    let shown = String::from_utf8(run(&["--drop-policy", "Late start"]).stdout).unwrap();
    assert!(shown.contains("what if") && shown.contains("as it is"), "{shown}");
    assert_fails(run(&["--drop-policy", "Late stat"]), 2, "did you mean `Late start`");
    assert_fails(run(&["--add-policy", "name=X", "where=corse=A"]), 2, "did you mean `course`");
    assert_fails(run(&["--add-policy", "days=W"]), 2, "begin each policy with name=");
    assert_fails(run(&["--weight", "lots=1"]), 2, "lost, required");
}

#[tokio::test]
async fn a_move_into_a_students_firm_hours_takes_their_seat_and_says_so() {
    let server = Server::new();
    push(&server);
    publish(&server);
    let before = report(server.run(&["drafts", "t", "--json"]))[0]["figures"].clone();
    // Ann cannot come at eleven, and must have A.
    let moved = report(server.run(&[
        "revise", "t", "--move", "A", "11", "--move", "C", "9", "--move", "B", "10", "--json",
    ]));
    let figures = &moved["figures"];
    assert_eq!(
        json!([figures["barred"], figures["required"], figures["reseated"]]),
        json!([0, 3, 1])
    );
    let [was, now] = [&before, figures].map(|figures| figures["cost"].as_i64().unwrap());
    assert_eq!(moved["price"]["cost"], now - was);
    assert_eq!(report(server.run(&["publish", "t", "--json"]))["forced_violations"], 0);
}
