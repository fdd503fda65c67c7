//! A reason names what is really in the way, and a fix is one that could help.

use aula_explain::{Advice, diagnose, explain};
use jiff::civil::date;

use crate::written::{Written, seated, verdict};

fn two_hours() -> Written {
    Written::new("M 09:00-09:50, M 10:00-10:50").table("rooms", "room\nHall")
}

#[test]
fn a_rule_or_an_instructor_is_blamed_before_the_room() {
    let by_rule = two_hours()
        .table("sections", "course\nA\nB")
        .table("rules", "rule,sections\nNotOverlap,A;B");
    let by_instructor = two_hours().table("sections", "course,instructors\nA,Ada\nB,Ada");
    for (written, expected) in [
        (by_rule, "Barred: it would break the hard rule NotOverlap among `A` and `B`"),
        (by_instructor, "Barred: `Ada` teaches `A` at `M9` in `Hall`"),
    ] {
        let tallied = written.tallied();
        assert_eq!(
            verdict(&tallied, &seated(&tallied, "A M9 Hall; B M10 Hall"), "B", "M9"),
            expected
        );
    }
}

#[test]
fn another_room_is_advised_only_where_it_could_help() {
    let fix = |rules: &str| {
        let pinned = two_hours().table("sections", "course,time\nA,M9\nB,M9");
        let written = pinned.table("rules", &format!("rule,sections{rules}"));
        diagnose(&written.tallied()).impossible[0].fix()
    };
    assert_eq!(fix(""), "change a pin, or give one of them another room");
    assert_eq!(fix("\nNotOverlap,A;B"), "change a pin, or give NotOverlap a penalty");
    assert_eq!(fix("\nSameRoom,A;B"), "change a pin, or give SameRoom a penalty");
}

#[test]
fn pins_collide_over_a_part_of_a_room_and_over_its_turnaround() {
    for (rooms, second) in [("Hall\nEast,Hall", "B,M9,East"), ("Hall,,30", "B,M10,Hall")] {
        let written = two_hours()
            .table("rooms", &format!("room,part_of,turnaround\n{rooms}"))
            .table("sections", &format!("course,time,room\nA,M9,Hall\n{second}"));
        let finding = diagnose(&written.tallied()).impossible.remove(0).to_string();
        assert_eq!(finding, "`A` and `B` collide as they are pinned, over the room `Hall`");
    }
}

#[test]
fn a_lab_that_is_pinned_on_its_lecture_cannot_be_attended() {
    let advice = |labs: &str| {
        let sections = format!("course,section,component,parent,time\nBio,L,lecture,,M9\n{labs}");
        let written = two_hours().table("rooms", "room\nHall\nLab").table("sections", &sections);
        diagnose(&written.tallied()).advice
    };
    let expected = "the course `Bio`, since `L` and `B1` clash wherever they meet; change a pin or a \
                    rule, or open another time to one of them";
    assert_eq!(advice("Bio,B1,lab,L,M9")[0].to_string(), expected);
    assert!(matches!(
        &advice("Bio,B1,lab,L,M9\nBio,B2,lab,L")[..],
        [Advice::Unattendable { sections, is_whole_course: false, .. }] if sections == &["B1"]
    ));
    assert_eq!(advice("Bio,B1,lab,L"), []);
}

#[test]
fn a_time_that_never_comes_is_named_as_that() {
    let tallied = Written::new("M 09:00-09:50 1, F 09:00-09:50")
        .edit(|tables| tables.catalogue.settings.first_day = date(2027, 9, 9))
        .table("rooms", "room\nHall")
        .table("sections", "course,time\nA,M9\nB")
        .tallied();
    let expected =
        "no time open to `A`, such as `M9`, comes between the term's first day and its last";
    assert_eq!(diagnose(&tallied).impossible[0].to_string(), expected);
    let expected = "Barred: the time never comes between the term's first day and its last";
    assert_eq!(verdict(&tallied, &seated(&tallied, "B F9 Hall"), "B", "M9"), expected);
}

#[test]
fn an_arranged_section_is_not_unplaced() {
    let tallied = two_hours()
        .table("sections", "course,instructors,time\nThesis,Ada,arranged\nA,Ada\nB,Ada")
        .table("ballots", "student,course,time\nx,Thesis,M9")
        .tallied();
    assert_eq!(diagnose(&tallied).impossible, []);
    let timetable = seated(&tallied, "Thesis: x; A M9 Hall; B M10 Hall");
    let expected = "`Thesis` meets at hours to be arranged.\n\
                    It has 1 student, is taught by `Ada`, and needs no room.\n";
    assert_eq!(explain(&tallied, &timetable, "Thesis").unwrap().to_string(), expected);
    let expected = "Barred: its hours are to be arranged, so it takes no time or room";
    assert_eq!(verdict(&tallied, &timetable, "Thesis", "M9"), expected);
}
