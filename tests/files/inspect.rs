//! `aula explain`, `diff` and `export`, run as a registrar would run them.

use std::fs;
use std::process::Command;

use serde_json::{Value, json};
use tempfile::TempDir;

/// A folder that holds a term, and in `before` its timetable: Law at nine, and Art at ten.
struct Desk(TempDir);

impl Desk {
    fn new() -> Self {
        let desk = Self(tempfile::tempdir().expect("there is a folder for temporary files"));
        let settings = "id = 'autumn'\ntimezone = 'Europe/Paris'\nfirst_day = 2027-09-06\nlast_day = 2027-12-10";
        desk.write("term/term.toml", settings);
        desk.write("term/times.csv", "time,days,start,end\nnine,M,09:00,09:50\nten,M,10:00,10:50");
        desk.write("term/rooms.csv", "room\nHall");
        desk.write("term/sections.csv", "course,instructors,listed_as\nArt,Ada,Design\nLaw,Lee,");
        desk.write("term/rankings.csv", "instructor,time,rank\nAda,nine,1\nLee,nine,1");
        desk.write(
            "term/ballots.csv",
            "student,course,time\n007,Art,nine\n008,Law,nine\n009,Law,nine",
        );
        desk.text("solve term --out before --mode matching");
        desk
    }

    fn write(&self, name: &str, text: &str) {
        let file = self.0.path().join(name);
        let written =
            file.parent().map_or(Ok(()), fs::create_dir_all).and_then(|()| fs::write(file, text));
        written.expect("the folder can be written to");
    }

    fn read(&self, name: &str) -> Option<Vec<u8>> {
        fs::read(self.0.path().join(name)).ok()
    }

    /// The standard output of a command that must end with `status`, or else its standard error.
    fn run(&self, args: &str, status: i32) -> String {
        let mut command = Command::new(env!("CARGO_BIN_EXE_aula"));
        let output =
            command.current_dir(&self.0).args(args.split(' ')).output().expect("aula runs");
        assert_eq!(output.status.code(), Some(status), "{output:?}");
        String::from_utf8_lossy(if status == 0 { &output.stdout } else { &output.stderr }).into()
    }

    fn text(&self, args: &str) -> String {
        self.run(args, 0)
    }

    fn json(&self, args: &str) -> Value {
        serde_json::from_str(&self.text(&format!("{args} --json"))).expect("the output is JSON")
    }
}

#[test]
fn explain_names_the_holder_and_both_vote_counts() {
    let text = Desk::new().text("explain term before Art");
    let reason = "`Hall` is held by `Law` (2 votes for `nine`), against this section's 1 vote.";
    assert!(text.starts_with("`Art` meets at `ten` in `Hall`") && text.contains(reason), "{text}");
}

#[test]
fn a_chain_costs_what_check_then_counts() {
    let desk = Desk::new();
    let explained = desk.json("explain term before Art --time nine");
    let chain = &explained["alternatives"][0]["verdict"]["chains"][0];
    let mut timetable = "section,time,room\n".to_owned();
    for step in chain["steps"].as_array().unwrap() {
        timetable +=
            &format!("{},{},{}\n", step["section"], step["to"]["time"], step["to"]["room"]);
    }
    desk.write("after/timetable.csv", &timetable);
    let cost = |folder| desk.json(&format!("check term {folder}"))["cost"].as_i64().unwrap();
    assert_eq!(chain["price"]["cost"], 1);
    assert_eq!(cost("after") - cost("before"), 1);

    // That folder gives no hours, instructors or enrolments, none of which is a change.
    assert!(desk.text("diff before after").contains("to `nine` in `Hall`, taught by `Ada`"));
    let changed = desk.json("diff before after");
    assert_eq!(
        changed["students"][0],
        json!({"student": "007", "left": [], "joined": [], "moved": ["Art"]})
    );
}

#[test]
fn diff_works_after_the_term_is_edited_in_place() {
    let desk = Desk::new();
    assert_eq!(desk.text("diff before before"), "The two timetables are the same.\n");
    desk.write("term/sections.csv", "course,instructors\nPop,Lee\nArt,Ada");
    desk.write("term/ballots.csv", "student,course,time\n007,Art,nine\n008,Pop,ten");
    desk.text("solve term --out after --mode matching");
    let expected = "\
1 section moved, 1 added, 1 removed.
This affects 2 instructors and 3 students: 2 reseated, 1 with a section that moved.
  `Art` moves from `ten` in `Hall` to `nine` in `Hall`, taught by `Ada`
  `Law` is removed
  `Pop` is added: `ten` in `Hall`

  `007` moves with `Art`
  `008` leaves `Law`; joins `Pop`
  `009` leaves `Law`
";
    assert_eq!(desk.text("diff before after --students"), expected);
}

#[test]
fn export_writes_the_format_and_the_subject_asked_for() {
    let desk = Desk::new();
    for (file, only, sections, start) in [
        ("a.ics", " --student 007", 1, "BEGIN:VCALENDAR\r\n"),
        ("new/b.XLSX", "", 2, "PK"),
        ("c.csv", " --course Design", 1, "section,time,room"),
        ("d.json", " --room Hall", 2, "{"),
        ("e.ics", " --instructor Lee", 1, "BEGIN:VCALENDAR\r\n"),
    ] {
        let wrote = desk.json(&format!("export term before --out {file}{only}"));
        assert_eq!(wrote, json!({ "file": file, "sections": sections }));
        assert!(desk.read(file).unwrap().starts_with(start.as_bytes()), "{file}");
    }
}

#[test]
fn a_slip_is_named_and_changes_no_file() {
    let desk = Desk::new();
    desk.write("kept.ics", "mine");
    for (args, message) in [
        ("explain term before art", "there is no section `art`; did you mean `Art`?"),
        ("explain term before Art --time noon", "there is no time `noon`"),
        ("explain term nowhere Art", "timetable.csv"),
        ("diff before nowhere", "timetable.csv"),
        ("export term before --out kept.ics --student 7", "did you mean `007`?"),
        ("export term before --out kept.ics --room Hal", "did you mean `Hall`?"),
        ("export term before --out kept.ics --room Hall --course Art", "cannot be used with"),
        ("export term before --out kept.pdf", "ends in .ics, .xlsx, .csv or .json"),
    ] {
        let error = desk.run(args, 2);
        assert!(error.contains(message), "{args}: {error}");
    }
    assert_eq!(desk.read("kept.ics").unwrap(), b"mine");
}
