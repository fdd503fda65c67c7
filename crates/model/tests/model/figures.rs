//! The figures of timetables that can be counted by hand.

use aula_model::catalogue::{RuleRow, SectionRow, TravelRow};
use aula_model::samples::{section, time};
use aula_model::{Catalogue, Figures, ONLINE, RuleKind, WorstServed};

use crate::{ELEVEN, NINE, TEN, catalogue, ranking, tallied, timetable};

#[test]
fn every_figure_of_a_small_timetable() {
    let mut catalogue =
        catalogue(vec![section("a", &["p"]), section("b", &[]), section("c", &["p"])]);
    catalogue.rankings = vec![ranking("p", ELEVEN, 1, ""), ranking("p", TEN, 2, "")];
    let sections = vec!["a".into(), "b".into(), "c".into()];
    catalogue.rules.push(RuleRow { rule: RuleKind::SameRoom, sections, penalty: Some(7) });
    let votes = [("a", NINE, 1), ("a", TEN, 5), ("b", NINE, 2), ("c", TEN, 3)];
    let term = tallied(catalogue, &votes, &[&["a", "b", "c"], &["a", "b"]]);
    let places = [(NINE, "r1"), (NINE, "r2"), ("", "")];
    let figures = Figures::new(&term, &timetable(&term.term, &places, &[&["a", "b", "c"], &["a"]]));
    let expected = Figures {
        unplaced: 1,
        unseated: 1,
        clash: 1,
        vote: 4,
        rank: 2,
        rule: 7,
        cost: 10 + 4 + 5 * 2 + 7,
        // Both `a` and `c` could take either later time.
        blocking: 4,
        sections: 3,
        first_choice: 1,
        students: 2,
        students_without_clash: 1,
        worst_served: WorstServed { clashes: 1, students: 1 },
        votes_cast: 11,
        votes_honoured: 3,
    };
    assert_eq!(figures, expected);
}

#[test]
fn too_little_time_to_travel_is_a_clash() {
    let clashes = |minutes, places: [(&str, &str); 2]| {
        let mut catalogue = catalogue(vec![section("a", &[]), section("b", &[])]);
        catalogue.times.extend(["M 09:00-09:50 1-7", "M 09:00-09:50 8-14"].map(time));
        (catalogue.rooms[0].campus, catalogue.rooms[1].campus) = ("North".into(), "South".into());
        catalogue.travel.push(TravelRow { from: "South".into(), to: "North".into(), minutes });
        let term = tallied(catalogue, &[], &[&["a", "b"]]);
        Figures::new(&term, &timetable(&term.term, &places, &[&["a", "b"]])).clash
    };
    assert_eq!(clashes(30, [(NINE, "r1"), (TEN, "r2")]), 1);
    assert_eq!(clashes(10, [(NINE, "r1"), (TEN, "r2")]), 0);
    assert_eq!(clashes(30, [(NINE, "r1"), (TEN, "r1")]), 0);
    assert_eq!(clashes(30, [(NINE, "r1"), (TEN, ONLINE)]), 0);
    assert_eq!(clashes(30, [("M 09:00-09:50 1-7", "r1"), ("M 09:00-09:50 8-14", "r1")]), 0);
}

#[test]
fn a_section_blocks_only_by_outvoting_all_the_unpinned_holders() {
    const LONG: &str = "M 09:00-10:50";
    let blocking = |votes, change: fn(&mut Catalogue)| {
        let long = SectionRow { pattern: "long".into(), ..section("long", &["p"]) };
        let mut catalogue = catalogue(vec![long, section("a", &[]), section("b", &[])]);
        catalogue.rooms.truncate(1);
        catalogue.times.push(time(LONG));
        catalogue.times[3].pattern = "long".into();
        change(&mut catalogue);
        let term = tallied(catalogue, &[("long", LONG, votes), ("a", NINE, 2), ("b", TEN, 3)], &[]);
        let places = [("", ""), (NINE, "r1"), (TEN, "r1")];
        Figures::new(&term, &timetable(&term.term, &places, &[])).blocking
    };
    assert_eq!(blocking(6, |_| {}), 1);
    assert_eq!(blocking(5, |_| {}), 0);
    assert_eq!(blocking(6, |catalogue| catalogue.sections[1].time = NINE.into()), 0);
}
