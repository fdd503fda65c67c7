//! `aula check`.

use crate::solve::PROBLEM;
use crate::support::{Desk, table, times};

fn two_courses() -> Desk {
    Desk::with_term(&[
        ("times", &times(2)),
        ("rooms", "room,capacity\nr,10\n"),
        ("sections", "course,limit\na,5\nb,5\n"),
        ("ballots", "student,course,time\ns,a,t0\ns,b,t1\n"),
    ])
}

#[test]
fn a_term_that_can_be_placed_passes_with_its_warnings() {
    let desk = two_courses();
    desk.write("term/rankings.csv", "instructor,time,rank\nOn Leave,t0,1\n");
    let run = desk.run("check term", 0);
    assert!(run.stdout.contains("Every section can be placed."));
    assert!(run.stderr.starts_with("warning: ") && run.stderr.contains("rankings.csv, row 2"));
}

#[test]
fn proved_impossible_is_kept_apart_from_not_found() {
    let desk = two_courses();
    desk.write("term/sections.csv", "course,limit\na,300\nb,5\n");
    assert_eq!(desk.json("check term", 3)["placeable"], "impossible");
    assert!(desk.run("check term", 3).stdout.contains("300"));

    // A ring of five cannot alternate between two times, though any part of it can.
    desk.write("term/rooms.csv", &table("room", 5, |n| format!("r{n}")));
    desk.write(
        "term/sections.csv",
        &table("course,instructors", 5, |n| format!("c{n},p{n};p{}", (n + 1) % 5)),
    );
    desk.write("term/ballots.csv", "student,course,time\n");
    assert_eq!(desk.json("check term", 3)["placeable"], "not_found");
}

#[test]
fn a_timetable_is_scored_with_its_violations() {
    let desk = two_courses();
    desk.write("mine/timetable.csv", "section,time,room\na,t0,r\nb,t0,r\n");
    let checked = desk.json("check term mine", 3);
    assert_eq!([&checked["clash"], &checked["vote"], &checked["cost"]], [1, 1, 11]);
    assert_eq!(
        checked["violations"],
        serde_json::json!(["the room `r` holds `a` and `b` at once"])
    );
    assert!(desk.run("check term mine", 3).stderr.contains("Aula seated the students"));

    desk.write("mine/timetable.csv", "section,time,room\na,t0,r\nb,t1,r\n");
    assert_eq!(desk.json("check term mine", 0)["cost"], 0);
    desk.write("mine/enrolments.csv", "student,section\ns,a\n");
    assert_eq!(desk.json("check term mine", 3)["unseated"], 1);
    desk.write("mine/timetable.csv", "section,time,room\na,t7,r\n");
    assert!(desk.run("check term mine", 2).stderr.contains("row 2, column `time`"));
}

#[test]
fn an_itc_solution_is_scored() {
    let desk = Desk::new();
    desk.write("p.xml", PROBLEM);
    desk.write(
        "s.xml",
        r#"<solution><class id="1" days="1000000" start="96" weeks="1"/></solution>"#,
    );
    assert_eq!(desk.json("check p.xml s.xml", 0)["cost"], 12);
    desk.write(
        "s.xml",
        r#"<solution><class id="1" days="0100000" start="96" weeks="1"/></solution>"#,
    );
    assert!(desk.run("check p.xml s.xml", 3).stdout.contains("not offered"));
    desk.run("solve p.xml --out out --mode stable", 2);
}

#[test]
fn check_says_what_each_policy_picks_and_where_seats_are_short() {
    let desk = Desk::with_term(&[
        ("times", &times(2)),
        ("rooms", "room\nr\n"),
        ("sections", "course,limit,level\na,1,first\nb,1,second\n"),
        ("policies", "name,where,start,end\nLate start,level=first,08:00,09:00\n"),
        ("ballots", "student,course\ns,a\nt,a\nu,a\n"),
    ]);
    assert!(
        desk.run("check term", 0).stdout.contains("`Late start` (row 2 of policies): 1 section")
    );
    assert_eq!(desk.json("check term", 0)["selections"][0]["sections"], 1);
    desk.run("solve term --out out --iterations 1000", 0);
    let said = desk.run("check term out", 0).stdout;
    assert!(said.contains("`a` has 2 unmet requests"), "{said}");
    let checked = desk.json("check term out", 0);
    assert!(checked["shortages"][0]["unmet"] == 2 && checked["lost"] == 2, "{checked}");
}
