//! The temperatures of a run, taken from the problem's own costs, and the price of a conflict at each.
//!
//! Sections that share many students freeze long before the rest, with no regard yet for what
//! anyone prefers. So conflicts start at a discount, and everything takes its shape together.

use itertools::Itertools;

use super::layout::soft;
use super::state::State;
use crate::problem::Cost;
use crate::seating::Rates;

/// How a run cools.
struct Profile {
    /// The first temperature, as a share of a typical move's cost: such a move is often taken.
    hot: f64,
    /// The least first temperature, as a multiple of a conflict's cost. Sections that are all pinned
    /// have no costs to take one from, and their seats still need to be annealed.
    least_heat: f64,
    /// The last temperature, as a multiple of the mildest move's cost.
    cold: f64,
    /// The logarithm of the fall in temperature that goes at an even pace.
    steady_fall: f64,
    /// The first rate of a conflict, as a share of the full one.
    first_rate: f64,
    /// The temperature of the seats, as a share of the sections'.
    seat_temperature: f64,
}

/// Where clashes are allowed. At the end even the mildest move is hardly ever taken.
const CLASHES: Profile = Profile {
    hot: 0.55,
    least_heat: 0.0,
    cold: 0.15,
    steady_fall: 3.0,
    first_rate: 0.1,
    seat_temperature: 1.0,
};

/// Where students may be turned away. The mildest moves change one student's waiting, and are left
/// to the last descent. A section moves a whole class, so at its temperature one seat would be noise.
const WEEK: Profile = Profile {
    hot: 0.36,
    least_heat: 1.3,
    cold: 2.0,
    steady_fall: 4.0,
    first_rate: 0.2,
    seat_temperature: 0.06,
};

/// The share of a run after which a conflict has its full rate: if no student has a choice of
/// seats, and if all have. Edges overstate a clash that other seats would avoid. One that no seats
/// can avoid always goes by the first.
const DISCOUNTED_FOR: [f64; 2] = [0.25, 0.9];

/// What one step of the cooling anneals under.
#[derive(Clone, Copy)]
pub(super) struct Step {
    pub temperature: f64,
    pub rates: Rates,
    /// The same two for moves of students.
    pub seat_temperature: f64,
    pub seat_rates: Rates,
}

pub(super) struct Cooling {
    hot: f64,
    /// The logarithm of the first temperature over the last.
    depth: f64,
    full_rate: Cost,
    first_share: f64,
    discounted_for: f64,
    profile: &'static Profile,
    /// Whether the seats see conflicts at the discount too. Otherwise they would dodge them by
    /// dropping requests, and the sections would never hear of them.
    discounts_seats: bool,
}

impl Cooling {
    pub(super) fn new(state: &State) -> Self {
        let (requests, flexible) =
            (state.seating.requests, state.seating.requests.share_with_a_choice());
        let (layout, problem) = (state.layout, state.layout.problem);
        let mut changes = Vec::new();
        for (section, spot) in state.spots.iter_enumerated().filter(|(_, spot)| spot.is_placed()) {
            let own = state.prices[spot.option()];
            changes.extend(
                state.prices[layout.options(section)]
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

        let profile = if requests.may_turn_away() { &WEEK } else { &CLASHES };
        let (for_places, for_seats, first_share) = match problem.move_price {
            // A re-solve repairs: melting the timetable would only lose it.
            Some(move_price) => ((move_price as f64 / 30.0).min(typical as f64), 0.0, 1.0),
            None => (
                profile.hot * typical as f64,
                profile.least_heat * requests.typical_conflict() as f64,
                profile.first_rate,
            ),
        };
        // Where every move costs about the same, the mildest is no detail.
        let least = least.max(requests.scale()) as f64;
        let cold = (profile.cold * least).min(CLASHES.cold * for_places.max(least));
        let hot = for_places.max(for_seats).max(cold);
        let avoidable = 1.0 - (1.0 - flexible) * (1.0 - flexible);
        Self {
            hot,
            depth: libm::log(hot / cold),
            full_rate: requests.full_rate(),
            first_share,
            discounted_for: DISCOUNTED_FOR[0] + (DISCOUNTED_FOR[1] - DISCOUNTED_FOR[0]) * avoidable,
            profile,
            discounts_seats: requests.may_turn_away(),
        }
    }

    /// The step when a share `done` of a run is over, which began a share `skipped` of the way down.
    pub(super) fn conditions(&self, skipped: f64, done: f64) -> Step {
        let rate = |discounted_for: f64| {
            let share = libm::pow(self.first_share, (1.0 - done / discounted_for).max(0.0));
            (libm::round(self.full_rate as f64 * share) as Cost).max(1).min(self.full_rate)
        };
        let rates =
            Rates { unavoidable: rate(DISCOUNTED_FOR[0]), other: rate(self.discounted_for) };
        let temperature = self.temperature(skipped + (1.0 - skipped) * done);
        Step {
            temperature,
            rates,
            seat_temperature: temperature * self.profile.seat_temperature,
            seat_rates: if self.discounts_seats { rates } else { Rates::all(self.full_rate) },
        }
    }

    /// The timetable takes its domain in the first part of the fall, which gets most of the time.
    /// Where costs span a wider range, the rest of the way down only settles details.
    fn temperature(&self, done: f64) -> f64 {
        let steady = self.depth.min(self.profile.steady_fall);
        self.hot * libm::exp(-steady * done - (self.depth - steady) * libm::pow(done, 7.0))
    }
}

fn median(mut values: Vec<Cost>) -> Option<Cost> {
    let middle = values.len() / 2;
    (!values.is_empty()).then(|| *values.select_nth_unstable(middle).1)
}
