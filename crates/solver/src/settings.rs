//! What to search for, and for how long.

use std::num::NonZeroUsize;
use std::time::Duration;

use aula_model::Figures;
use serde::{Deserialize, Serialize};
use strum::{Display, EnumString, VariantNames};

/// What a timetable should be best at. No mode ever breaks a hard constraint.
#[derive(
    Debug,
    Clone,
    Copy,
    Default,
    PartialEq,
    Eq,
    Serialize,
    Deserialize,
    Display,
    EnumString,
    VariantNames,
)]
#[serde(rename_all = "snake_case")]
#[strum(serialize_all = "snake_case")]
pub enum Mode {
    /// The fewest unplaced sections, then the lowest cost.
    #[default]
    Balanced,
    /// The fewest blocking pairs, then the fewest unplaced sections, then the lowest cost.
    Stable,
    /// The paper's mechanism, with no search.
    Matching,
}

impl Mode {
    /// What the mode minimises, most important first.
    pub(crate) fn rank(self, figures: &Figures) -> [u64; 3] {
        [if self == Self::Stable { figures.blocking } else { 0 }, figures.unplaced, figures.cost]
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Settings {
    pub mode: Mode,
    pub matching: aula_matching::Settings,
    pub seed: u64,
    pub threads: NonZeroUsize,
    pub budget: Budget,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            mode: Mode::default(),
            matching: aula_matching::Settings::default(),
            seed: 0,
            threads: NonZeroUsize::MIN,
            budget: Budget::default(),
        }
    }
}

/// When the search ends, unless it is cancelled first.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Budget {
    /// At whichever limit comes first. With neither, the size of the problem sets the iterations.
    Limits {
        /// A bound on [`Control::elapsed`].
        time: Option<Duration>,
        /// The moves that each thread tries.
        iterations: Option<u64>,
    },
    /// Where an earlier run did. With its input and other settings, the result is the same.
    Replay(Schedule),
}

impl Default for Budget {
    fn default() -> Self {
        Self::Limits { time: None, iterations: None }
    }
}

/// The work that a run did: for each thread, its batches of moves in each step of the cooling.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Schedule(pub Vec<Vec<u32>>);

/// The search's only view of the world outside. Any of its threads may call.
pub trait Control: Sync {
    /// The time since the work began. Count the reading of the input, to bound a whole command.
    fn elapsed(&self) -> Duration;

    /// Whether to stop now, and return the best so far.
    fn is_cancelled(&self) -> bool;

    /// Told a few hundred times in a run, so it should not block.
    fn report(&self, progress: Progress);
}

/// The best timetable so far.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Progress {
    /// The share of the budget that is spent, from 0 to 1.
    pub done: f64,
    pub iterations: u64,
    pub unplaced: u64,
    pub cost: u64,
}

/// A [`Control`] with no clock, for runs that iterations bound and nobody watches.
#[derive(Debug, Clone, Copy)]
pub struct Unattended;

impl Control for Unattended {
    fn elapsed(&self) -> Duration {
        Duration::ZERO
    }

    fn is_cancelled(&self) -> bool {
        false
    }

    fn report(&self, _: Progress) {}
}
