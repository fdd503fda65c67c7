//! Drawn terms that use every table.

use std::sync::Arc;

use aula_model::table::{
    INSTRUCTORS, POLICIES, RESERVED, ROOMS, Record, SECTIONS, STUDENTS, Tables,
};
use aula_model::{
    ARRANGED, Ballot, BallotRow, Ballots, Busy, CRITERIA, Entry, Objective, TalliedTerm, Term,
    Timetable, catalogue::TravelRow, samples, violations,
};
use fastrand::Rng;
use itertools::Itertools;

const STUDENT_COUNT: usize = 30;

fn pick<'a>(rng: &mut Rng, items: &[&'a str]) -> &'a str {
    items[rng.usize(..items.len())]
}

/// A drawn catalogue with buildings, parts of rooms, turnaround, arranged sections and policies.
pub(crate) fn with_policies(rng: &mut Rng, courses: usize) -> Tables {
    let mut tables = Tables::from(samples::random_term(rng, courses).catalogue().clone());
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
            ("each", pick(rng, &["", "department"])),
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

/// Such a term, whose students say and need all that they can. Every criterion has a weight.
pub(crate) fn with_people(seed: u64, objective: Objective) -> (TalliedTerm, Timetable) {
    let rng = &mut Rng::with_seed(seed);
    let mut tables = with_policies(rng, 8);
    tables.set("objective", &objective.to_string());
    for criterion in CRITERIA.iter().filter(|it| it.default_weight(objective) == 0) {
        tables.set(&format!("weights.{}", criterion.key()), &rng.u8(1..4).to_string());
    }
    for student in 0..STUDENT_COUNT {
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
    let ballots = (0..STUDENT_COUNT).map(|student| (format!("s{student}"), ballot(rng, &term)));
    let ballots: Ballots = ballots.collect();
    matched(aula_tally::count(Arc::new(term), &ballots), seed)
}

pub(crate) fn matched(tallied: TalliedTerm, seed: u64) -> (TalliedTerm, Timetable) {
    let timetable = aula_matching::match_term(&tallied, &Default::default(), seed);
    let timetable = timetable.expect("a weakly stable matching is always possible");
    assert_eq!(violations(&tallied, &timetable), [], "seed {seed}");
    (tallied, timetable)
}

fn ballot(rng: &mut Rng, term: &Term) -> Ballot {
    let mut written = samples::random_ballot(rng, term).written(term);
    written.entries.iter_mut().for_each(|entry| entry.is_required = rng.u8(..5) == 0);
    let course = &term.course_names[rng.usize(..term.courses.len()).into()];
    let mut alternate = Entry::from(BallotRow { course, time: "", rank: 1 });
    alternate.instead_of = written.entries.iter().map(|entry| entry.row.course).unique().collect();
    written.entries.push(alternate);
    let hours = samples::hours(pick(rng, &["M 08:00-11:00", "T 12:00-18:00", "F 08:00-18:00"]));
    written.busy.push(Busy::new(hours, rng.bool()));
    term.resolve_written(&written)
}

/// The same term and requests, with nobody's hours, needs or priority.
pub(crate) fn without_secrets(tallied: &TalliedTerm) -> TalliedTerm {
    let (mut tables, requests) = (tallied.term.tables().clone(), &tallied.requests);
    for row in 0..STUDENT_COUNT {
        tables.set_further(&STUDENTS, row, Record::from_iter([("student", format!("s{row}"))]));
    }
    let term = Term::from_tables(tables).expect("the tables stay well formed");
    let ballots = requests.students().map(|student| {
        let mut written = requests.ballot(student).written(&term);
        written.busy.clear();
        (requests.student_name(student), term.resolve_written(&written))
    });
    let ballots: Ballots = ballots.collect();
    aula_tally::count(Arc::new(term), &ballots)
}
