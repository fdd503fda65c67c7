//! A score's rows say what matters in its term, and no more.

use aula_explain::wording::{Row, score, shared_score};
use aula_model::Score;
use itertools::Itertools;

use crate::written::{Written, seated};

fn lines(rows: &[Row]) -> Vec<String> {
    rows.iter().map(|row| format!("{}: {}", row.label, row.values.iter().join(" | "))).collect()
}

/// Both students voted for ten o'clock, when `A2` meets, and only one of them sits there.
fn college() -> Written {
    Written::week("M 09:00-09:50, M 10:00-10:50")
        .table("rooms", "room\nHall")
        .table("sections", "course,section,limit\nA,A1,1\nA,A2,1")
        .table("ballots", "student,course,time,required\nx,A,M10,yes\ny,A,M10,")
        .table("busy", "student,days,start,end,soft\ny,M,08:00,10:00,yes")
}

#[test]
fn it_leads_with_how_students_fare_and_counts_only_votes_that_got_a_seat() {
    let tallied = college().tallied();
    let timetable = seated(&tallied, "A1 M9 Hall: y; A2 M10 Hall: x");
    let new = Score::new(&tallied, &timetable);
    let expected = [
        "Students with every course: 2 (100.0%)",
        "Required courses missed: 0",
        "Students with no class in hours that they avoid: 1 (50.0%)",
        "Waiting a week: 0 min",
        "Votes that got a seat at their time: 1 (50.0%)",
        "Sections unplaced: 0",
        "Requests without a seat: 0",
        "Seats in hours to avoid: 1",
        "Wishes not met: 1",
        "Days on campus a week: 2",
        "Cost: 17",
    ];
    assert_eq!(lines(&score(&[&new], Some(&tallied))), expected);

    let beside_old = lines(&score(&[&new, &Score::from(*new.figures())], None));
    assert_eq!(beside_old[0], "Students with every course: 2 (100.0%) | -");
    let honoured = "Votes for a time when the course meets: 2 (100.0%) | 2 (100.0%)";
    assert!(beside_old.iter().any(|line| line == honoured), "{beside_old:?}");
}

#[test]
fn the_worst_served_tenth_has_a_row_for_each_way_that_it_fares_badly() {
    let tallied = college().tallied();
    let timetable = seated(&tallied, "A1 M9 Hall: y; A2 M10 Hall:");
    let mut rows = lines(&score(&[&Score::new(&tallied, &timetable)], Some(&tallied)));
    rows.retain(|row| row.starts_with("Worst"));
    assert_eq!(rows, ["Worst-served tenth: courses missed: 1.0"]);
}

#[test]
fn what_is_shared_is_the_same_whatever_the_students_hours() {
    let shared = |written: Written| {
        let tallied = written.tallied();
        let timetable = seated(&tallied, "A1 M9 Hall: y; A2 M10 Hall: x");
        shared_score(&[&Score::new(&tallied, &timetable)], &tallied)
    };
    assert_eq!(shared(college()), shared(college().table("busy", "student")));
    assert_eq!(lines(&shared(college())).last().unwrap(), "Days on campus a week: 2");
}
