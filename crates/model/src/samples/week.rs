//! Drawn terms that use every table: policies, and all that students can say.

use std::sync::Arc;

use fastrand::Rng;
use itertools::Itertools;

use super::{hours, pick, random_ballot, random_term};
use crate::catalogue::TravelRow;
use crate::table::{INSTRUCTORS, POLICIES, RESERVED, ROOMS, Record, SECTIONS, STUDENTS, Tables};
use crate::{ARRANGED, Ballot, BallotRow, Ballots, Busy, CRITERIA, Entry, Objective, Term};

/// A drawn catalogue with buildings, parts of rooms, turnaround, arranged sections and policies.
pub fn random_policies(rng: &mut Rng, courses: usize) -> Tables {
    let mut tables = Tables::from(random_term(rng, courses).catalogue().clone());
    tables.catalogue.travel.push(TravelRow { from: "Oak".into(), to: "Elm".into(), minutes: 45 });
    for room in 0..tables.catalogue.rooms.len() {
        let cells = [
            ("building", pick(rng, &["Oak", "Elm"])),
            ("turnaround", pick(rng, &["", "", "40"])),
            ("part_of", if room > 0 { pick(rng, &["", "", "r0"]) } else { "" }),
        ];
        tables.set_further(&ROOMS, room, Record::from_iter(cells));
        let capacity = &mut tables.catalogue.rooms[room].capacity;
        *capacity = capacity.or(rng.bool().then(|| rng.u32(30..70)));
    }
    for section in 0..tables.catalogue.sections.len() {
        let department = [("department", pick(rng, &["X", "Y"]))];
        tables.set_further(&SECTIONS, section, Record::from_iter(department));
        if rng.u8(..15) == 0 {
            let row = &mut tables.catalogue.sections[section];
            (row.time, row.room) = (ARRANGED.into(), String::new());
        }
    }
    for number in 0..rng.usize(1..4) {
        let cells = [
            ("name", &*format!("policy {number}")),
            ("where", pick(rng, &["", "department=X"])),
            ("each", pick(rng, &["", "department", "instructors"])),
            ("rooms", pick(rng, &["", "building=Oak", "room=r1"])),
            ("days", pick(rng, &["", "M", "T"])),
            ("allow", pick(rng, &["", "1", "2", "50%"])),
            ("penalty", pick(rng, &["", "3"])),
        ];
        tables.push(&POLICIES, Record::from_iter(cells));
    }
    tables.set("weights.waste", "2");
    tables
}

/// Such a term, whose students `s0`, `s1` and so on say and need all that they can. Every criterion
/// has a weight.
pub fn random_week(
    rng: &mut Rng,
    objective: Objective,
    courses: usize,
    students: usize,
) -> (Arc<Term>, Ballots) {
    let mut tables = random_policies(rng, courses);
    tables.set("objective", &objective.to_string());
    for criterion in CRITERIA.iter().filter(|it| it.default_weight(objective) == 0) {
        tables.set(criterion.setting(), &rng.u8(1..4).to_string());
    }
    for student in 0..students {
        let cells = [
            ("student", &*format!("s{student}")),
            ("priority", pick(rng, &["1", "1", "3"])),
            ("needs", pick(rng, &["", "", "", "", "lab"])),
        ];
        tables.push(&STUDENTS, Record::from_iter(cells));
    }
    tables.push(&INSTRUCTORS, Record::from_iter([("instructor", "p0"), ("student", "s0")]));
    let reserved = [("course", "c0"), ("students", "priority=3"), ("seats", "9")];
    tables.push(&RESERVED, Record::from_iter(reserved));
    let term = Term::from_tables(tables).expect("the drawn tables are well formed");
    let ballots =
        (0..students).map(|student| (format!("s{student}"), ballot(rng, &term))).collect();
    (Arc::new(term), ballots)
}

fn ballot(rng: &mut Rng, term: &Term) -> Ballot {
    let mut written = random_ballot(rng, term).written(term);
    written.entries.iter_mut().for_each(|entry| entry.is_required = rng.u8(..5) == 0);
    let wanted = written.entries.iter().map(|entry| entry.row.course).unique().collect_vec();
    for _ in 0..2 {
        let course = &term.course_names[rng.usize(..term.courses.len()).into()];
        let mut alternate = Entry::from(BallotRow { course, time: "", rank: 1 });
        alternate.instead_of = rng.choose_multiple(wanted.iter().copied(), 2);
        written.entries.push(alternate);
    }
    let hours = hours(pick(rng, &["M 08:00-11:00", "T 12:00-18:00", "F 08:00-18:00"]));
    written.busy.push(Busy::new(hours, rng.bool()));
    term.resolve_written(&written)
}
