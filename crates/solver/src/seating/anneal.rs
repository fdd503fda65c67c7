//! Anneals the seats, while the sections stay where they are.

use super::{Pricing, Rates, Seating};
use crate::rng::Rng;

/// The moves that a request with a conflict, or with no seat, gets for each one that the others do.
const TRIES_IN_TROUBLE: usize = 6;

impl Seating<'_> {
    /// One pass over the flexible requests.
    pub(crate) fn anneal(&mut self, temperature: f64, rates: Rates, rng: &mut Rng) {
        self.pricing = Pricing { rates, ..Pricing::default() };
        let (requests, mut ways) = (self.requests, [Vec::new(), Vec::new()]);
        for request in &requests.flexible {
            let is_seated = self.is_seated(request);
            if !is_seated && !self.could_use_a_seat(request) {
                continue;
            }
            // The content move too, or they would never make room for those in trouble.
            let is_in_trouble = !is_seated || self.has_conflict(request);
            let classmates = &requests.classmates[request.course];
            let tries = if is_in_trouble && (is_seated || !request.is_alternate) {
                TRIES_IN_TROUBLE
            } else {
                1
            };
            for _ in 0..if classmates.is_empty() { 0 } else { tries } {
                let threshold = rng.threshold(temperature);
                let delta = if rng.chance(50) {
                    self.shift(request, rng, &mut ways[0])
                } else {
                    let (partner, position) =
                        (rng.below(classmates.len()), rng.below(request.slots().len()));
                    self.exchange([request, &classmates[partner]], position, threshold, &mut ways)
                };
                self.conclude(delta.is_some_and(|delta| delta <= threshold));
            }
            if requests.may_turn_away() && is_in_trouble {
                let delta = match self.is_seated(request) {
                    true => self.has_conflict(request).then(|| self.turn_away(request)),
                    false => self.admit(request),
                };
                self.conclude(delta.is_some_and(|delta| delta <= rng.threshold(temperature)));
            }
        }
    }
}
