//! What a solve reports beside its timetable.

use aula_model::catalogue::Weights;
use aula_model::{Figures, Unplaced};
use serde::{Deserialize, Serialize};

use crate::{Budget, Changes, Mode, Schedule, Settings};

/// The contents of `summary.json`. It holds no timing, so equal runs give equal bytes.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Summary {
    #[serde(flatten)]
    pub figures: Figures,
    /// Only after a re-solve.
    #[serde(flatten)]
    pub changes: Option<Changes>,
    /// The figures of the plain matching, for comparison.
    pub matching: Figures,
    pub unplaced_sections: Vec<Unplaced>,
    pub run: Run,
}

impl Summary {
    /// Orders the results of one solve under different seeds. Less is better.
    pub fn merit(&self, weights: &Weights) -> [u64; 3] {
        let [blocking, unplaced, cost] = self.run.mode.merit(&self.figures);
        let Changes { moved, reseated } = self.changes.unwrap_or_default();
        let departures = moved * u64::from(weights.moved) + reseated * u64::from(weights.reseated);
        [blocking, unplaced, cost + departures]
    }
}

/// How a result was made: enough to make it again.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Run {
    pub mode: Mode,
    pub matching: aula_matching::Settings,
    pub seed: u64,
    pub threads: std::num::NonZeroUsize,
    /// The moves tried, over all threads.
    pub iterations: u64,
    pub schedule: Schedule,
}

impl Run {
    pub(crate) fn new(settings: &Settings, iterations: u64, schedule: Schedule) -> Self {
        let Settings { mode, matching, seed, threads, .. } = *settings;
        Self { mode, matching, seed, threads, iterations, schedule }
    }

    /// The settings that repeat this run, however it ended.
    pub fn replay(&self) -> Settings {
        let Self { mode, matching, seed, threads, .. } = *self;
        Settings { mode, matching, seed, threads, budget: Budget::Replay(self.schedule.clone()) }
    }
}
