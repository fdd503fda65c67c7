//! Every error is reported at once, where it is, and none is the echo of another.

use aula_model::BallotRow;

use crate::support::{Files, SETTINGS, assert_messages};

#[test]
fn errors_of_notation_and_of_meaning_come_together() {
    let files = Files::new()
        .with("term.toml", SETTINGS.replace("Lisbon", "Lisbn"))
        .with(
            "times.csv",
            "Times\n\ntime,days,Start Time,end\nearly,MW,soon,09:50\nlate,TR,14:00,13:00\n",
        )
        .with(
            "sections.csv",
            "course,title,limit,time\nCS 101,\"two\nlines\",many,early\nART 1,,5,erly\n",
        )
        .with("rules.csv", "rule,sections\nSameDay,CS 101;ART 2\n")
        .with(
            "ballots.csv",
            "student,course,time,rank\nb,CS 101,early,first\na,CS 102,late,1\n,ART 1,,\n",
        );
    assert_messages(
        files.errors(),
        &[
            "times.csv, row 4, column `Start Time`: `soon` is not a time of day",
            "times.csv, row 5, column `end`: 13:00 is not after the start",
            "sections.csv, row 2, column `limit`: `many` is not a whole number",
            "sections.csv, row 4, column `time`: …did you mean `early`?",
            "rules.csv, row 2, column `rule`: …did you mean `SameDays`?",
            "rules.csv, row 2, column `sections`: there is no section `ART 2`",
            "term.toml, line 2, `timezone`: …did you mean `Europe/Lisbon`?",
            "ballots.csv, row 2, column `rank`: `first`",
            "ballots.csv, row 3, column `course`: there is no course `CS 102`",
            "ballots.csv, row 4, column `student`: it is blank",
        ],
    );
}

#[test]
fn a_table_that_cannot_be_read_causes_no_errors_elsewhere() {
    let files = Files::new()
        .with("sections.csv", "course,time,room\nCS 101,early,007\n")
        .with("rankings.csv", "instructor,time,rank,course\nNg,early,1,CS 101\n")
        .with("ballots.csv", "student,course,time\ns,CS 101,early\n");
    for name in ["term.toml", "times.csv", "rooms.csv", "sections.csv"] {
        assert_messages(files.clone().without(name).errors(), &[&format!("`{name}` is missing")]);
        assert_messages(files.clone().with(name, "nonsense\n").errors(), &[name]);
    }
}

#[test]
fn wrong_dates_and_hours_cause_no_errors_in_weeks_and_ballots() {
    let files = Files::new()
        .with("term.toml", SETTINGS.replace("2027-12-10", "\"Christmas\""))
        .with("times.csv", "time,days,start,end,weeks\nearly,M,?,?,1-30\nlate,M,?,?,\n")
        .with("ballots.csv", "student,course,time\ns,CS 101,early\ns,ART 1,late\n");
    assert_messages(
        files.errors(),
        &["`last_day`", "row 2, column `start`…(and 1 more like it)", "row 2, column `end`"],
    );
}

#[test]
fn a_flood_in_one_file_does_not_bury_another() {
    let rooms: String = (0..500).map(|n| format!("r{n},x{n}\n")).collect();
    let files = Files::new()
        .with("rooms.csv", format!("room,capacity\n{rooms}"))
        .with("travel.csv", "from,to,minutes\na,b,\n");
    let last = files.errors().split_off(50);
    assert_messages(
        last,
        &["rooms.csv: 450 more are not shown", "travel.csv, row 2, column `minutes`"],
    );
}

#[test]
fn rows_are_kept_as_written_and_can_be_located() {
    let files = Files::new()
        .with("sections.csv", "course,listed_as\n\nCS 101,MATH 1\n")
        .with(
            "ballots.csv",
            "student,course,time,rank\nb,MATH 1,late,2\na,,early,\n\nb,CS 101,early,1\n",
        )
        .read();
    let row = |course, time, rank| BallotRow { course, time, rank };
    assert_eq!(
        files.written_ballots().collect::<Vec<_>>(),
        [
            ("a", vec![row("", "early", 1)]),
            ("b", vec![row("MATH 1", "late", 2), row("CS 101", "early", 1)]),
        ]
    );
    assert_eq!(
        files.locate_ballot("b", 1, "time").to_string(),
        "ballots.csv, row 5, column `time`"
    );
    assert_eq!(files.locate_ballot("a", 1, "time").to_string(), "ballots.csv");
}

#[test]
fn the_terms_own_warnings_are_located() {
    let files = Files::new().with("rankings.csv", "instructor,time,rank\nOn Leave,early,1\n");
    assert_messages(
        files.warnings(),
        &["rankings.csv, row 2, column `instructor`: no section has"],
    );
}

#[test]
fn a_fault_in_the_catalogue_makes_no_false_one_in_a_vote_for_a_lab() {
    let folder = tempfile::tempdir().unwrap();
    aula_formats::write_starter(folder.path()).unwrap();
    let write = |name, text: &str| std::fs::write(folder.path().join(name), text).unwrap();
    let sections = std::fs::read_to_string(folder.path().join("sections.csv")).unwrap();
    write("sections.csv", &sections.replace(",48,", ",lots,"));
    write("ballots.csv", "student,course,time\ns,BIO 101,MW 09:00\ns,BIO 101,F 09:00\n");
    let errors = aula_formats::read_term(folder.path()).map(drop).unwrap_err().to_string();
    assert!(errors.contains("lots") && !errors.contains("ballots.csv"), "{errors}");
}
