//! Drawn terms that use every table.

use std::sync::Arc;

use aula_model::table::{Record, STUDENTS};
use aula_model::{Ballots, Objective, TalliedTerm, Term, Timetable, samples, violations};
use fastrand::Rng;

const STUDENT_COUNT: usize = 30;

/// A term whose students say and need all that they can, and in which every criterion has a weight.
pub(crate) fn with_people(seed: u64, objective: Objective) -> (TalliedTerm, Timetable) {
    let (term, ballots) =
        samples::random_week(&mut Rng::with_seed(seed), objective, 8, STUDENT_COUNT);
    matched(aula_tally::count(term, &ballots), seed)
}

pub(crate) fn matched(tallied: TalliedTerm, seed: u64) -> (TalliedTerm, Timetable) {
    let timetable = aula_matching::match_term(&tallied, &Default::default(), seed);
    let timetable = timetable.expect("a weakly stable matching is always possible");
    assert_eq!(violations(&tallied, &timetable), [], "seed {seed}");
    (tallied, timetable)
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
