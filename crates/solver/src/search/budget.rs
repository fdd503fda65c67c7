//! Divides a budget among the steps of the cooling.
//!
//! The clock decides only how many batches each step gets. Those counts are recorded, and
//! everything else follows from the seed, so any run can be replayed.

use std::time::Duration;

use crate::seating::Requests;
use crate::{Budget, Control, Schedule};

/// The temperatures that one whole cooling passes through.
const STEPS: usize = 200;

/// Under `week`, seats and sections lock each other in, and chance decides more than the length of
/// a cooling does. So a run with this many moves a section to spare cools again, and keeps the best.
const MOVES_PER_SECTION_TO_REHEAT: f64 = 11_000.0;
const MAX_COOLINGS: usize = 4;

/// How far down a later cooling starts.
const REHEATED_TO: f64 = 0.2;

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
    /// The last this many of the [`STEPS`], or all of them several times.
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
                steps: threads.first().map_or(0, Vec::len).min(STEPS * MAX_COOLINGS),
                limit: Limit::Replay(threads),
            },
            Budget::Limits { time, iterations } => {
                let moves = iterations.unwrap_or(match time {
                    Some(_) => (sections * sections).saturating_mul(EXHAUSTIVE_MOVES_PER_PAIR),
                    None => (sections * DEFAULT_MOVES_PER_SECTION).min(DEFAULT_MOVES),
                });
                // Scoring and writing the result take somewhat less than everything before the search did.
                let window = |limit: Duration| {
                    // Under `week` the last descent has more to do.
                    let margin = limit / if requests.may_turn_away() { 40 } else { 200 };
                    (now, limit.saturating_sub(now * 4 / 5 + Duration::from_millis(30) + margin))
                };
                // Where students have a choice of seats, the sections get only half of the time.
                let speed = if requests.flexible_count() > 0 {
                    MOVES_PER_SECOND / 2.0
                } else {
                    MOVES_PER_SECOND
                };
                let expected =
                    time.map_or(f64::MAX, |time| time.as_secs_f64() * speed).min(moves as f64);
                let per_section = expected / sections.max(1) as f64;
                let may_reheat = requests.may_turn_away() && requests.problem.move_price.is_none();
                let steps = match (per_section / MOVES_PER_SECTION_TO_REHEAT) as usize {
                    coolings @ 2.. if may_reheat => STEPS * coolings.min(MAX_COOLINGS),
                    _ => STEPS - skipped_steps(per_section),
                };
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

    /// The share of the way down that a short run skips, and the share of the rest that is done
    /// after a step.
    pub(super) fn position(&self, step: usize) -> (f64, f64) {
        let steps = self.steps.min(STEPS);
        let start = if step < steps { 0.0 } else { REHEATED_TO };
        let done = (step % steps + 1) as f64 / steps as f64;
        ((STEPS - steps) as f64 / STEPS as f64, start + (1.0 - start) * done)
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
