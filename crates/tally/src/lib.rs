//! Counts ballots into Δ and Θ, one at a time and in either direction.

mod rule;

use std::collections::hash_map::Entry;
use std::hash::Hash;
use std::sync::Arc;

use aula_model::{
    Ballot, Ballots, CourseId, Delta, IndexVec, Requests, TalliedTerm, Term, Theta, TimeId,
};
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
    delta: Counts<TimeId>,
    /// Each pair is in the lower course's row.
    theta: Counts<CourseId>,
}

impl Tally {
    /// An empty tally under the term's own rule.
    pub fn new(term: &Term) -> Self {
        Self::with_rule(term, rule::of(term.settings()))
    }

    pub fn with_rule(term: &Term, rule: Arc<dyn VotingRule>) -> Self {
        let demand = vec![0; term.courses.len()];
        Self { rule, ballots: 0, demand, delta: Counts::new(term), theta: Counts::new(term) }
    }

    pub fn add(&mut self, ballot: &Ballot) {
        self.ballots += 1;
        self.rule.votes(ballot, &mut |course, time, votes| self.delta.raise(course, time, votes));
        ballot.courses().iter().for_each(|course| self.demand[course.index()] += 1);
        pairs(ballot).for_each(|(course, other)| self.theta.raise(course, other, 1));
    }

    /// Takes back a ballot that was added. To replace one, remove it and add the other.
    pub fn remove(&mut self, ballot: &Ballot) {
        self.ballots -= 1;
        self.rule.votes(ballot, &mut |course, time, votes| self.delta.lower(course, time, votes));
        ballot.courses().iter().for_each(|course| self.demand[course.index()] -= 1);
        pairs(ballot).for_each(|(course, other)| self.theta.lower(course, other, 1));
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
        Delta::new(self.demand.len(), self.delta.cells())
    }

    pub fn theta(&self) -> Theta {
        Theta::new(self.demand.len(), self.theta.cells())
    }
}

fn pairs(ballot: &Ballot) -> impl Iterator<Item = (CourseId, CourseId)> {
    let courses = ballot.courses();
    (0..courses.len())
        .flat_map(move |i| courses[i + 1..].iter().map(move |&other| (courses[i], other)))
}

/// A sparse matrix with a table for each course. A ballot's updates then fall in a few small
/// tables, and growing one never stalls the count as growing a table of everything would.
#[derive(Clone)]
struct Counts<C>(IndexVec<CourseId, FxHashMap<C, u32>>);

impl<C: Copy + Hash + Eq> Counts<C> {
    fn new(term: &Term) -> Self {
        Self(term.courses.iter().map(|_| FxHashMap::default()).collect())
    }

    fn cells(&self) -> impl Iterator<Item = (CourseId, C, u32)> {
        let rows = self.0.iter_enumerated();
        rows.flat_map(|(course, row)| {
            row.iter().map(move |(&column, &count)| (course, column, count))
        })
    }

    fn raise(&mut self, course: CourseId, column: C, by: u32) {
        *self.0[course].entry(column).or_default() += by;
    }

    /// A cell that reaches zero is dropped, so memory follows the current ballots and not their history.
    fn lower(&mut self, course: CourseId, column: C, by: u32) {
        if let Entry::Occupied(mut cell) = self.0[course].entry(column) {
            *cell.get_mut() -= by;
            if *cell.get() == 0 {
                cell.remove();
            }
        }
    }
}
