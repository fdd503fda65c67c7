//! CSV, JSON and workbooks.

use aula_explain::{Listed, Listing, Spot};
use aula_export::{Edition, Extract, Format};
use jiff::Timestamp;
use serde_json::{Value, json};

use crate::{autumn, class, listing, read};

fn file(listing: &Listing, format: Format) -> Vec<u8> {
    let edition = Edition { version: 1, published: Timestamp::UNIX_EPOCH };
    Extract::new(&autumn(), listing, None).file(format, edition).expect("the listing fits a file")
}

fn sample() -> Listing {
    listing([
        ("007", Listed { title: "=SUM(A1)".into(), ..class("MW 09:00-09:50 1-2") }),
        (
            "B",
            Listed { instructors: vec!["Ada".into(), "@Bo".into()], ..class("MS 09:00-09:50 3-4") },
        ),
        ("C", Listed { place: None, ..class("M 09:00-09:50") }),
    ])
}

#[test]
fn csv_has_a_row_for_each_section_and_no_formula() {
    let expected = "\
section,time,room,course,title,component,instructors,days,start,end,weeks,students,campus,first_date,last_date
007,MW 09:00-09:50 1-2,Hall,Art,'=SUM(A1),,Ada,MW,09:00,09:50,1-2,7,North,2027-10-27,2027-11-03
B,MS 09:00-09:50 3-4,Hall,Art,,,Ada;@Bo,MS,09:00,09:50,3-4,7,North,2027-11-08,2027-11-15
C,,,Art,,,Ada,,,,,7,,,
";
    assert_eq!(String::from_utf8(file(&sample(), Format::Csv)).unwrap(), expected);
}

#[test]
fn json_keeps_text_lists_and_numbers_apart() {
    let json: Value = serde_json::from_slice(&file(&sample(), Format::Json)).unwrap();
    let at = |pointer| json.pointer(pointer).cloned();
    let pointers = [
        "/format",
        "/term/last_day",
        "/sections/0/section",
        "/sections/0/title",
        "/sections/0/students",
        "/sections/1/instructors",
        "/sections/2/time",
    ];
    assert_eq!(
        json!(pointers.map(|pointer| at(pointer).unwrap())),
        json!([1, "2027-11-18", "007", "=SUM(A1)", 7, ["Ada", "@Bo"], null])
    );
}

#[test]
fn a_workbook_has_the_list_and_both_grids() {
    let sheets: Value = read("term.xlsx", file(&sample(), Format::Xlsx));
    let first = &sheets["Sections"][1];
    assert_eq!(json!([first[0], first[4], first[11]]), json!(["007", "=SUM(A1)", 7]));

    let (a, b) = ("007\n=SUM(A1)\nAda\nweeks 1-2", "B\nAda, @Bo\nweeks 3-4");
    let rooms = json!([
        ["room", "hours", "Mon", "Tue", "Wed", "Thu", "Fri", "Sat"],
        ["Hall", "09:00-09:50", format!("{a}\n\n{b}"), null, a, null, null, b],
    ]);
    assert_eq!(sheets["Rooms"], rooms);
    let b = "B\nHall\nweeks 3-4";
    assert_eq!(
        sheets["Instructors"][1],
        json!(["@Bo", "09:00-09:50", b, null, null, null, null, b])
    );
}

#[test]
fn a_workbook_takes_an_endless_title_and_an_empty_timetable() {
    let long = listing([("A", Listed { title: "é".repeat(40_000), ..class("M 09:00-09:50") })]);
    for (listing, rows) in [(long, 2), (Listing::default(), 1)] {
        let sheets: Value = read("term.xlsx", file(&listing, Format::Xlsx));
        assert_eq!(sheets["Rooms"].as_array().unwrap().len(), rows);
    }
}

#[test]
fn an_arranged_section_is_listed_as_that_and_is_in_no_grid_or_calendar() {
    let place = Spot { time: "arranged".into(), room: "online".into(), ..Spot::default() };
    let thesis = listing([("T", Listed { place: Some(place), ..class("M 09:00-09:50") })]);
    let text = |format| String::from_utf8(file(&thesis, format)).unwrap();
    assert!(text(Format::Csv).ends_with("\nT,arranged,online,Art,,,Ada,,,,,7,,,\n"));
    assert!(!text(Format::Ics).contains("VEVENT"));
    let sheets: Value = read("term.xlsx", file(&thesis, Format::Xlsx));
    assert_eq!(["Rooms", "Instructors"].map(|it| sheets[it].as_array().unwrap().len()), [1, 1]);
}
