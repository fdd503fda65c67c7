//! Divides a budget among the steps of the cooling.
//!
//! The clock decides only how many batches each step gets. Those counts are recorded, and
//! everything else follows from the seed, so any run can be replayed.

use std::time::Duration;

use crate::seating::Requests;
use crate::{Budget, Control, Schedule};

/// The temperatures that a long run passes through.
pub(super) const STEPS: usize = 200;

/// The moves between looks at the clock: about a fifth of a millisecond.
pub(super) const BATCH: u64 = 1024;

/// Without a budget, each section gets this many moves, up to a total that takes a minute or two.
const DEFAULT_MOVES_PER_SECTION: u64 = 30_000;
const DEFAULT_MOVES: u64 = 100_000_000;

/// With only a time limit, a small problem stops here, long after it has nothing left to find.
const EXHAUSTIVE_MOVES_PER_PAIR: u64 = 100_000;

/// Enough for the whole cooling.
const AMPLE_MOVES_PER_SECTION: f64 = 30_000.0;

/// A rough speed, only for telling whether a time limit is short.
const MOVES_PER_SECOND: f64 = 1_500_000.0;

pub(super) struct Allotment<'a> {
    /// The run takes the last this many of the [`STEPS`].
    pub steps: usize,
    limit: Limit<'a>,
}

enum Limit<'a> {
    Budget { batches: u64, window: Option<(Duration, Duration)> },
    Replay(&'a [Vec<u32>]),
}

impl<'a> Allotment<'a> {
    /// `now` is when the search starts.
    pub(super) fn new(
        budget: &'a Budget,
        sections: usize,
        requests: &Requests,
        now: Duration,
    ) -> Self {
        let sections = sections as u64;
        match *budget {
            Budget::Replay(Schedule(ref threads)) => Self {
                steps: threads.first().map_or(0, Vec::len).min(STEPS),
                limit: Limit::Replay(threads),
            },
            Budget::Limits { time, iterations } => {
                let moves = iterations.unwrap_or(match time {
                    Some(_) => (sections * sections).saturating_mul(EXHAUSTIVE_MOVES_PER_PAIR),
                    None => (sections * DEFAULT_MOVES_PER_SECTION).min(DEFAULT_MOVES),
                });
                // Scoring and writing the result take somewhat less than everything before the search did.
                let window = |limit: Duration| {
                    (
                        now,
                        limit.saturating_sub(now * 4 / 5 + Duration::from_millis(30) + limit / 200),
                    )
                };
                // Where students have a choice of seats, the sections get only half of the time.
                let speed = if requests.flexible_count() > 0 {
                    MOVES_PER_SECOND / 2.0
                } else {
                    MOVES_PER_SECOND
                };
                let expected =
                    time.map_or(f64::MAX, |time| time.as_secs_f64() * speed).min(moves as f64);
                let steps = STEPS - skipped_steps(expected / sections.max(1) as f64);
                Self {
                    steps,
                    limit: Limit::Budget {
                        batches: moves.div_ceil(BATCH),
                        window: time.map(window),
                    },
                }
            }
        }
    }

    /// Whether a thread that has run `done` batches of a step should run another.
    pub(super) fn allows(
        &self,
        thread: usize,
        step: usize,
        done: u32,
        control: &dyn Control,
    ) -> bool {
        let is_due = match self.limit {
            Limit::Replay(schedule) => schedule
                .get(thread)
                .and_then(|steps| steps.get(step))
                .is_some_and(|&due| done < due),
            Limit::Budget { batches, window } => {
                let (step, steps) = (step as u32, self.steps as u32);
                let batches_by =
                    |step: u32| u128::from(batches) * u128::from(step) / u128::from(steps);
                let deadline = |(start, end): (Duration, Duration)| {
                    start + end.saturating_sub(start) / steps * (step + 1)
                };
                u128::from(done) < (batches_by(step + 1) - batches_by(step)).min(u32::MAX.into())
                    && window.is_none_or(|window| control.elapsed() < deadline(window))
            }
        };
        is_due && !control.is_cancelled()
    }
}

/// A short run cannot cool all the way from the top, so it starts part of the way down: a
/// sixth with a tenth of the moves that it could use, and seven tenths with a hundredth.
fn skipped_steps(moves_per_section: f64) -> usize {
    let shortfall = libm::log((AMPLE_MOVES_PER_SECTION / moves_per_section).max(1.0));
    ((STEPS as f64 * shortfall * shortfall / 30.0) as usize).min(STEPS * 4 / 5)
}
