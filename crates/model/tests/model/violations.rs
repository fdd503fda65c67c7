//! Each hard constraint is caught when it alone is broken.

use aula_model::catalogue::{RuleRow, UnavailableRow};
use aula_model::samples::hours;
use aula_model::{Catalogue, RuleKind, violations};
use itertools::Itertools;

use crate::{ELEVEN, NINE, TEN, catalogue, part, tallied, timetable};

const LECTURE: &str = "a/lecture/1";
const OTHER_LECTURE: &str = "a/lecture/2";
const LAB: &str = "a/lab/1";

/// A valid timetable, in which the first student wants `a` and the second nothing.
struct Case {
    catalogue: Catalogue,
    places: [(&'static str, &'static str); 3],
    seats: [&'static [&'static str]; 2],
}

fn faults(change: impl FnOnce(&mut Case)) -> String {
    let sections = vec![part(LECTURE, "", 2), part(OTHER_LECTURE, "", 2), part(LAB, LECTURE, 2)];
    let mut case = Case {
        catalogue: catalogue(sections),
        places: [(NINE, "r1"), (NINE, "r2"), (TEN, "r1")],
        seats: [&[LECTURE, LAB], &[]],
    };
    change(&mut case);
    let term = tallied(case.catalogue, &[], &[&["a"], &[]]);
    let found = violations(&term, &timetable(&term.term, &case.places, &case.seats));
    found.iter().map(|violation| violation.describe(&term)).join("\n")
}

#[test]
fn a_valid_timetable_has_none_even_with_a_section_unplaced() {
    assert_eq!(faults(|_| {}), "");
    assert_eq!(faults(|case| case.places[0] = ("", "")), "");
}

#[test]
fn each_constraint_on_places() {
    assert_eq!(
        faults(|case| case.catalogue.sections[2].time = ELEVEN.into()),
        "`a/lab/1` meets at `M 10:00-10:50`, which its pattern, its pin, its instructors' hours or the term's dates rule out"
    );
    assert_eq!(
        faults(|case| case.catalogue.rooms[1].capacity = Some(1)),
        "`a/lecture/2` meets in `r2`, which its limit, features, campus or pin rule out"
    );
    let closed = UnavailableRow { room: "r1".into(), hours: hours(TEN), instructor: String::new() };
    assert_eq!(
        faults(|case| case.catalogue.unavailable.push(closed)),
        "`a/lab/1` meets while the room `r1` is unavailable"
    );
    assert_eq!(
        faults(|case| case.places[1].1 = "r1"),
        "the room `r1` holds `a/lecture/1` and `a/lecture/2` at once"
    );
    assert_eq!(
        faults(|case| case
            .catalogue
            .sections
            .iter_mut()
            .for_each(|row| row.instructors = vec!["p".into()])),
        "`p` cannot teach both `a/lecture/1` and `a/lecture/2`"
    );
    let rule = |penalty| RuleRow {
        rule: RuleKind::SameStart,
        sections: vec![LECTURE.into(), LAB.into()],
        penalty,
    };
    assert_eq!(
        faults(|case| case.catalogue.rules.extend([rule(Some(5)), rule(None)])),
        "the hard rule SameStart is broken among `a/lecture/1`, `a/lab/1`"
    );
}

#[test]
fn each_constraint_on_seats() {
    assert_eq!(
        faults(|case| case.catalogue.sections[2].limit = Some(0)),
        "`a/lab/1` has 1 students and a limit of 0"
    );
    assert_eq!(
        faults(|case| case.seats[1] = &[LECTURE, LAB]),
        "`s1` is seated in `a` without asking for it"
    );
    for seats in [&[LECTURE][..], &[LECTURE, OTHER_LECTURE, LAB]] {
        assert_eq!(
            faults(|case| case.seats[0] = seats),
            "`s0` does not have exactly one section of each component of `a`"
        );
    }
    assert_eq!(
        faults(|case| case.seats[0] = &[OTHER_LECTURE, LAB]),
        "`s0` is seated in `a/lab/1` but not in its parent `a/lecture/1`"
    );
    assert_eq!(
        faults(|case| case.seats[0] = &[]),
        "`a` has seats for 1 more of the students who ask for it"
    );
}
