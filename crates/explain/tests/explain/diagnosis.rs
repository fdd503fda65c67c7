//! The usual faults of a catalogue, each named once with its fix.

use aula_explain::{clashing_courses, diagnose};
use aula_model::catalogue::{RoomRow, RuleRow, SectionRow};
use aula_model::samples::{catalogue, room, section, time};
use aula_model::{Catalogue, RuleKind, TalliedTerm};

use crate::{placed, tally};

const NINE: &str = "M 09:00-09:50";
const TEN: &str = "M 10:00-10:50";

fn two_times(rooms: Vec<RoomRow>, sections: Vec<SectionRow>) -> Catalogue {
    catalogue(vec![time(NINE), time(TEN)], rooms, sections)
}

fn findings(tallied: &TalliedTerm) -> Vec<String> {
    diagnose(tallied).impossible.iter().map(|it| format!("{it}; {}", it.fix())).collect()
}

#[test]
fn a_demand_beyond_the_largest_room() {
    let rooms = vec![RoomRow { capacity: Some(200), ..room("Hall") }];
    let tallied = tally(two_times(rooms, vec![section("Art", &[])]), &[(300, &[("Art", NINE)])]);
    let expected = "`Art` needs 300 seats, and the largest room that it could use, `Hall`, holds 200; \
                    split it into 2 sections, lower its limit to 200, or add a room for 300";
    assert_eq!(findings(&tallied), [expected]);
}

#[test]
fn an_instructor_with_three_sections_and_two_times_that_do_not_overlap() {
    let sections = ["A", "B", "C"].map(|course| section(course, &["Ada"]));
    let mut catalogue = two_times(["1", "2", "3"].map(room).into(), sections.into());
    catalogue.times.push(time("MW 09:30-10:20"));
    let expected = "the instructor `Ada` has 3 sections (`A`, `B` and `C`) and at most 2 times to keep \
                    them apart; open 1 more time to them, or give 1 of them to someone else";
    assert_eq!(findings(&tally(catalogue, &[])), [expected]);
}

#[test]
fn more_labs_than_the_laboratory_has_places() {
    let features = vec!["bench".to_owned()];
    let lab = |course| SectionRow { features: features.clone(), ..section(course, &[]) };
    let rooms = vec![room("Hall"), RoomRow { features: features.clone(), ..room("Lab") }];
    let sections = vec![section("Art", &[]), lab("A"), lab("B"), lab("C"), lab("D")];
    let expected = "4 sections (`A`, `B`, `C` and `D`) can use only `Lab`, with at most 2 places for \
                    them; add 2 places with another such room or time, or ease the needs of 2 of them";
    assert_eq!(findings(&tally(two_times(rooms, sections), &[])), [expected]);
}

#[test]
fn pins_that_collide() {
    let pinned =
        |course| SectionRow { time: NINE.into(), room: "Hall".into(), ..section(course, &[]) };
    let tallied = tally(two_times(vec![room("Hall")], vec![pinned("A"), pinned("B")]), &[]);
    let expected = "`A` and `B` collide as they are pinned, over the room `Hall`; change a pin, or \
                    give one of them another room";
    assert_eq!(findings(&tallied), [expected]);
}

#[test]
fn a_hard_rule_against_an_instructor() {
    let sections = vec![section("A", &["Ada"]), section("B", &["Ada"])];
    let mut catalogue = two_times(vec![room("Hall")], sections);
    catalogue.sections.iter_mut().for_each(|section| section.room = "online".into());
    let sections = vec!["A".into(), "B".into()];
    catalogue.rules = vec![RuleRow { rule: RuleKind::SameStart, sections, penalty: None }];
    let expected = "`A` and `B` collide wherever they meet, over the instructor `Ada` and the hard rule \
                    SameStart; give one of them another instructor, or give SameStart a penalty";
    assert_eq!(findings(&tally(catalogue, &[])), [expected]);
}

#[test]
fn one_hour_in_two_halves_of_the_term_is_two_places() {
    let times = vec![time("M 09:00-09:50 1-7"), time("M 09:00-09:50 8-14")];
    let sections = vec![section("A", &["Ada"]), section("B", &["Ada"])];
    assert_eq!(
        diagnose(&tally(catalogue(times, vec![room("Hall")], sections), &[])).impossible,
        []
    );
}

#[test]
fn the_votes_give_advice() {
    let sections = vec![SectionRow { limit: Some(4), ..section("Art", &[]) }, section("Law", &[])];
    let groups: [(usize, &[_]); 2] =
        [(7, &[("Art", NINE), ("Law", "")]), (3, &[("Art", ""), ("Law", NINE)])];
    let tallied = tally(two_times(vec![room("1"), room("2")], sections), &groups);
    let expected = "\
Too few seats:
  - `Art` has 4 seats for 10 requests; add 2 sections, or raise its limits by 6.
Likely to clash:
  - `Art` and `Law` share 10 students, and the votes put them at once, at `M 09:00-09:50`.
";
    assert_eq!(diagnose(&tallied).to_string(), expected);

    let clashing = clashing_courses(&tallied.term, &placed(&tallied, &[(NINE, "1"), (NINE, "2")]));
    assert_eq!(clashing.iter().map(|pair| pair.students).collect::<Vec<_>>(), [4]);
}
