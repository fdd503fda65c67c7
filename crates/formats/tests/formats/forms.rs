//! Ballots from what people have: last year's enrolments, and the answers to a form.

use itertools::Itertools;

use crate::support::{Files, SETTINGS, assert_messages};

fn term(ballots: &str) -> Files {
    let sections = "course,section,listed_as\nCS 101,CS 101-1,\nART 1,,ARTS 1\nGEO 2,g,\n";
    Files::new().with("sections.csv", sections).with("ballots.csv", ballots)
}

/// Each entry as `student course time rank`, and then what it is an alternate to.
fn entries(files: Files) -> Vec<String> {
    let read = files.read();
    let of_ballot = |(student, ballot): (&str, aula_model::WrittenBallot)| {
        let entry = |entry: &aula_model::Entry| {
            let aula_model::BallotRow { course, time, rank } = entry.row;
            format!(
                "{student}|{course}|{time}|{rank}{}",
                entry.instead_of.iter().map(|course| format!("|{course}")).join("")
            )
        };
        ballot.entries.iter().map(entry).collect_vec()
    };
    read.written().flat_map(of_ballot).collect()
}

const VOTES: [&str; 3] = ["1|CS 101|early|1", "1|ART 1|late|1", "2|ART 1|early|1"];

#[test]
fn enrolments_name_courses_or_sections() {
    for enrolments in [
        "student,course\n1,CS 101\n1,GEO 2\n",
        "Student ID,Section\n1,CS 101-1\n1,g\n",
        "Student ID,Section\n1,CS 101-7\n1,GEO 2-A\n",
        "Email,Course,Section\n1,CS 101,01\n1,GEO 2,01\n",
    ] {
        assert_eq!(entries(term(enrolments)), ["1|CS 101||1", "1|GEO 2||1"], "{enrolments}");
    }
}

#[test]
fn every_choice_of_a_form_is_read() {
    for answers in [
        "ID,Start time,Completion time,Email,Name,Student ID,Course,Time,Course2,Time2\n\
         7,5/3/27 9:14:02,5/3/27 9:15:10,a@x.edu,A,1,CS 101,early,ART 1,late\n8,5/3/27 9:20:40,5/3/27 9:21:55,b@x.edu,B,2,ART 1,early,,\n",
        "student,First course,Second course,First time,Second time\n1,CS 101,ART 1,early,late\n2,ART 1,,early,\n",
        "What is your student number?,Which class?,When?,Another?,And when?\n1,CS 101 - Programs,early,\"ART 1 - Line, Tone\",late\n2,ART 1,early,None,\n",
        "Timestamp,Email Address,Student ID,Preferred time [CS 101],Preferred time [ART 1]\n\
         2027/05/03 9:14:02 AM GMT+1,a@x.edu,1,early,late\n2027/05/03 9:20:40 AM GMT+1,b@x.edu,2,,early\n",
        "ID,Email,CS 101,Times.ART 1\n7,1,early,late\n8,2,Not taking,early\n",
        "Username,Courses [early],Courses [late]\n1,CS 101,ART 1\n2,ART 1,\n",
    ] {
        assert_eq!(
            (entries(term(answers)), term(answers).warnings()),
            (VOTES.map(String::from).into(), vec![]),
            "{answers}"
        );
    }
}

#[test]
fn ticked_options_ranked_times_and_alternates() {
    let ticked = "Email,Courses,Backup course\nAna@X.edu,\"CS 101, ARTS 1\",GEO 2\n";
    assert_eq!(
        entries(term(ticked)),
        ["ana@x.edu|CS 101||1", "ana@x.edu|ARTS 1||1", "ana@x.edu|GEO 2||1|CS 101|ARTS 1"]
    );
    for ranked in [
        "student,course,time,time 2\n1,CS 101,late,early\n",
        "student,CS 101\n1,late;early;\n",
        "student,Best [CS 101],Next [CS 101]\n1,late,early\n",
    ] {
        assert_eq!(entries(term(ranked)), ["1|CS 101|late|1", "1|CS 101|early|2"], "{ranked}");
    }
    assert_eq!(entries(term("student,CS 101,ART 1\n1,Any time,no\n")), ["1|CS 101||1"]);
}

#[test]
fn the_last_answer_stands_wherever_it_is_in_the_file() {
    let grid = term(
        "Timestamp,Email,Time [CS 101],Time [ART 1]\n5/13/2027 1:00:05 PM,a@x.edu,,late\n\
         5/13/2027 1:00:04 PM,A@x.edu,early,\n5/13/2027 9:00:00 AM,a@x.edu,late,\n",
    );
    assert_eq!(entries(grid.clone()), ["a@x.edu|ART 1|late|1"]);
    assert_messages(grid.warnings(), &["last answer stands, in the place of 2 earlier answers"]);

    let one_course = "Timestamp,student,course,time\n2027-05-03 09:00,1,CS 101,late\n2027-05-03 09:01,1,ART 1,late\n2027-05-03 09:02,1,CS 101,early\n";
    assert_eq!(entries(term(one_course)), ["1|ART 1|late|1", "1|CS 101|early|1"]);
}

#[test]
fn a_fault_in_an_answer_names_the_forms_own_column() {
    assert_messages(
        term("Email,Course,Time,Course2,Time2\na,CS 101,early,ART 1,noon\nanonymous,CS 101,,,\n")
            .errors(),
        &["row 2, column `Time2`: …`noon`", "row 3, column `Email`: the answer names no student"],
    );
    assert_messages(
        term("Email,Time [CS 101],Time [OLD 9]\na,early,late\n").errors(),
        &["column `Time [OLD 9]`: …`OLD 9`"],
    );
    assert_messages(
        term("Email,CS 101,Remarks\na,early,Thanks\n").warnings(),
        &["not read: `Remarks`"],
    );
}

#[test]
fn courses_that_are_gone_are_passed_over_on_request_and_counted() {
    let ballots = "student,course,instead_of\n1,CS 101,\n1,OLD 9,\n1,GEO 2,CS 101;OLD 9\n2,OLD 9,\n2,GEO 2,OLD 9\n";
    assert!(
        term(ballots).errors().iter().any(|error| error.contains("`skip_unknown_courses = true`"))
    );

    let skipping = |ballots| {
        term(ballots).with(
            "term.toml",
            format!("{SETTINGS}objective = \"week\"\nskip_unknown_courses = true\n"),
        )
    };
    assert_eq!(entries(skipping(ballots)), ["1|CS 101||1", "1|GEO 2||1|CS 101"]);
    assert_messages(
        skipping(ballots).warnings(),
        &["3 rows for 1 course that the term lacks are passed over: `OLD 9`"],
    );
    let slip = skipping("student,course\n1,cs101\n").errors();
    assert!(slip[0].ends_with("did you mean `CS 101`?"), "{slip:?}");
}

#[test]
fn a_table_that_is_not_read_is_named_unless_aula_wrote_it() {
    let with = |names: &[&str]| {
        names
            .iter()
            .fold(Files::new(), |files, name| files.with(name, "student,course\n"))
            .warnings()
    };
    assert_messages(
        with(&["enrolments.csv", "notes.txt", "~$lock.xlsx"]),
        &["enrolments.csv: this is not read…name it `ballots.csv`"],
    );
    assert_messages(
        with(&["ballots.csv", "Fees.tsv", "travel.xls"]),
        &["Fees.tsv: this is not read", "travel.xls: …save it as xlsx"],
    );
    assert_messages(with(&["timetable.csv", "enrolments.csv", "delta.csv", "theta.csv"]), &[]);
}
