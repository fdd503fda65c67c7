//! Calendars, expanded into their occurrences.

use aula_explain::{Listed, Listing};
use aula_export::{Edition, Extract, Format, Subject};
use aula_model::catalogue::Settings;
use itertools::Itertools;
use jiff::Timestamp;
use jiff::civil::date;
use serde::Deserialize;

use crate::{autumn, class, listing, read};

#[derive(Debug, PartialEq, Deserialize)]
struct Occurrence {
    start: String,
    end: String,
    sequence: u32,
    uid: String,
    summary: String,
    location: String,
}

fn calendar(
    settings: &Settings,
    listing: &Listing,
    subject: Option<&Subject>,
    version: u32,
) -> String {
    let edition = Edition { version, published: Timestamp::UNIX_EPOCH };
    let file = Extract::new(settings, listing, subject).file(Format::Ics, edition);
    String::from_utf8(file.expect("the term has a time zone")).expect("a calendar is UTF-8")
}

fn expand(calendar: &str) -> Vec<Occurrence> {
    read("calendar.ics", calendar)
}

/// The starts of one class, which must be the same to a reader that does not know the zone's name.
fn starts(settings: &Settings, hours: &str) -> Vec<String> {
    let text = calendar(settings, &listing([("A", class(hours))]), None, 1);
    let occurrences = expand(&text);
    assert_eq!(expand(&text.replace(&settings.timezone, "Unheard of")), occurrences);
    occurrences.into_iter().map(|occurrence| occurrence.start).collect()
}

#[test]
fn half_past_nine_stays_half_past_nine_when_the_clocks_change() {
    let expected = ["2027-11-01T09:30-04:00", "2027-11-08T09:30-05:00", "2027-11-15T09:30-05:00"];
    assert_eq!(starts(&autumn(), "M 09:30-10:20"), expected);

    let (first_day, last_day) = (date(2027, 9, 27), date(2027, 11, 1));
    for (zone, before, after) in [
        ("Europe/Dublin", "+01:00", "+00:00"),
        ("Australia/Lord_Howe", "+10:30", "+11:00"),
        ("Asia/Kathmandu", "+05:45", "+05:45"),
    ] {
        let settings = Settings { timezone: zone.into(), first_day, last_day, ..autumn() };
        let expected = [format!("2027-09-27T09:30{before}"), format!("2027-11-01T09:30{after}")];
        assert_eq!(starts(&settings, "M 09:30-10:20 1;6"), expected);
    }
}

#[test]
fn the_evening_of_the_last_day_is_in_and_the_next_week_is_not() {
    let starts = starts(&autumn(), "RF 21:00-22:30");
    assert_eq!((starts.len(), starts[6].as_str()), (7, "2027-11-18T21:00-05:00"));
}

#[test]
fn holidays_and_off_weeks_are_left_out() {
    let settings = Settings { holidays: vec![date(2027, 10, 27), date(2027, 11, 10)], ..autumn() };
    let expected = ["2027-10-29", "2027-11-08", "2027-11-12", "2027-11-15", "2027-11-17"];
    let starts = starts(&settings, "MWF 09:30-10:20 1;3-4");
    assert_eq!(starts.iter().map(|start| &start[..10]).collect_vec(), expected);
}

#[test]
fn only_what_meets_is_an_event_and_it_may_end_at_midnight() {
    let unplaced = Listed { place: None, ..class("M 09:00-09:50") };
    let before_the_first_day = class("M 09:00-09:50 1");
    let listing =
        listing([("A", unplaced), ("B", before_the_first_day), ("C", class("U 23:00-24:00 1"))]);
    let only = expand(&calendar(&autumn(), &listing, None, 1)).into_iter().exactly_one().unwrap();
    assert_eq!([only.summary, only.end], ["C", "2027-11-01T00:00-04:00"]);
}

#[test]
fn an_event_keeps_its_id_across_versions_and_not_across_terms() {
    let event = |term: &str, section, hours, version| {
        let settings = Settings { id: term.into(), ..autumn() };
        expand(&calendar(&settings, &listing([(section, class(hours))]), None, version)).remove(0)
    };
    let (first, moved) =
        (event("a", "b/c", "M 09:00-09:50", 1), event("a", "b/c", "T 14:00-14:50", 2));
    assert_eq!(first.uid, moved.uid);
    assert_eq!([first.sequence, moved.sequence], [1, 2]);
    assert_ne!(first.uid, event("z", "b/c", "M 09:00-09:50", 1).uid);
    assert_ne!(first.uid, event("a/b", "c", "M 09:00-09:50", 1).uid);
}

#[test]
fn text_stays_text_on_lines_of_at_most_75_bytes() {
    let title = format!("a, b; c\\d\nEND:VEVENT\n{}", "Ré 数学 🎓 ".repeat(20));
    let listing = listing([("A", Listed { title: title.clone(), ..class("R 09:00-09:50 1") })]);
    let text = calendar(&autumn(), &listing, None, 1);
    assert!(text.split("\r\n").all(|line| line.len() <= 75 && !line.contains(['\r', '\n'])));
    let only = expand(&text).into_iter().exactly_one().unwrap();
    assert_eq!([only.summary, only.location], [format!("A {title}"), "Hall, North".into()]);
}

#[test]
fn each_subject_gets_its_own_sections() {
    let once = || class("R 09:00-09:50 1");
    let mut elsewhere = Listed { instructors: vec!["Bo".into(), "Ada".into()], ..once() };
    elsewhere.place.iter_mut().for_each(|place| place.room = "Lab".into());
    let law = Listed { course: "Law".into(), instructors: Vec::new(), ..once() };
    let mut listing = listing([("A", once()), ("B", elsewhere), ("C", law)]);
    listing.seats.insert("007".into(), vec!["C".into(), "B".into()]);
    for (subject, expected) in [
        (Subject::Student("007".into()), "BC"),
        (Subject::Student("7".into()), ""),
        (Subject::Instructor("Ada".into()), "AB"),
        (Subject::Room("Hall".into()), "AC"),
        (Subject::Course("Law".into()), "C"),
    ] {
        let occurrences = expand(&calendar(&autumn(), &listing, Some(&subject), 1));
        assert_eq!(occurrences.iter().map(|occurrence| &occurrence.summary).join(""), expected);
    }
}
