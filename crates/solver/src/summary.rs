//! What a solve reports beside its timetable.

use aula_model::catalogue::Weights;
use aula_model::{Figures, Unplaced};
use serde::{Deserialize, Serialize};

use crate::{Budget, Changes, Mode, Schedule, Settings};

/// The part of a [`Report`](crate::Report) that has typed fields.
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
    ///
    /// A summary counts the students who were reseated and not their seats, so each pays once here,
    /// where the search and [`Report::rank`](crate::Report::rank) pay for every seat.
    pub fn merit(&self, weights: &Weights) -> [u64; 3] {
        let [blocking, unplaced, cost] = self.run.mode.rank(&self.figures);
        let Changes { moved, reseated } = self.changes.unwrap_or_default();
        let departures = moved * u64::from(weights.moved) + reseated * u64::from(weights.reseated);
        [blocking, unplaced, cost.saturating_add(departures)]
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

#[cfg(test)]
mod tests {
    use super::*;

    fn merit(mode: Mode, cost: u64, changes: Option<Changes>) -> [u64; 3] {
        let summary = Summary {
            figures: Figures { blocking: 7, unplaced: 2, cost, ..Figures::default() },
            changes,
            matching: Figures::default(),
            unplaced_sections: Vec::new(),
            run: Run::new(&Settings { mode, ..Settings::default() }, 0, Schedule::default()),
        };
        summary.merit(&Weights { moved: 100, reseated: 4, ..Weights::default() })
    }

    #[test]
    fn blocking_pairs_count_towards_merit_only_in_the_stable_mode() {
        assert_eq!(merit(Mode::Stable, 50, None), [7, 2, 50]);
        assert_eq!(merit(Mode::Balanced, 50, None), [0, 2, 50]);
        assert_eq!(merit(Mode::Matching, 50, None), [0, 2, 50]);
    }

    #[test]
    fn the_merit_of_a_re_solve_includes_its_departures() {
        let changes = Some(Changes { moved: 3, reseated: 5 });
        assert_eq!(merit(Mode::Balanced, 50, changes), [0, 2, 50 + 3 * 100 + 5 * 4]);
        assert_eq!(merit(Mode::Balanced, u64::MAX, changes), [0, 2, u64::MAX]);
    }
}
