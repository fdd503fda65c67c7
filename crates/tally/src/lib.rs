//! Counts ballots into Δ and Θ, one at a time and in either direction.
//!
//! ```
//! use aula_model::{BallotRow, Term, samples};
//!
//! let nine = "M 09:00-09:50";
//! let sections = vec![samples::section("Poetry", &[])];
//! let term = Term::new(samples::catalogue(vec![samples::time(nine)], vec![], sections)).unwrap();
//! let ballot = term.check_ballot(&[BallotRow { course: "Poetry", time: nine, rank: 1 }]).unwrap();
//!
//! let mut tally = aula_tally::Tally::new(&term);
//! tally.add(&ballot);
//! tally.add(&ballot);
//! tally.remove(&ballot);
//! assert_eq!(tally.delta().cells().map(|(.., votes)| votes).sum::<u32>(), 1);
//! ```

mod busy;
mod counts;
mod rule;

use std::sync::Arc;

use aula_model::{Ballot, Ballots, CourseId, Delta, Requests, TalliedTerm, Term, Theta, TimeId};

pub use busy::{BusyAt, BusyTally};
use counts::Counts;
pub use rule::VotingRule;

/// Counts all the ballots under the term's own rule. One that stands for entrants counts once for
/// each of them.
pub fn count(term: Arc<Term>, ballots: &Ballots) -> TalliedTerm {
    let ballots = &*ballots.with_entrants(&term);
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
        let courses = term.courses.len();
        Self {
            rule,
            ballots: 0,
            demand: vec![0; courses],
            delta: Counts::new(courses),
            theta: Counts::new(courses),
        }
    }

    pub fn add(&mut self, ballot: &Ballot) {
        self.add_copies(ballot, 1);
    }

    /// Takes back a ballot that was added. To replace one, remove it and add the other.
    pub fn remove(&mut self, ballot: &Ballot) {
        self.remove_copies(ballot, 1);
    }

    /// Adds a ballot that stands for several students, at the cost of one.
    pub fn add_copies(&mut self, ballot: &Ballot, copies: u32) {
        self.fetch(ballot);
        self.ballots += u64::from(copies);
        let delta = &mut self.delta;
        self.rule
            .votes(ballot, &mut |course, time, votes| delta.raise(course, time, votes * copies));
        ballot.courses().iter().for_each(|course| self.demand[course.index()] += copies);
        for_pairs(ballot, |course, other| self.theta.raise(course, other, copies));
    }

    pub fn remove_copies(&mut self, ballot: &Ballot, copies: u32) {
        self.fetch(ballot);
        self.ballots -= u64::from(copies);
        let delta = &mut self.delta;
        self.rule
            .votes(ballot, &mut |course, time, votes| delta.lower(course, time, votes * copies));
        ballot.courses().iter().for_each(|course| self.demand[course.index()] -= copies);
        for_pairs(ballot, |course, other| self.theta.lower(course, other, copies));
    }

    fn fetch(&self, ballot: &Ballot) {
        for_pairs(ballot, |course, other| self.theta.fetch(course, other));
        ballot.votes().iter().for_each(|vote| self.delta.fetch(vote.course, vote.time));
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

    /// The cells of Δ that are not zero, in no order and with no copy.
    pub fn delta_cells(&self) -> impl Iterator<Item = (CourseId, TimeId, u32)> {
        self.delta.cells()
    }

    /// The same of Θ, with each pair once and its lower course first.
    pub fn theta_cells(&self) -> impl Iterator<Item = (CourseId, CourseId, u32)> {
        self.theta.cells()
    }
}

/// Visits each pair of the ballot's courses, the lower first.
#[inline]
fn for_pairs(ballot: &Ballot, mut visit: impl FnMut(CourseId, CourseId)) {
    for (index, &course) in ballot.courses().iter().enumerate() {
        for &other in &ballot.courses()[index + 1..] {
            visit(course, other);
        }
    }
}
