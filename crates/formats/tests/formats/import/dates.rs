//! Dates and weeks.

use super::*;
use crate::support::{assert_messages, errors};

#[test]
fn dates_that_could_be_swapped_are_asked_about() {
    let export = "Course,Days,Time,Dates\nGEO 1,M,9-10AM,01/02/2028 - 05/06/2028\n";
    assert_messages(errors(import_text(export, None)), &["row 2, column `Dates`: …date_order"]);
    let first_day = |order| {
        import_text(export, Some(&format!("date_order = \"{order}\"")))
            .unwrap()
            .catalogue
            .settings
            .first_day
            .to_string()
    };
    assert_eq!([first_day("day-first"), first_day("month-first")], ["2028-02-01", "2028-01-02"]);
}

fn span(import: &Import) -> String {
    format!("{} {}", import.catalogue.settings.first_day, import.catalogue.settings.last_day)
}

#[test]
fn dates_in_every_notation() {
    for dates in [
        "2027-09-13 - 2027-12-06",
        "13/09/2027-06/12/2027",
        "09/13/27 to 12/06/27",
        "13.9.2027 – 6.12.2027",
        "13-SEP-2027 to 06-DEC-2027",
        "September 13, 2027 - December 6, 2027",
        "13 Sep-6 Dec 2027",
        "13 de septiembre de 2027 al 6 de diciembre de 2027",
        "Mon 2027-09-13 00:00:00 - Mon 2027-12-06 00:00:00",
        "20270913-20271206",
        "46643-46727",
    ] {
        let import = read(&format!("Course|Day|Time|Dates\nA 1|M|9-10AM|{dates}"));
        assert_eq!(span(&import), "2027-09-13 2027-12-06", "{dates}");
    }
}

#[test]
fn a_start_and_an_end_may_carry_their_date() {
    for (start, end) in [
        ("2027-09-14T09:00:00", "2027-09-14T10:30:00"),
        ("14/09/2027 9:00", "14/09/2027 10:30"),
        ("46644.375", "46644.4375"),
    ] {
        let import = read(&format!("Course,Start,End\nA 1,{start},{end}"));
        assert_eq!(
            (sections(&import), span(&import)),
            (vec!["A 1 | T 09:00-10:30 | online |  | -".into()], "2027-09-14 2027-09-14".into())
        );
    }
}

#[test]
fn dates_before_or_after_the_room_in_a_packed_cell() {
    let import = import("workday-dates.csv");
    assert_eq!(
        import.catalogue.rooms.iter().map(|room| &room.room).collect_vec(),
        ["ESB-Floor 1-Room 1013", "North Hall 116"]
    );
    assert_eq!(weeks(&import), ["1-9;11-13", ""]);
    assert_eq!(
        read("Course,Meetings\nA 1,M 9:00-9:50 Hall 2/14").catalogue.rooms[0].room,
        "Hall 2/14"
    );
}

#[test]
fn a_range_holds_only_the_meetings_within_it() {
    let import = read(
        "Course,Days,Time,Dates\nA 1,MWF,9-10AM,2027-09-06 to 2027-12-10\nA 2,MTWRF,9-10AM,2027-09-15 to 2027-09-16\n\
         A 3,F,9-10AM,2027-09-08 to 2027-10-19\nA 4,MTWRF,1-2PM,2027-09-16 to 2027-09-20\nA 5,M,9-10AM,2027-09-14\n",
    );
    let times = sections(&import)
        .iter()
        .filter_map(|row| Some(row.split(" | ").nth(1)?.to_owned()))
        .collect_vec();
    assert_eq!(
        times,
        [
            "MWF 09:00-10:00",
            "WR 09:00-10:00 weeks 2",
            "F 09:00-10:00 weeks 1-6",
            "M 13:00-14:00 weeks 3",
            "RF 13:00-14:00 weeks 2"
        ]
    );
    assert_messages(
        warnings(&import),
        &["row 6, column `Dates`: …none of its dates is on its days"],
    );
}

#[test]
fn a_room_that_is_handed_over_in_mid_week_is_not_double_booked() {
    let import = read(
        "Course,Days,Time,Dates,Room\nA 1,MW,9-10AM,2027-09-06 to 2027-10-19,H 1\nA 2,MW,9-10AM,2027-10-20 to 2027-12-08,H 1\n",
    );
    assert_eq!(weeks(&import), ["1-7", "8-14"]);
    assert!(import.inferred.iter().any(|each| each.id == "export row 3" && each.value == "8-14"));
}

#[test]
fn the_days_of_the_week_tell_the_year_even_across_new_year() {
    let import =
        read("Course,Days,Time,Dates\nA 1,T,9-10AM,11/20-01/15\nA 2,F,9-10AM,01/04-01/18\n");
    assert_eq!(
        (span(&import), weeks(&import)),
        ("2018-11-20 2019-01-18".into(), vec!["".into(), "7-9".into()])
    );
    assert!(import.to_check[0].contains("read in 2018"));
}

#[test]
fn with_no_year_to_tell_the_dates_are_asked_for_and_no_week_is_dropped() {
    let export = "Course,Days,Time,Dates\nA 1,M,9-10AM,09/04-12/10\nA 2,F,9-10AM,09/04-12/10\nA 3,T,9-10AM,09/11-09/25\nA 4,R,9-10AM,09/11-09/25\n";
    let import = read(export);
    assert_eq!(weeks(&import), ["", "", "2-4", "2-4"]);
    assert_messages(warnings(&import), &["placeholders…give `term_dates`"]);
    let told = import_text(export, Some("term_dates = \"2018-09-04 to 2018-12-10\"")).unwrap();
    assert_eq!(
        (&weeks(&told)[2..], told.warnings),
        (&["2-4".to_owned(), "2-3".into()][..], vec![])
    );
}

#[test]
fn weeks_are_fitted_to_the_dates_beside_them() {
    let import = read(
        "Course,Day,Time,Weeks,Dates\nA 1,M,9-10AM,\"19-21, 23\",2028-01-24 to 2028-02-21\nA 2,T,9-10AM,20-22,2028-02-01 to 2028-02-15\n",
    );
    assert_eq!(weeks(&import), ["1-3;5", "2-4"]);
}

#[test]
fn a_date_that_every_class_passes_over_is_a_holiday() {
    let row = |(course, day)| format!("A {course},1,2027-09-{day:02},9-10AM,H {course}\n");
    let rows = (1..=5).cartesian_product([6, 8, 15, 20, 22]).map(row).join("");
    let import = read(&format!("Course,Sec,Date,Time,Room\n{rows}"));
    assert_eq!(
        sections(&import)[..2],
        ["A 1-1 | MW 09:00-10:00 | H 1 |  | -", "A 2-1 | MW 09:00-10:00 | H 2 |  | -"]
    );
    assert_eq!(import.catalogue.settings.holidays, [jiff::civil::date(2027, 9, 13)]);
}

#[test]
fn a_term_that_is_too_long_names_the_rows_at_its_ends() {
    let export = "Course,Days,Time,Dates\nA 1,M,9-10AM,2027-09-06 to 2027-12-06\nA 2,M,9-10AM,2027-09-13 to 2072-12-06\n";
    assert_messages(
        errors(import_text(export, None)),
        &["from 2027-09-06 in row 2 to 2072-12-06 in row 3"],
    );
}
