//! Which section of each component each student sits in.

mod links;
mod moves;
mod plan;
mod whereabouts;

use aula_model::{IndexVec, Seats, SectionId};

pub(super) use links::Linker;
pub(super) use moves::Reseater;
pub(super) use plan::Plan;
use plan::Request;
use whereabouts::Whereabouts;

use super::board::Board;
use crate::problem::Cost;

/// Every request's seats. It never exceeds a limit, and seats as many as the limits allow.
#[derive(Clone)]
pub(super) struct Seating {
    /// A request's slots hold a section for each component of one configuration, and then
    /// [`Plan::vacant`]. An unseated request's are all vacant.
    slots: Vec<SectionId>,
    /// The seats that each section has left. The vacant section never runs out.
    spare: IndexVec<SectionId, u32>,
    /// What a re-solve pays for the earlier seats that are lost.
    pub cost: Cost,
}

impl Seating {
    /// Keeps each request's seats in `wished` where they are whole and fit, and seats the rest anywhere.
    pub(super) fn new(plan: &Plan, wished: &Seats) -> Self {
        let limits = plan.problem.sections.iter().map(|section| section.limit);
        let mut seating = Self {
            slots: vec![plan.vacant; plan.slot_count()],
            spare: limits.chain([u32::MAX]).collect(),
            cost: 0,
        };
        let mut choice = Vec::new();
        let mut homeless = Vec::new();
        for request in &plan.requests {
            let held = wished.get(request.student).map_or(&[][..], Vec::as_slice);
            if !seating.seat(plan, request, |section| held.contains(&section), &mut choice) {
                homeless.push(request);
            }
        }
        for request in homeless {
            seating.seat(plan, request, |_| true, &mut choice);
        }
        seating.cost = plan.losses(&seating.slots);
        seating
    }

    /// Seats a request in the emptiest `allowed` sections. Limits nest, so no choice here can cost
    /// a later request its seat.
    fn seat(
        &mut self,
        plan: &Plan,
        request: &Request,
        allowed: impl Fn(SectionId) -> bool,
        choice: &mut Vec<SectionId>,
    ) -> bool {
        let has_room = |section: SectionId| self.spare[section] > 0 && allowed(section);
        let found = plan.problem.courses[request.course].configurations.iter().any(|components| {
            choice.clear();
            components.iter().all(|component| {
                let candidates = plan.under(component, component.parent.map(|above| choice[above]));
                let usable =
                    candidates.filter(|&section| plan.can_complete(components, section, &has_room));
                usable
                    .max_by_key(|&section| self.spare[section])
                    .map(|section| choice.push(section))
                    .is_some()
            })
        });
        if found {
            self.slots[request.slots()][..choice.len()].copy_from_slice(choice);
            choice.iter().for_each(|&section| self.spare[section] -= 1);
        }
        found
    }

    /// The pairs of one student's sections that clash, over all students.
    pub(super) fn clashes(&self, plan: &Plan, board: &Board) -> Cost {
        let whereabouts = Whereabouts::new(board);
        let of_student = |student| {
            let held = &self.slots[plan.slots_of(student)];
            (1..held.len()).map(|at| whereabouts.clashes(held[at], &held[..at])).sum::<Cost>()
        };
        plan.problem.requests.indices().map(of_student).sum()
    }

    pub(super) fn seats(&self, plan: &Plan) -> Seats {
        let held = |student| {
            self.slots[plan.slots_of(student)]
                .iter()
                .copied()
                .filter(|&s| s != plan.vacant)
                .collect()
        };
        plan.problem.requests.indices().map(held).collect()
    }
}
