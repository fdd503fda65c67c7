//! These live inside the crate so that they run in the checking mode, which recounts after every move.

mod itc;
mod runs;
mod terms;
mod week;

use std::sync::Arc;

use aula_model::{Ballots, Catalogue, TalliedTerm, Term, samples};
use fastrand::Rng;

use crate::{Budget, Mode, Settings, Solution, Unattended};

fn settings(mode: Mode, seed: u64, iterations: u64) -> Settings {
    Settings {
        mode,
        seed,
        budget: Budget::Limits { time: None, iterations: Some(iterations) },
        ..Settings::default()
    }
}

fn solve(tallied: &TalliedTerm, mode: Mode, seed: u64, iterations: u64) -> Solution {
    crate::solve(tallied, &settings(mode, seed, iterations), &Unattended).unwrap()
}

fn random_tallied(seed: u64, courses: usize, students: usize) -> TalliedTerm {
    let mut rng = Rng::with_seed(seed);
    let term = samples::random_term(&mut rng, courses);
    let ballots = samples::random_ballots(&mut rng, &term, students);
    aula_tally::count(term, &ballots)
}

fn tallied(catalogue: Catalogue, ballots: impl FnOnce(&Term) -> Ballots) -> TalliedTerm {
    let term = Arc::new(Term::new(catalogue).unwrap());
    let ballots = ballots(&term);
    aula_tally::count(term, &ballots)
}
