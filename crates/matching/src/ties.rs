//! How a place ranks the sections that want it.

use std::cmp::Reverse;

use aula_model::{IndexVec, SectionId, TalliedTerm};
use fastrand::Rng;

use crate::Ties;

/// A section's claim to a place. The greater claim wins.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Claim {
    votes: u64,
    shared: Reverse<u64>,
    lot: u64,
}

impl Claim {
    /// A claim that only more votes can beat.
    pub(crate) fn firm(votes: u64) -> Self {
        Self { votes, shared: Reverse(0), lot: u64::MAX }
    }

    pub(crate) fn could_beat(&self, votes: u64) -> bool {
        self.votes >= votes
    }
}

pub(crate) struct TieBreaker {
    ties: Ties,
    lots: IndexVec<SectionId, u64>,
}

impl TieBreaker {
    pub(crate) fn new(tallied: &TalliedTerm, ties: Ties, seed: u64) -> Self {
        let mut rng = Rng::with_seed(seed);
        Self { ties, lots: tallied.options.iter().map(|_| rng.u64(..)).collect() }
    }

    /// The claim of a section that has `shared` students with the others at the place's time.
    #[inline]
    pub(crate) fn claim(&self, section: SectionId, votes: u64, shared: u64) -> Claim {
        let shared = if self.ties == Ties::Adaptive { shared } else { 0 };
        Claim { votes, shared: Reverse(shared), lot: self.lots[section] }
    }
}
