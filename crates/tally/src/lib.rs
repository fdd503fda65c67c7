//! Counts ballots into Δ and Θ, one at a time and in either direction.

mod rule;

use std::collections::hash_map::Entry;
use std::hash::Hash;
use std::sync::Arc;

use aula_model::{Ballot, Ballots, CourseId, Delta, Requests, TalliedTerm, Term, Theta, TimeId};
use rustc_hash::FxHashMap;

pub use rule::VotingRule;

/// Counts all the ballots under the term's own rule.
pub fn count(term: Arc<Term>, ballots: &Ballots) -> TalliedTerm {
    let mut tally = Tally::new(&term);
    ballots.ballots.iter().for_each(|ballot| tally.add(ballot));
    let requests = Requests::new(term.courses.len(), ballots);
    TalliedTerm::new(term, tally.delta(), tally.theta(), requests)
}

/// A running count. Adding or removing a ballot of k courses costs O(k²), whatever came before.
#[derive(Clone)]
pub struct Tally {
    rule: Arc<dyn VotingRule>,
    ballots: u64,
    demand: Vec<u32>,
    delta: FxHashMap<(CourseId, TimeId), u32>,
    /// Keyed with the lower course first.
    theta: FxHashMap<(CourseId, CourseId), u32>,
}

impl Tally {
    /// An empty tally under the term's own rule.
    pub fn new(term: &Term) -> Self {
        Self::with_rule(term, rule::of(term.settings()))
    }

    pub fn with_rule(term: &Term, rule: Arc<dyn VotingRule>) -> Self {
        let demand = vec![0; term.courses.len()];
        Self { rule, ballots: 0, demand, delta: FxHashMap::default(), theta: FxHashMap::default() }
    }

    pub fn add(&mut self, ballot: &Ballot) {
        self.ballots += 1;
        self.rule.votes(ballot, &mut |course, time, votes| {
            raise(&mut self.delta, (course, time), votes)
        });
        ballot.courses().iter().for_each(|course| self.demand[course.index()] += 1);
        pairs(ballot).for_each(|pair| raise(&mut self.theta, pair, 1));
    }

    /// Takes back a ballot that was added. To replace one, remove it and add the other.
    pub fn remove(&mut self, ballot: &Ballot) {
        self.ballots -= 1;
        self.rule.votes(ballot, &mut |course, time, votes| {
            lower(&mut self.delta, (course, time), votes)
        });
        ballot.courses().iter().for_each(|course| self.demand[course.index()] -= 1);
        pairs(ballot).for_each(|pair| lower(&mut self.theta, pair, 1));
    }

    /// The ballots in the count.
    pub fn ballots(&self) -> u64 {
        self.ballots
    }

    /// The students who ask for a course.
    pub fn demand(&self, course: CourseId) -> u32 {
        self.demand[course.index()]
    }

    pub fn delta(&self) -> Delta {
        Delta::new(self.demand.len(), cells(&self.delta))
    }

    pub fn theta(&self) -> Theta {
        Theta::new(self.demand.len(), cells(&self.theta))
    }
}

fn pairs(ballot: &Ballot) -> impl Iterator<Item = (CourseId, CourseId)> {
    let courses = ballot.courses();
    (0..courses.len())
        .flat_map(move |i| courses[i + 1..].iter().map(move |&other| (courses[i], other)))
}

fn cells<A: Copy, B: Copy>(counts: &FxHashMap<(A, B), u32>) -> impl Iterator<Item = (A, B, u32)> {
    counts.iter().map(|(&(row, column), &count)| (row, column, count))
}

fn raise<K: Hash + Eq>(counts: &mut FxHashMap<K, u32>, key: K, by: u32) {
    *counts.entry(key).or_default() += by;
}

/// A cell that reaches zero is dropped, so memory follows the current ballots and not their history.
fn lower<K: Hash + Eq>(counts: &mut FxHashMap<K, u32>, key: K, by: u32) {
    if let Entry::Occupied(mut cell) = counts.entry(key) {
        *cell.get_mut() -= by;
        if *cell.get() == 0 {
            cell.remove();
        }
    }
}
