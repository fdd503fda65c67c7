//! What an import says when it cannot be sure.

use super::*;
use crate::support::{assert_messages, errors};

#[test]
fn an_unread_column_that_looks_as_if_it_matters_is_named_with_its_key() {
    for (header, cell, key) in [
        ("Extra", "TTh", "days"),
        ("Extra", "2:00 PM", "start"),
        ("Lab", "F 1:00-2:00 PM", "meetings"),
        ("Extra", "2027-09-13", "dates"),
        ("Rota", "\"1-5, 7\"", "weeks"),
        ("Weeks", "odd", "weeks"),
        ("Held in", "Oak 101", "room"),
        ("Led by", "\"Uno, Ana\"", "instructors"),
    ] {
        let export = format!("Course,Days,Time,{header}\nGEO 1,M,9-10AM,{cell}\n");
        assert_messages(
            doubts(&read(&export)),
            &[&format!("column `{header}`: …is not read, but looks like…`{key}`")],
        );
        let ignoring = import_text(&export, Some(&format!("ignore = [\"{header}\"]"))).unwrap();
        assert_messages(doubts(&ignoring), &[]);
    }
}

#[test]
fn columns_that_repeat_others_or_are_of_other_things_draw_no_warning() {
    let export = "Course,Subject,Days,Time,Start,End,Exam Date,Credits,Hours\nGEO 1,GEO,M,9-10AM,0900,1000,2027-12-13,1-3,4\n";
    assert_messages(doubts(&read(export)), &[]);
}

#[test]
fn numbers_with_no_subject_are_not_made_one_course() {
    let rows = "1010,Rocks,M 9-10AM,GEOL\n1010,Listening,T 9-10AM,MUSI\n";
    let import = read(&format!("Number,Title,Meetings,Rubric\n{rows}"));
    assert_eq!(courses(&import), ["1010", "1010 (2)"]);
    assert_messages(doubts(&import), &["column `Rubric`: …looks like subjects…`subject`"]);

    let import = read("Number,Title,Meetings\n1010,Rocks,M 9-10AM\n1010,Listening,T 9-10AM\n");
    assert_eq!(courses(&import), ["1010", "1010 (2)"]);
    assert_messages(doubts(&import), &["column `Number`: …have no subject"]);

    assert_eq!(courses(&read("Rubric,Number,Meetings\nGEOL,1010,M 9-10AM\n")), ["GEOL 1010"]);
}

#[test]
fn classes_are_not_merged_while_an_unread_column_might_part_them() {
    let export = |first, second| {
        format!("Course,Meetings,Room,Rota\nA 1,M 9-10AM,H 1,{first}\nB 2,M 9-10AM,H 1,{second}\n")
    };
    assert_eq!(courses(&read(&export("1-5", "7-11"))), ["A 1", "B 2"]);
    assert_eq!(courses(&read(&export("1-5", "1-5"))), ["A 1"]);
}

#[test]
fn classes_that_share_only_a_room_and_a_time_draw_a_warning() {
    let export = |half| {
        format!(
            "Course,Title,Staff,Meetings,Room,Half\nA 1,Rocks,Uno,M 9-10AM,H 1,early\nB 2,Songs,Dos,M 9-10AM,H 1,{half}\n"
        )
    };
    let (merged, parted) = (read(&export("early")), read(&export("late")));
    assert_eq!((courses(&merged).len(), courses(&parted).len()), (1, 2));
    assert_messages(doubts(&merged), &["row 3: `B 2` and `A 1` in row 2…are merged"]);
    assert_messages(doubts(&parted), &["row 3: `B 2` and `A 1` in row 2…are kept apart"]);
}

/// Six classes, with the rest of each row made from its number.
fn six(header: &str, rest: impl Fn(usize) -> String) -> Import {
    let rows = (1..=6).map(|number| format!("A {number},{}\n", rest(number))).join("");
    read(&format!("Course,{header}\n{rows}"))
}

#[test]
fn a_room_that_holds_a_large_share_of_all_classes_is_none() {
    let import = six("Meetings,Room", |number| format!("{} 9-10AM,Site 1", ["M", "T"][number % 2]));
    assert_eq!((import.catalogue.sections.len(), import.catalogue.rooms.len()), (6, 0));
    assert_messages(doubts(&import), &["`Site 1` holds 6 of the 6…`campus`"]);
}

#[test]
fn a_result_that_makes_no_sense_is_said_to() {
    for (header, rest, warning) in [
        (
            "Meetings,Room",
            (|n| format!("M 9-10AM,H {n} 09/06/2027")) as fn(usize) -> String,
            "the room `H 1 09/06/2027` has a date",
        ),
        (
            "Meetings,Room",
            |n| format!("M 9-10AM,Monday H {n}"),
            "the room `Monday H 1` has a date, a day",
        ),
        (
            "Meetings,Room",
            |n| format!("M 9:0{n}-10AM,H {}", n % 3),
            "6 of the 6 sections with a room share it",
        ),
        ("Meetings,Staff", |_| "M 9-10AM,Uno".into(), "5 of the 6 sections with an instructor"),
        (
            "Meetings,Room",
            |n| format!("M 9-10AM,H {}", n % 2),
            "6 meeting patterns are merged into 2",
        ),
        ("Meetings", |n| format!("M 0{n}:00-13:00"), "starts at 01:00, and 5 in all"),
    ] {
        assert_messages(doubts(&six(header, rest)), &[warning]);
    }
    let one_class = read(
        "Course,Sec,Title,Staff,Meetings\nA 1,1,Rocks,Uno,M 9-10AM\nA 1,1,Songs,Dos,T 9-10AM\n",
    );
    assert_messages(
        doubts(&one_class),
        &["differ in title and instructor are read as the one class `A 1-1`"],
    );
    let mixed = six("Title,Meetings", |n| format!("Rocks,M 9-10AM\nA {n},Songs,T 9-10AM"));
    assert_messages(doubts(&mixed), &["in 6 of the 6 courses…different titles"]);
}

#[test]
fn a_few_rows_that_cannot_be_read_are_set_aside_by_cause() {
    let sound = "A 1,M,9-10AM\n".repeat(5);
    let import = read(&format!(
        "Course,Days,Time\nA 2,MX,9-10AM\nA 3,T,1:00-2:00\nA 4,W,9-10AM,extra\nA 5,TX,9-10AM\nA 6,,9-10AM\n{sound}"
    ));
    assert_eq!(rows(&import).iter().filter(|row| row.ends_with("set aside unreadable")).count(), 5);
    assert_messages(
        doubts(&import),
        &[
            "row 2, column `Days`: 2 rows like this are set aside…`MX`",
            "row 3, column `Time`: …add AM or PM",
            "row 4: …more cells",
            "row 6, column `Days`: …a time but no days",
        ],
    );
}

#[test]
fn an_import_that_cannot_read_most_rows_fails_with_the_commonest_causes() {
    let export = "Course,Days,Time\nA 1,M,9-10AM\nA 2,M,9:00\nA 3,Q1,9-10AM\nA 4,Q2,9-10AM\nA 5,,TBA\nA 6,,TBA\n";
    assert_messages(
        errors(import_text(export, None)),
        &[
            "3 of the 4 rows with a time cannot be read",
            "row 3, column `Time`: `9:00` has no end",
            "row 4, column `Days`: `Q1` is not a set of days…(2 rows)",
        ],
    );
}

#[test]
fn a_start_alone_is_not_said_to_be_missing() {
    assert_messages(
        errors(import_text("Course,Day,Start\nA 1,M,9:00\n", None)),
        &["the end of a class; name `end` or `duration`"],
    );
}

#[test]
fn a_twelve_hour_clock_with_no_marks_is_read_by_daylight() {
    let import = read("Course,Days,Time\nA 1,M,9:00-9:50\nA 2,M,11:30-1:00\nA 3,M,6:00-8:50\n");
    let hours = import.catalogue.times.iter().map(|time| &time.time).sorted();
    assert_eq!(hours.collect_vec(), ["M 09:00-09:50", "M 11:30-13:00", "M 18:00-20:50"]);
    assert_messages(doubts(&import), &["are read as the afternoon"]);
}

#[test]
fn a_booking_of_no_course_does_not_join_the_class_above() {
    let import =
        read("Course,Title,Meetings\nA 1,Rocks,M 9-10AM\nA 2,Maps,M 9-10AM\n,Open day,W 9-10AM\n");
    assert_eq!(courses(&import), ["A 1", "A 2"]);
    assert_messages(doubts(&import), &["row 4, column `Course`: …no course"]);
}

#[test]
fn one_name_in_two_spellings_is_one() {
    let import = read(
        "Course,Sec,Meetings,Staff\nGEO 1,1,M 9-10AM,\"Uno, A.\"\ngeo1,2,T 9-10AM,\"UNO, A\"\n",
    );
    assert_eq!(sections(&import)[1], "GEO 1-2 | T 09:00-10:00 | online | Uno, A. | -");
}

#[test]
fn headings_and_totals_are_no_arranged_classes() {
    let import = read(
        "Course,Sec,Title,Meetings,Cap\nGEOLOGY\nGEO 1,,Rocks\nGEO 1,1,Rocks,M 9-10AM,30\nGEO 2,,Thesis\nTotal,,,,30\n",
    );
    assert_eq!(courses(&import), ["GEO 1", "GEO 2"]);
    assert_eq!(rows(&import)[4], "6 set aside a heading or a total");
}

#[test]
fn only_a_mark_such_as_tba_makes_a_room_none() {
    let import = read(
        "Course,Meetings,Room\nA 1,M 9-10AM,Oak – 1\nA 2,M 9-10AM,Staff House 2\nA 3,M 9-10AM,Oak TBA\n",
    );
    assert_eq!(
        import.catalogue.rooms.iter().map(|room| &room.room).collect_vec(),
        ["Oak – 1", "Staff House 2"]
    );
}

#[test]
fn a_cell_of_absurd_length_is_set_aside() {
    let import =
        read(&format!("Course,Meetings\nA 1,M 9-10AM\nA 2,{}\n", "M 1-2 ".repeat(100_000)));
    assert_messages(doubts(&import), &["row 3, column `Meetings`: …over 16 KiB"]);
}
