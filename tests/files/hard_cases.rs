//! Terms that have broken other timetabling tools.

use crate::support::{Desk, table, times};

#[test]
fn an_instructor_who_ranks_nothing_and_a_course_with_no_votes_are_placed() {
    let desk = Desk::with_term(&[
        ("times", &times(3)),
        ("rooms", "room\nr\n"),
        ("sections", "course,instructors\nusual,keen\nunranked,silent\nunwanted,keen\n"),
        ("rankings", "instructor,time,rank\nkeen,t0,1\n"),
        ("ballots", "student,course,time\ns,usual,t0\ns,unranked,t1\n"),
    ]);
    for summary in desk.solve_in_every_mode(0) {
        assert_eq!(
            (summary["sections"].as_u64(), summary["unplaced"].as_u64()),
            (Some(3), Some(0))
        );
    }
}

#[test]
fn a_room_with_no_seats_holds_nobody() {
    let desk = Desk::with_term(&[
        ("times", &times(1)),
        ("rooms", "room,capacity\ncupboard,0\nhall,10\n"),
        ("sections", "course,limit\na,5\nb,5\n"),
    ]);
    for summary in desk.solve_in_every_mode(3) {
        assert_eq!(summary["unplaced"], 1);
    }
    assert!(!desk.read("out/timetable.csv").contains("cupboard"));
}

#[test]
fn eight_sections_for_six_places_leave_two_unplaced_with_their_students() {
    let desk = Desk::with_term(&[
        ("times", &times(3)),
        ("rooms", "room\nr1\nr2\n"),
        ("sections", &table("course", 8, |n| format!("c{n}"))),
        ("ballots", &table("student,course,time", 8, |n| format!("s{n},c{n},t0"))),
    ]);
    for summary in desk.solve_in_every_mode(3) {
        assert_eq!(summary["unplaced"], 2);
        assert_eq!(summary["unplaced_sections"][1]["reason"], "no_place_left");
    }
    assert_eq!(
        desk.read("out/timetable.csv").lines().filter(|row| row.get(2..5) == Some(",,,")).count(),
        2
    );
    assert_eq!(desk.read("out/enrolments.csv").lines().count(), 9);
    assert!(
        desk.run("solve term --out out --mode matching", 3)
            .stdout
            .contains("6 held by other sections")
    );
}

#[test]
fn five_thousand_sections_with_identical_rankings_are_placed() {
    let desk = Desk::with_term(&[
        ("times", &times(10)),
        ("rooms", &table("room", 500, |n| format!("r{n}"))),
        ("sections", &table("course,instructors", 5000, |n| format!("c{n},p{n}"))),
        (
            "rankings",
            &table("instructor,time,rank", 50_000, |n| {
                format!("p{},t{},{}", n / 10, n % 10, n % 10 + 1)
            }),
        ),
    ]);
    let summary = desk.json("solve term --out out --mode matching", 0);
    assert_eq!([&summary["unplaced"], &summary["blocking"], &summary["rank"]], [0, 0, 500 * 45]);
}

#[test]
fn one_room_and_hour_serves_both_halves_of_the_term() {
    let desk = Desk::with_term(&[
        (
            "times",
            "time,days,start,end,weeks\nfirst,M,09:00,10:00,1-7\nsecond,M,09:00,10:00,8-14\n",
        ),
        ("rooms", "room\nr\n"),
        ("sections", "course,instructors\na,p\nb,p\n"),
        ("ballots", "student,course,time\ns,a,first\ns,b,second\n"),
    ]);
    for summary in desk.solve_in_every_mode(0) {
        assert_eq!([&summary["unplaced"], &summary["clash"]], [0, 0]);
    }
}

#[test]
fn a_student_who_names_two_cross_listed_codes_counts_once() {
    let ballot =
        |n: usize| if n < 30 { format!("s{n},CS 1,t0") } else { format!("s{},MATH 1,t0", n - 1) };
    let desk = Desk::with_term(&[
        ("times", &times(1)),
        ("rooms", "room,capacity\nr,59\n"),
        ("sections", "course,listed_as\nCS 1,MATH 1\n"),
        ("ballots", &table("student,course,time", 60, ballot)),
    ]);
    desk.run("tally term --out out", 0);
    assert_eq!(desk.read("out/delta.csv"), "course,time,votes\nCS 1,t0,59\n");
    assert_eq!(desk.read("out/theta.csv"), "course,other,students\n");
    desk.solve_in_every_mode(0);
    assert_eq!(desk.read("out/enrolments.csv").lines().count(), 1 + 59);
}

#[test]
fn ten_minutes_to_a_campus_half_an_hour_away_is_a_clash() {
    let desk = Desk::with_term(&[
        ("times", "time,days,start,end\nnine,M,09:00,09:50\nten,M,10:00,10:50\n"),
        ("rooms", "room,campus\nn,North\ns,South\n"),
        ("sections", "course,time,room\na,nine,n\nb,ten,s\n"),
        ("ballots", "student,course,time\ns,a,\ns,b,\n"),
    ]);
    for (minutes, clashes) in [(30, 1), (10, 0)] {
        desk.write("term/travel.csv", &format!("from,to,minutes\nSouth,North,{minutes}\n"));
        for summary in desk.solve_in_every_mode(0) {
            assert_eq!(summary["clash"], clashes);
        }
    }
}
