//! Moves students between sections while the sections stay where they are.

use aula_model::{SectionId, StudentId};

use super::plan::{Position, Request};
use super::{Plan, Seating, Whereabouts};
use crate::problem::{Component, Cost};
use crate::search::board::Board;
use crate::search::dice::Dice;

/// The moves that a request with a clash gets for each one that the others do.
const TRIES_WITH_A_CLASH: usize = 6;

/// One pass over the requests, with the places fixed.
pub(in crate::search) struct Reseater<'a> {
    plan: &'a Plan<'a>,
    seating: &'a mut Seating,
    dice: &'a mut Dice,
    whereabouts: Whereabouts<'a>,
    /// The seats that a move proposes for a request, and those that it had.
    proposed: Vec<SectionId>,
    former: Vec<SectionId>,
}

impl<'a> Reseater<'a> {
    pub(in crate::search) fn new(
        plan: &'a Plan<'a>,
        seating: &'a mut Seating,
        board: &Board<'a>,
        dice: &'a mut Dice,
    ) -> Self {
        Self {
            plan,
            seating,
            dice,
            whereabouts: Whereabouts::new(board),
            proposed: Vec::new(),
            former: Vec::new(),
        }
    }

    /// Anneals every flexible request.
    pub(in crate::search) fn sweep(&mut self, temperature: f64) {
        for request in &self.plan.flexible {
            // Requests without a clash move too, or they would never make room for those with one.
            let clashes = |slot| self.clashes(request.student, slot, self.seating.slots[slot]) > 0;
            let tries = if request.slots().any(clashes) { TRIES_WITH_A_CLASH } else { 1 };
            for _ in 0..tries {
                let slack = self.dice.slack(temperature);
                if self.dice.chance(50) {
                    self.shift(request, slack)
                } else {
                    self.exchange(request, slack)
                };
            }
        }
        self.seating.cost = self.plan.losses(&self.seating.slots);
    }

    /// Moves a request into spare seats, or gives up.
    fn shift(&mut self, request: &Request, slack: Cost) -> Option<()> {
        let (plan, vacant) = (self.plan, self.plan.vacant);
        let target = self.dice.pick(&plan.alternatives[request.course])?;
        let Position { configuration, component } = plan.positions[target];
        let held = &self.seating.slots[request.slots()];
        if self.seating.spare[target] == 0 || held[0] == vacant || held[component] == target {
            return None;
        }
        self.proposed.clear();
        self.proposed.extend_from_slice(held);
        if plan.positions[held[0]].configuration != configuration {
            self.proposed.fill(vacant);
        }
        for section in
            std::iter::successors(Some(target), |&section| plan.problem.sections[section].parent)
        {
            self.proposed[plan.positions[section].component] = section;
        }
        for (position, component) in
            plan.problem.courses[request.course].configurations[configuration].iter().enumerate()
        {
            let (own, parent) =
                (self.proposed[position], component.parent.map(|above| self.proposed[above]));
            if own == vacant || plan.problem.sections[own].parent != parent {
                let mut open = plan
                    .under(component, parent)
                    .filter(|&section| self.seating.spare[section] > 0);
                self.proposed[position] = open.nth(self.dice.below(open.clone().count()))?;
            } else if own != held[position] && self.seating.spare[own] == 0 {
                return None;
            }
        }

        if self.take_proposed(request) > slack {
            self.seating.slots[request.slots()].copy_from_slice(&self.former);
            return None;
        }
        for (&left, &taken) in
            self.former.iter().zip(&self.proposed).filter(|(left, taken)| left != taken)
        {
            self.seating.spare[left] = self.seating.spare[left].saturating_add(1);
            self.seating.spare[taken] -= 1;
        }
        Some(())
    }

    /// Exchanges seats with a classmate, who may have none, or gives up.
    fn exchange(&mut self, request: &Request, slack: Cost) -> Option<()> {
        let plan = self.plan;
        let partner = self.dice.pick(&plan.classmates[request.course])?;
        let (mine, theirs) =
            (&self.seating.slots[request.slots()], &self.seating.slots[partner.slots()]);
        let position = self.dice.below(mine.len());
        if mine[position] == theirs[position] {
            return None;
        }
        self.proposed.clear();
        self.proposed.extend_from_slice(theirs);
        let configuration =
            |held: &[SectionId]| plan.positions.get(held[0]).map(|at| at.configuration);
        if let Some(shared) = configuration(mine).filter(|&own| Some(own) == configuration(theirs))
        {
            // Only the branch beneath the lowest section that they share changes hands.
            let components = &plan.problem.courses[request.course].configurations[shared];
            let top =
                ancestry(components, position).take_while(|&at| mine[at] != theirs[at]).last()?;
            for at in (0..components.len())
                .filter(|&at| ancestry(components, at).all(|above| above != top))
            {
                self.proposed[at] = mine[at];
            }
        }

        // The partner will start the same exchange from its side, so this side may insist on gaining.
        let mut rise = self.take_proposed(request);
        if rise <= slack {
            rise += self.hand_over(&partner, |this, at| {
                (this.former[at] != this.proposed[at]).then(|| this.former[at])
            });
            if rise <= slack {
                return Some(());
            }
            for (at, slot) in
                partner.slots().enumerate().filter(|&(at, _)| self.former[at] != self.proposed[at])
            {
                self.seating.slots[slot] = self.proposed[at];
            }
        }
        self.seating.slots[request.slots()].copy_from_slice(&self.former);
        None
    }

    /// Gives a request the proposed seats, remembers its former ones, and returns the rise.
    #[inline]
    fn take_proposed(&mut self, request: &Request) -> Cost {
        self.former.clear();
        self.former.extend_from_slice(&self.seating.slots[request.slots()]);
        self.hand_over(request, |this, at| {
            (this.former[at] != this.proposed[at]).then(|| this.proposed[at])
        })
    }

    /// Changes the slots of a request for which `new_seat` has a section, and returns the rise.
    #[inline]
    fn hand_over(
        &mut self,
        request: &Request,
        new_seat: impl Fn(&Self, usize) -> Option<SectionId>,
    ) -> Cost {
        let mut rise = 0;
        for (at, slot) in request.slots().enumerate() {
            if let Some(taken) = new_seat(self, at) {
                let left = std::mem::replace(&mut self.seating.slots[slot], taken);
                let cost = |section| {
                    self.clashes(request.student, slot, section) * self.plan.problem.weights.clash
                        + self.plan.loss(slot, section)
                };
                rise += cost(taken) - cost(left);
            }
        }
        rise
    }

    /// The clashes that `section` would have with a student's seats other than the one in `slot`.
    #[inline]
    fn clashes(&self, student: StudentId, slot: usize, section: SectionId) -> Cost {
        let (own, slots) = (self.plan.slots_of(student), &self.seating.slots);
        self.whereabouts.clashes(section, &slots[own.start..slot])
            + self.whereabouts.clashes(section, &slots[slot + 1..own.end])
    }
}

/// A component's position, and then those of the components above it.
fn ancestry(components: &[Component], position: usize) -> impl Iterator<Item = usize> {
    std::iter::successors(Some(position), |&at| components[at].parent)
}
