//! The temperatures of a run, taken from the problem's own costs.

use itertools::Itertools;

use super::board::Board;
use super::layout::soft;
use crate::problem::Cost;

/// The first temperature, as a share of a typical move's cost: such a move is often taken.
const HOT: f64 = 0.8;

/// The last temperature, as a share of the mildest move's cost: even that is hardly ever taken.
const COLD: f64 = 0.15;

/// The logarithm of the fall in temperature that goes at an even pace.
const STEADY_FALL: f64 = 3.0;

pub(super) struct Cooling {
    hot: f64,
    /// The logarithm of the first temperature over the last.
    depth: f64,
}

impl Cooling {
    pub(super) fn new(board: &Board) -> Self {
        let (layout, problem) = (board.layout, board.layout.problem);
        let mut changes = Vec::new();
        for (section, spot) in board.spots.iter_enumerated().filter(|(_, spot)| spot.is_placed()) {
            let own = board.prices[spot.option()];
            changes.extend(
                board.prices[layout.options(section)]
                    .iter()
                    .map(|&price| (soft(price) - own).abs()),
            );
        }
        changes.retain(|&change| change > 0);
        let room_steps = layout
            .rooms
            .tiers
            .iter()
            .tuple_windows()
            .map(|(a, b)| b.cost - a.cost)
            .filter(|&step| step > 0);
        let room_steps = room_steps.collect_vec();
        let least = changes.iter().chain(&room_steps).copied().min().unwrap_or(1);
        let typical = median(changes).or_else(|| median(room_steps)).unwrap_or(1);

        let cold = COLD * least as f64;
        let hot = match problem.anchor {
            // A re-solve repairs: melting the timetable would only lose it.
            Some(ref anchor) => (anchor.move_weight as f64 / 30.0).min(typical as f64),
            None => HOT * typical as f64,
        };
        let hot = hot.max(cold);
        Self { hot, depth: libm::log(hot / cold) }
    }

    /// The temperature when a share `done` of the run is over.
    ///
    /// The timetable takes its shape in the first twentyfold fall, which gets most of the time.
    /// Where costs span a wider range, the rest of the way down only settles details.
    pub(super) fn temperature(&self, done: f64) -> f64 {
        let steady = self.depth.min(STEADY_FALL);
        self.hot * libm::exp(-steady * done - (self.depth - steady) * libm::pow(done, 7.0))
    }
}

fn median(mut values: Vec<Cost>) -> Option<Cost> {
    let middle = values.len() / 2;
    (!values.is_empty()).then(|| *values.select_nth_unstable(middle).1)
}
