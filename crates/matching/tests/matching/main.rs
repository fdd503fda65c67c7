//! The mechanism, against brute force on tiny terms and against the hard constraints on any.

#![cfg(test)]

mod any_term;
mod brute_force;
mod cases;
mod guarantees;
mod seating;

use std::sync::Arc;

use aula_model::catalogue::RankingRow;
use aula_model::{BallotRow, Catalogue, TalliedTerm, Term};

/// Counts ballots, each given as its number of students and their courses and times.
fn tallied(catalogue: Catalogue, ballots: &[(usize, &[(&str, &str)])]) -> TalliedTerm {
    let term = Arc::new(Term::new(catalogue).unwrap());
    let cast = ballots.iter().flat_map(|&(students, rows)| {
        let rows = rows.iter().map(|&(course, time)| BallotRow { course, time, rank: 1 });
        std::iter::repeat_n(term.check_ballot(&Vec::from_iter(rows)).unwrap(), students)
    });
    let ballots =
        cast.enumerate().map(|(index, ballot)| (format!("s{index:04}"), ballot)).collect();
    aula_tally::count(term, &ballots)
}

/// An instructor's strict ranking.
fn ranking(instructor: &str, times: &[&str]) -> Vec<RankingRow> {
    let row = |(&time, rank): (&&str, u32)| RankingRow {
        instructor: instructor.into(),
        time: time.into(),
        rank,
        course: String::new(),
    };
    times.iter().zip(1..).map(row).collect()
}
