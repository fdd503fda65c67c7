//! Exchanges seats between two classmates, one of whom may have none.

use aula_model::SectionId;

use super::{Request, Seating};
use crate::problem::{Component, Cost};

impl Seating<'_> {
    /// Exchanges the sections of the component at `position`, with those that hang together with them.
    /// Returns the change in cost, or nothing if there is nothing to exchange or if the first
    /// student's side alone is over `threshold`. The partner will try the same exchange from the
    /// other side, so no good one is lost by that.
    #[inline]
    pub(super) fn exchange(
        &mut self,
        [request, partner]: [&Request; 2],
        position: usize,
        threshold: Cost,
        ways: &mut [Vec<SectionId>; 2],
    ) -> Option<Cost> {
        let requests = self.requests;
        let (mine, theirs) = (&self.slots[request.slots()], &self.slots[partner.slots()]);
        if mine[position] == theirs[position] {
            return None;
        }
        let [to_me, to_them] = ways;
        to_me.clear();
        to_me.extend_from_slice(theirs);
        to_them.clear();
        to_them.extend_from_slice(mine);
        let configuration =
            |held: &[SectionId]| requests.positions.get(held[0]).map(|at| at.configuration);
        match (configuration(mine), configuration(theirs)) {
            (None, _) => return self.hand_over([request, partner], to_me, threshold),
            (_, None) => return None,
            (Some(own), Some(other)) if own == other => {
                // Only the branch beneath the lowest section that they share changes hands.
                let components = &requests.problem.courses[request.course].configurations[own];
                let top = ancestry(components, position)
                    .take_while(|&at| mine[at] != theirs[at])
                    .last()?;
                for at in
                    (0..components.len()).filter(|&at| ancestry(components, at).all(|it| it != top))
                {
                    (to_me[at], to_them[at]) = (mine[at], theirs[at]);
                }
            }
            _ => {}
        }
        let own = Some(self.take_way(request, to_me)).filter(|&own| own <= threshold)?;
        Some(own + self.take_way(partner, to_them))
    }

    /// Gives an unseated request the seats of a seated one.
    fn hand_over(
        &mut self,
        [taker, giver]: [&Request; 2],
        way: &[SectionId],
        threshold: Cost,
    ) -> Option<Cost> {
        if !self.could_use_a_seat(taker) {
            return None;
        }
        let students = [taker.student, giver.student];
        let outcomes =
            |seating: &Self| students.iter().map(|&id| seating.outcome_cost(id)).sum::<Cost>();
        let (before, most_gained) = (outcomes(self), self.outcome_cost(taker.student));
        let mut delta = self.vacate(giver) + self.take_way(taker, way);
        if self.requests.may_turn_away() {
            // Looking for an alternate is slow, so first ask whether one could be enough.
            let hoped_for = delta + self.requests.least_loss(giver) - most_gained;
            if hoped_for > threshold && !self.holds_an_alternate(taker.student) {
                return None;
            }
            delta += self.settle_alternates(taker.student) + self.settle_alternates(giver.student);
        }
        self.is_seated(taker).then(|| delta + outcomes(self) - before)
    }
}

/// A component's position, and then those of the components above it.
fn ancestry(components: &[Component], position: usize) -> impl Iterator<Item = usize> {
    std::iter::successors(Some(position), |&at| components[at].parent)
}
