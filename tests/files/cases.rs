//! Small made-up terms whose right result any person could name, each solved under several seeds.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;

use serde_json::Value;

use crate::support::Desk;

const CASES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../tests/files/cases");
const SEEDS: u64 = 6;

struct Solved {
    summary: Value,
    /// Each section's time and room.
    places: BTreeMap<String, (String, String)>,
    /// Each a student and a section.
    seats: Vec<(String, String)>,
}

impl Solved {
    fn time(&self, section: &str) -> &str {
        &self.places[section].0
    }

    fn room(&self, section: &str) -> &str {
        &self.places[section].1
    }

    fn times(&self) -> BTreeSet<&str> {
        self.places.values().map(|(time, _)| time.as_str()).collect()
    }

    fn students(&self, section: &str) -> Vec<&str> {
        let seats = self.seats.iter().filter(|(_, held)| held == section);
        seats.map(|(student, _)| student.as_str()).collect()
    }

    fn figure(&self, key: &str) -> u64 {
        self.summary[key].as_u64().expect("the summary has the figure")
    }
}

/// A desk with the case in the folder `term`.
fn desk(case: &str) -> Desk {
    let desk = Desk::new();
    for file in fs::read_dir(format!("{CASES}/{case}")).expect("the case is there").flatten() {
        let text = fs::read_to_string(file.path()).expect("the case is text");
        desk.write(&format!("term/{}", file.file_name().display()), &text);
    }
    desk
}

/// Solves a case with the default budget under each seed, and has `check` agree.
fn solve(case: &str, status: i32) -> Vec<Solved> {
    let desk = desk(case);
    let rows = |file| {
        let cells = |line: &str| line.split(',').map(str::to_owned).collect::<Vec<_>>();
        desk.read(file).lines().skip(1).map(cells).collect::<Vec<_>>().into_iter()
    };
    let solve = |seed| {
        let summary = desk.json(&format!("solve term --out out --seed {seed}"), status);
        let checked = desk.json("check term out", status);
        assert_eq!(
            (&checked["violations"], &checked["cost"]),
            (&serde_json::json!([]), &summary["cost"])
        );
        let places =
            rows("out/timetable.csv").map(|row| (row[0].clone(), (row[1].clone(), row[2].clone())));
        let seats = rows("out/enrolments.csv").map(|row| (row[0].clone(), row[1].clone()));
        Solved { summary, places: places.collect(), seats: seats.collect() }
    };
    (0..SEEDS).map(solve).collect()
}

#[test]
fn nobody_sits_in_an_unplaced_section_while_its_sibling_has_room() {
    for solved in solve("unplaced-sibling", 3) {
        assert_eq!((solved.time("A2"), solved.students("A1").len()), ("", 30));
    }
}

#[test]
fn each_student_sits_on_the_day_that_they_voted_for() {
    for solved in solve("own-vote", 0) {
        assert_eq!(solved.students("Mon"), ["m1", "m2", "m3", "m4", "m5", "m6"]);
        assert_eq!((solved.figure("votes_seated"), solved.figure("wish")), (12, 0));
    }
}

#[test]
fn with_no_votes_sections_are_spread_over_the_week() {
    for solved in solve("no-votes", 0) {
        for day in ["M", "T", "W", "R", "F"] {
            assert_eq!(solved.places.values().filter(|(time, _)| time.starts_with(day)).count(), 3);
        }
        assert_eq!(solved.figure("ranked_sections"), 0);
    }
}

#[test]
fn siblings_meet_apart_and_fill_evenly() {
    for solved in solve("even-sections", 0) {
        assert_eq!(solved.times().len(), 3);
        assert_eq!(["A1", "A2", "A3"].map(|section| solved.students(section).len()), [11; 3]);
    }
}

#[test]
fn a_class_takes_the_room_that_fits_it() {
    for solved in solve("plain-room", 0) {
        assert_eq!([solved.room("Poetry"), solved.room("Chem")], ["Class", "Wet lab"]);
    }
    for solved in solve("huge-hall", 0) {
        assert_eq!([solved.room("A"), solved.room("B")], ["Seminar"; 2]);
    }
}

#[test]
fn turned_away_requests_are_shared_out() {
    for solved in solve("fair-lottery", 0) {
        for student in ["s1", "s2", "s3", "s4", "s5", "s6"] {
            assert_eq!(solved.seats.iter().filter(|(who, _)| who == student).count(), 2);
        }
    }
}

#[test]
fn a_lecture_with_no_recitation_beneath_it_needs_none() {
    for solved in solve("lecture-without-lab", 0) {
        assert_eq!(
            ["Small", "Large", "Rec"].map(|section| solved.students(section).len()),
            [3, 6, 6]
        );
    }
}

#[test]
fn no_section_takes_a_time_that_never_comes() {
    let warnings = desk("time-that-never-comes").run("check term", 0).stderr;
    assert!(warnings.contains("`Week 1` never meets"), "{warnings}");
    for solved in solve("time-that-never-comes", 0) {
        assert_eq!(solved.time("A"), "Week 2");
    }
}

#[test]
fn sections_follow_their_own_students_votes() {
    for solved in solve("sections-follow-votes", 0) {
        assert_eq!((solved.times().len(), solved.figure("wish")), (4, 1));
    }
}

#[test]
fn required_courses_are_kept_apart_first() {
    for solved in solve("required-first", 0) {
        assert_ne!(solved.time("A"), solved.time("B"));
        assert_eq!((solved.figure("required"), solved.figure("clash")), (0, 0));
    }
}

#[test]
fn a_student_who_is_turned_away_gets_an_alternate() {
    for solved in solve("alternates", 0) {
        assert_eq!(["French", "Spanish"].map(|section| solved.students(section).len()), [1, 1]);
        assert_ne!(solved.students("French"), solved.students("Spanish"));
    }
}

#[test]
fn a_class_avoids_what_keeps_its_students_away() {
    for solved in solve("works-on-fridays", 0) {
        assert_eq!((solved.time("A"), solved.figure("unseated")), ("M09", 0));
    }
    for solved in solve("step-free", 0) {
        assert_eq!((solved.room("A"), solved.figure("unseated")), ("Ground", 0));
    }
    for solved in solve("student-who-teaches", 0) {
        assert_eq!((solved.time("Seminar"), solved.figure("unseated")), ("M10", 0));
    }
}

#[test]
fn a_day_has_no_long_wait_and_leaves_time_for_lunch() {
    for solved in solve("long-gap", 0) {
        assert!(["M09", "M10"].contains(&solved.time("B")));
    }
    for solved in solve("lunch", 0) {
        assert_ne!(solved.times(), BTreeSet::from(["Early", "Mid"]));
        assert_eq!((solved.figure("lunch"), solved.figure("unseated")), (0, 0));
    }
}

#[test]
fn reserved_seats_go_to_those_that_they_are_kept_for() {
    for solved in solve("reserved-seats", 0) {
        let seated = solved.students("A");
        assert_eq!((&seated[..2], seated.len()), (&["major1", "major2"][..], 3));
    }
}

#[test]
fn one_ballot_stands_for_its_entrants() {
    for solved in solve("new-entrants", 0) {
        assert_eq!(solved.students("A"), Vec::from_iter((1..=5).map(|n| format!("Entrants #{n}"))));
        assert_eq!((solved.students("B").len(), solved.times().len()), (5, 2));
    }
}

#[test]
fn policies_keep_and_prefer_rooms() {
    for solved in solve("department-room", 0) {
        assert_eq!([solved.room("Poetry"), solved.room("Chem")], ["Hall", "Lab"]);
    }
    for solved in solve("home-building", 0) {
        assert_eq!(solved.places.values().filter(|(_, room)| room == "Oak 1").count(), 2);
    }
}

#[test]
fn each_department_gets_its_share_of_prime_time() {
    for solved in solve("prime-time", 0) {
        for [first, second] in [["A1", "A2"], ["B1", "B2"]] {
            assert_ne!(solved.time(first), solved.time(second));
        }
    }
}

#[test]
fn a_rule_holds_for_each_instructor() {
    for solved in solve("teaching-in-a-row", 0) {
        for sections in [["P0", "P1", "P2"], ["Q0", "Q1", "Q2"]] {
            assert!(sections.iter().any(|section| solved.time(section) == "M15"));
        }
    }
}

#[test]
fn rooms_keep_their_parts_and_their_turnaround() {
    for solved in solve("divisible-hall", 0) {
        assert_eq!(solved.time("A"), solved.time("B"));
        assert_ne!(solved.time("A"), solved.time("Big"));
    }
    for solved in solve("turnaround", 0) {
        assert_ne!(solved.room("A"), solved.room("B"));
    }
}

#[test]
fn an_arranged_section_has_students_and_no_place() {
    for solved in solve("arranged-hours", 0) {
        assert_eq!((solved.time("Thesis"), solved.room("Thesis")), ("arranged", "online"));
        assert_eq!((solved.students("Thesis").len(), solved.figure("unplaced")), (3, 0));
    }
}
