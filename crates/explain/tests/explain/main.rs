//! Each prediction is held against a recount, and each proof against brute force.

mod blame;
mod diagnosis;
mod diff;
mod drawn;
mod explanation;
mod policies;
mod prices;
mod proofs;
mod recount;
mod score;
mod students;
mod written;

use std::sync::Arc;

use aula_model::{
    BallotRow, Ballots, Catalogue, Place, Places, TalliedTerm, Term, Timetable, samples,
};
use fastrand::Rng;

/// A drawn term with the plain matching's timetable. Every other one has policies.
fn drawn(seed: u64) -> (TalliedTerm, Timetable) {
    let rng = &mut Rng::with_seed(seed);
    let term = match seed.is_multiple_of(2) {
        true => samples::random_term(rng, 8),
        false => {
            Term::from_tables(samples::random_policies(rng, 8)).expect("it is well formed").into()
        }
    };
    let ballots = samples::random_ballots(rng, &term, 30);
    drawn::matched(aula_tally::count(term, &ballots), seed)
}

/// Counts groups of students, each with its size and its votes as a course and a time.
fn tally(catalogue: Catalogue, groups: &[(usize, &[(&str, &str)])]) -> TalliedTerm {
    let term = Arc::new(Term::new(catalogue).expect("the catalogue is well formed"));
    let votes = groups.iter().flat_map(|&(size, votes)| std::iter::repeat_n(votes, size));
    let ballots = votes.enumerate().map(|(student, votes)| {
        let rows = votes.iter().map(|&(course, time)| BallotRow { course, time, rank: 1 });
        (format!("s{student}"), term.resolve_ballot(rows))
    });
    let ballots: Ballots = ballots.collect();
    aula_tally::count(term, &ballots)
}

/// Gives the first sections these times and rooms, and seats the students.
fn placed(tallied: &TalliedTerm, places: &[(&str, &str)]) -> Timetable {
    let term = &tallied.term;
    let place = |&(time, room): &(&str, &str)| {
        Some(Place { time: term.time_names.id(time)?, room: term.room_names.id(room) })
    };
    let mut places: Places = places.iter().map(place).collect();
    places.resize(term.sections.len(), None);
    Timetable { seats: aula_matching::seat(tallied, &places), places }
}
