//! Who gets which seat. That limits and parents always hold is checked with the other constraints.

use aula_matching::match_term;
use aula_model::catalogue::SectionRow;
use aula_model::samples::{catalogue, section, time};
use aula_model::{Figures, ONLINE, violations};

use crate::tallied;

const NINE: &str = "M 09:00-09:50";
const TEN: &str = "M 10:00-10:50";
const ELEVEN: &str = "M 11:00-11:50";

/// A section `course/component/n`, pinned online so that only the seating is in question.
fn at(name: &str, time: &str, limit: u32) -> SectionRow {
    let mut parts = name.split('/');
    let (course, component) = (parts.next().unwrap(), parts.next().unwrap_or_default());
    SectionRow {
        section: name.into(),
        component: component.into(),
        time: time.into(),
        room: ONLINE.into(),
        limit: Some(limit),
        ..section(course, &[])
    }
}

fn under(parent: &str, row: SectionRow) -> SectionRow {
    SectionRow { parent: parent.into(), ..row }
}

/// The clashes and the unseated requests.
fn seated(sections: Vec<SectionRow>, ballots: &[(usize, &[(&str, &str)])]) -> (u64, u64) {
    let term = tallied(catalogue([NINE, TEN, ELEVEN].map(time).into(), vec![], sections), ballots);
    let timetable = match_term(&term, &Default::default(), 0).unwrap();
    assert_eq!(violations(&term, &timetable), []);
    let figures = Figures::new(&term, &timetable);
    (figures.clash, figures.unseated)
}

#[test]
fn those_with_no_other_choice_get_the_seats_that_they_need() {
    let sections = vec![at("a//1", NINE, 10), at("a//2", TEN, 10), at("b", NINE, 10)];
    assert_eq!(seated(sections, &[(10, &[("a", "")]), (10, &[("a", ""), ("b", "")])]), (0, 0));
}

#[test]
fn a_full_course_turns_away_those_who_could_not_attend() {
    let sections = vec![at("a", NINE, 10), at("b", NINE, 10)];
    assert_eq!(seated(sections, &[(10, &[("a", ""), ("b", "")]), (10, &[("a", "")])]), (0, 10));
}

#[test]
fn a_lecture_is_chosen_with_its_labs_in_mind() {
    let sections = vec![
        at("a/lecture/1", NINE, 50),
        at("a/lecture/2", NINE, 5),
        under("a/lecture/1", at("a/lab/1", TEN, 50)),
        under("a/lecture/2", at("a/lab/2", ELEVEN, 5)),
        at("b", TEN, 5),
    ];
    assert_eq!(seated(sections, &[(5, &[("a", ""), ("b", "")])]), (0, 0));
}

#[test]
fn a_lecture_seats_no_more_than_its_labs() {
    let sections = vec![
        at("a/lecture/1", NINE, 50),
        at("a/lecture/2", NINE, 3),
        under("a/lecture/1", at("a/lab/1", TEN, 2)),
        under("a/lecture/2", at("a/lab/2", TEN, 50)),
    ];
    assert_eq!(seated(sections, &[(9, &[("a", "")])]), (0, 4));
}
