//! The ways in which a row holds its class and its meetings.

use super::*;
use crate::support::assert_messages;

#[test]
fn a_course_may_be_any_text() {
    let import = import_text(
        "course,days,start,end,room\nAlgebra,MW,09:00,10:00,1\nAlgebra,F,09:00,10:00,1\n",
        None,
    )
    .unwrap();
    assert_eq!(
        sections(&import),
        ["Algebra | MW 09:00-10:00 | 1 |  | -", "Algebra (2) | F 09:00-10:00 | 1 |  | -"]
    );
}

#[test]
fn a_named_course_column_comes_before_one_that_only_looks_like_codes() {
    let import = import_text("Course,Days,Time,Sala\nAlgebra,MW,9-10AM,ECS 301\n", None).unwrap();
    assert_eq!(import.catalogue.sections[0].course, "Algebra");
}

#[test]
fn a_report_that_groups_sections_under_their_course() {
    let export = "Course,Section,Days,Time,Name,Fee\nA 1,01,M,9-10AM,\"Uno,Ana\",5\n,02,T,9-10AM,,5\n,,,,\"Dos,Bo\",\n";
    let import = import_text(export, None).unwrap();
    assert_eq!(
        sections(&import),
        [
            "A 1-01 | M 09:00-10:00 | online | Uno,Ana | -",
            "A 1-02 | T 09:00-10:00 | online | Dos,Bo | -"
        ]
    );
    assert_eq!(import.unread_columns, ["Fee"]);
    assert_messages(warnings(&import), &["placeholders", "row 3: …given the one above"]);
}

#[test]
fn further_meetings_in_columns_in_lines_and_in_lists() {
    for export in [
        "Course,Days 1,Time 1,Room 1,Days 2,Time 2,Room 2\nA 1,MW,9:00-9:50,H 1,F,13:00-15:50,L 2",
        "Course,Days,Time,Room,Days,Time,Room\nA 1,MW,9:00-9:50,H 1,F,13:00-15:50,L 2",
        "Course,Days,Start,End,Room\nA 1,\"MW\nF\",\"9:00\n13:00\",\"9:50\n15:50\",\"H 1\nL 2\"",
        "Course,Days,Start,End,Room\nA 1,\"MW, F\",\"9:00, 13:00\",\"9:50, 15:50\",\"H 1, L 2\"",
        "Course,Days,Time,Building,Room\nA 1,MW; F,9:00-9:50; 13:00-15:50,\"H, L\",\"1, 2\"",
        "Course,Meetings\nA 1,\"MW 9:00-9:50 H 1, F 13:00-15:50 L 2\"",
        "Course,Meetings\nA 1,\"H 1 | MW 9:00-9:50, L 2 | F 13:00-15:50\"",
        "Course,Meetings,Room\nA 1,\"9:00-9:50 Mon, Wed; 13:00-15:50 Fri\",\"M:H 1, W:H 1, F:L 2\"",
        "Course,Meetings\nA 1,\"MW\n9:00-9:50\nH 1\nF 13:00-15:50; L 2\"",
        "Course,Mon,Tue,Wed,Thu,Fri\nA 1,9:00-9:50 H 1,,9:00-9:50 H 1,,13:00-15:50 L 2",
        "Course,Days,Time,Room\nA 1,MW,9:00-9:50,H 1\n,F,13:00-15:50,L 2",
    ] {
        let import = read(export);
        assert_eq!(
            sections(&import),
            ["A 1 | MW 09:00-09:50 | H 1 |  | -", "A 1 (2) | F 13:00-15:50 | L 2 |  | -"],
            "{export}"
        );
        assert_eq!(
            (courses(&import)[1].as_str(), doubts(&import)),
            ("A 1 (meeting 2)", vec![]),
            "{export}"
        );
    }
}

#[test]
fn instructors_belong_to_a_meeting_only_if_their_columns_stand_with_its() {
    let people = |export| {
        read(export).catalogue.sections.iter().map(|row| row.instructors.join(";")).collect_vec()
    };
    assert_eq!(
        people("Course,Instructor1,Days1,Instructor2,Days2\nA 1,Uno,M 9-10AM,Dos,F 1-2PM"),
        ["Uno", "Dos"]
    );
    assert_eq!(
        people("Course,Instructor1,Instructor2,Days1,Days2\nA 1,Uno,Dos,M 9-10AM,F 1-2PM"),
        ["Uno;Dos"; 2]
    );
}

#[test]
fn columns_of_days_give_way_to_a_list_of_meetings() {
    let export = "Course,Days,Time,Mon,Tue,Wed,Thu,Fri\nA 1,\"M\nF\",\"9-10AM\n1-2PM\",M,,,,F\n";
    assert_eq!(
        sections(&read(export)),
        ["A 1 | M 09:00-10:00 | online |  | -", "A 1 (2) | F 13:00-14:00 | online |  | -"]
    );
}

#[test]
fn a_room_for_each_day_under_headers_that_are_run_together() {
    assert_eq!(
        sections(&import("rooms-by-day.csv")),
        [
            "CSE110-01 | U 08:00-09:20 | 09A-05C | Uno | -",
            "CSE110-01 (2) | T 08:00-09:20 | 10B-12C | Uno | -",
            "CSE111-01 | MW 11:00-12:20 | Hall A | Dos | -",
        ]
    );
}

#[test]
fn a_start_with_a_duration() {
    for duration in
        ["1:30", "01:30:00", "90", "90 min", "1.5", "1,5 h", "1.5 hrs", "1h30", "1 hr 30 mins"]
    {
        let import = read(&format!("Course;Day;Start;Duration\nA 1;M;13:00;{duration}"));
        assert_eq!(sections(&import), ["A 1 | M 13:00-14:30 | online |  | -"], "{duration}");
    }
}

#[test]
fn ditto_marks_and_whole_numbers_saved_with_a_point() {
    let export = "Subject,Number,Section,Title,Days,Start,End,Room\nGEO,110.0,1.0,Rocks,M,930.0,1020.0,2.10\n\
                  '','',2.0,Rocks Lab,W,〃,〃,2.0\n";
    let import = read(export);
    assert_eq!(
        sections(&import),
        ["GEO 110-1 | M 09:30-10:20 | 2.10 |  | -", "GEO 110-2 | W 09:30-10:20 | 2.0 |  | -"]
    );
    assert_eq!(courses(&import), ["GEO 110", "GEO 110 Lab"]);
}

#[test]
fn lists_of_people() {
    for (cell, people) in [
        ("Uno/Dos", "Uno;Dos"),
        ("Uno, A Dr,Dos, Prof B,Tres, CD Ms", "Uno, A Dr;Dos, Prof B;Tres, CD Ms"),
        ("Uno, Ana, Dos, Bo", "Uno, Ana;Dos, Bo"),
        ("Ana Uno & Bo Dos, Jr.", "Ana Uno;Bo Dos, Jr."),
        ("Ravi a/l Kumar / N/A", "Ravi a/l Kumar"),
        ("TBA, Dos", "Dos"),
    ] {
        let import = read(&format!("Course,Meetings,Staff\nA 1,M 9-10AM,\"{cell}\""));
        assert_eq!(import.catalogue.sections[0].instructors.join(";"), people);
    }
}

#[test]
fn codes_that_hold_the_course_and_its_section() {
    for (header, cell, course, section) in [
        ("Activity", "GEO/1010/01/W/02", "GEO/1010", "GEO/1010/01/W/02"),
        ("Section", "GEO1010-LEC-01", "GEO1010", "GEO1010-LEC-01"),
        ("Module,Activity", "GEO/1010/01,GEO/1010/01/W/02", "GEO/1010/01", "GEO/1010/01/W/02"),
        ("Sec Name", "GL-110-1", "GL-110", "GL-110-1"),
        ("Course", "GEO1-1101", "GEO1-1101", "GEO1-1101"),
        ("Course,Section", "ENG 101-A,02", "ENG 101-A", "ENG 101-A-02"),
        ("Subject,Course Code,Section", "ENG,101,D100", "ENG 101", "ENG 101-D100"),
    ] {
        let import = read(&format!("{header},Meetings\n{cell},M 9-10AM"));
        let row = &import.catalogue.sections[0];
        assert_eq!([&row.course, &row.section], [course, section]);
    }
}

#[test]
fn a_lecture_and_a_lab_under_one_label_are_one_class_unless_each_kind_counts_from_one() {
    let header = "Course,Section,Type,Meetings\nA 1,1,LEC,M 9-10AM\nA 1,1,LAB,T 9-11AM\nA 1,2,LAB,W 9-11AM\n";
    assert_eq!(courses(&read(header)), ["A 1 LEC", "A 1 LAB", "A 1 LAB"]);
    let import = read(&format!("{header}A 1,2,LEC,F 9-10AM\n"));
    let parents = import.catalogue.sections.iter().map(|row| &row.parent);
    assert_eq!(parents.collect_vec(), ["", "A 1-1", "", "A 1-2"]);
}

#[test]
fn a_row_for_each_enrolment_gives_the_demand() {
    let (folder, import) = (Folder::new(), import("enrolments.csv"));
    assert_eq!(
        sections(&import),
        ["GEO 101-1 | MW 09:00-09:50 | H 1 | Uno | 2", "ART 200-1 | F 13:00-15:50 | H 2 | Dos | 1"]
    );
    import.write(folder.path()).unwrap();
    assert_eq!(
        folder.text("ballots.csv"),
        "student,course\n001,ART 200\n001,GEO 101\n002,GEO 101\n"
    );

    let later = read("Student,Course,Meetings\n009,GEO 101,M 9-10AM\n");
    later.write(folder.path()).unwrap();
    assert_eq!(folder.text("ballots.csv"), "student,course\n009,GEO 101\n");
    let own = folder.write("ballots.csv", "student,course\n007,GEO 101\n");
    import.write(folder.path()).unwrap();
    assert!(
        crate::support::text(&own).contains("007")
            && folder.text("import/enrolments.csv").contains("002")
    );
}

#[test]
fn a_location_is_a_campus_if_it_holds_classes_at_once() {
    let export = |second| {
        format!(
            "Course,Meetings,Location,Staff\nA 1,M 9-10AM,Northside,Uno\nB 2,{second} 9-10AM,Northside,Dos\n"
        )
    };
    let shared = read(&export("M"));
    assert_eq!(
        sections(&shared),
        ["A 1 | M 09:00-10:00 | online | Uno | -", "B 2 | M 09:00-10:00 | online | Dos | -"]
    );
    assert_eq!(shared.catalogue.sections[0].campus, "Northside");
    assert!(shared.to_check[0].contains("`Location` is read as the campus"));
    assert_eq!(read(&export("T")).catalogue.rooms[0].room, "Northside");
}

#[test]
fn a_room_may_have_a_word_for_online_in_its_name() {
    let import = read(
        "Course,Meetings,Room\nA 1,M 9-10AM,Virtual Reality Lab 2\nA 2,M 9-10AM,Zoom Room 2\n",
    );
    assert_eq!(
        import.catalogue.rooms.iter().map(|room| &room.room).collect_vec(),
        ["Virtual Reality Lab 2"]
    );
}

#[test]
fn blocks_that_follow_one_another_are_one_meeting() {
    let import = read(
        "Course,Sec,Meetings\nA 1,1,M 09:11-09:50\nA 1,1,M 08:31-09:10\nA 1,1,M 10:00-10:40\n",
    );
    assert_eq!(
        sections(&import),
        ["A 1-1 | M 08:31-09:50 | online |  | -", "A 1-1 (2) | M 10:00-10:40 | online |  | -"]
    );
}

#[test]
fn each_listed_room_has_its_own_capacity() {
    let import =
        read("Course,Meetings,Room,Room Capacity\nA 1,M 9-10AM; F 9-10AM,H 1; H 2,36; 20\n");
    assert_eq!(
        import.catalogue.rooms.iter().map(|room| room.capacity).collect_vec(),
        [Some(36), Some(20)]
    );
}
