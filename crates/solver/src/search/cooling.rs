//! The temperatures of a run, taken from the problem's own costs, and the weight of a clash at each.
//!
//! Sections that share many students freeze long before the rest, with no regard yet for what
//! anyone prefers. So clashes start cheap, and everything takes its shape together.

use itertools::Itertools;

use super::board::Board;
use super::layout::soft;
use crate::problem::Cost;

/// The first temperature, as a share of a typical move's cost: such a move is often taken.
const HOT: f64 = 0.55;

/// The last temperature, as a share of the mildest move's cost: even that is hardly ever taken.
const COLD: f64 = 0.15;

/// The logarithm of the fall in temperature that goes at an even pace.
const STEADY_FALL: f64 = 3.0;

/// The first weight of a clash, as a share of its true one.
const LENIENCE: f64 = 0.1;

/// The share of a run after which a clash has its true weight: if no student has a choice of
/// seats, and if all have. Links overstate a clash that other seats would avoid.
const LENIENT_FOR: [f64; 2] = [0.25, 0.9];

/// What one step of the cooling anneals under.
#[derive(Clone, Copy)]
pub(super) struct Climate {
    pub temperature: f64,
    pub clash_weight: Cost,
}

pub(super) struct Cooling {
    hot: f64,
    /// The logarithm of the first temperature over the last.
    depth: f64,
    clash_weight: Cost,
    lenience: f64,
    lenient_for: f64,
}

impl Cooling {
    /// A share `flexible` of the requests have a choice of seats.
    pub(super) fn new(board: &Board, flexible: f64) -> Self {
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
        let (hot, lenience) = match problem.anchor {
            // A re-solve repairs: melting the timetable would only lose it.
            Some(ref anchor) => ((anchor.move_weight as f64 / 30.0).min(typical as f64), 1.0),
            None => (HOT * typical as f64, LENIENCE),
        };
        let hot = hot.max(cold);
        let avoidable = 1.0 - (1.0 - flexible) * (1.0 - flexible);
        Self {
            hot,
            depth: libm::log(hot / cold),
            clash_weight: problem.weights.clash,
            lenience,
            lenient_for: LENIENT_FOR[0] + (LENIENT_FOR[1] - LENIENT_FOR[0]) * avoidable,
        }
    }

    /// The climate when a share `done` of a run is over, which began a share `skipped` of the way down.
    pub(super) fn climate(&self, skipped: f64, done: f64) -> Climate {
        let share = libm::pow(self.lenience, (1.0 - done / self.lenient_for).max(0.0));
        let clash_weight = libm::round(self.clash_weight as f64 * share) as Cost;
        Climate {
            temperature: self.temperature(skipped + (1.0 - skipped) * done),
            clash_weight: clash_weight.max(1).min(self.clash_weight),
        }
    }

    /// The timetable takes its shape in the first twentyfold fall, which gets most of the time.
    /// Where costs span a wider range, the rest of the way down only settles details.
    fn temperature(&self, done: f64) -> f64 {
        let steady = self.depth.min(STEADY_FALL);
        self.hot * libm::exp(-steady * done - (self.depth - steady) * libm::pow(done, 7.0))
    }
}

fn median(mut values: Vec<Cost>) -> Option<Cost> {
    let middle = values.len() / 2;
    (!values.is_empty()).then(|| *values.select_nth_unstable(middle).1)
}
