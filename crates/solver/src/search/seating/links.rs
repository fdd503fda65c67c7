//! Turns seats into links: two sections cost a clash for each student that they share.

use aula_model::{IndexVec, SectionId, StudentId};

use super::{Plan, Seating};
use crate::problem::Cost;
use crate::search::board::Board;
use crate::search::layout::{DEAREST, HARD};
use crate::search::link::{Link, Relation};

#[derive(Clone)]
pub(in crate::search) struct Linker {
    /// What the links charge for a clash, which is less than its true weight early in a run.
    pub clash_weight: Cost,
    rosters: IndexVec<SectionId, Vec<StudentId>>,
    shared: IndexVec<SectionId, u32>,
    met: Vec<SectionId>,
}

impl Linker {
    pub(in crate::search) fn new(plan: &Plan) -> Self {
        let count = plan.vacant.index() + 1;
        Self {
            clash_weight: plan.problem.weights.clash,
            rosters: vec![Vec::new(); count].into(),
            shared: vec![0; count].into(),
            met: vec![plan.vacant; count + 1],
        }
    }

    /// Replaces the board's links with those of the rules and of `seating`. The caller reprices.
    pub(in crate::search) fn link(&mut self, plan: &Plan, seating: &Seating, board: &mut Board) {
        let layout = board.layout;
        self.rosters.iter_mut().for_each(Vec::clear);
        if plan.problem.weights.clash > 0 {
            for student in plan.problem.requests.indices() {
                let held = &seating.slots[plan.slots_of(student)];
                if held.len() > 1 {
                    held.iter().for_each(|&section| self.rosters[section].push(student));
                }
            }
        }

        // Each section in turn hands its links to their other ends, which leaves every list sorted.
        board.links.iter_mut().for_each(Vec::clear);
        for (section, ruled) in layout.relations.all.iter_enumerated() {
            let met = self.count_shared(plan, seating, section);
            let apart = |other| Relation::Apart(layout.nearness.reach(section, other));
            let weigh = |students: u32| (Cost::from(students) * self.clash_weight).min(DEAREST);
            for mut link in ruled.iter().copied() {
                if link.relation == apart(link.other) {
                    link.weight = (link.weight
                        + weigh(std::mem::take(&mut self.shared[link.other])))
                    .min(HARD);
                }
                board.links[link.other].push(link.reversed(section));
            }
            for &other in &self.met[..met] {
                let students = std::mem::take(&mut self.shared[other]);
                if students > 0 && other != section && other != plan.vacant {
                    board.links[other].push(Link {
                        other: section,
                        relation: apart(other),
                        weight: weigh(students),
                    });
                }
            }
        }
    }

    /// Counts into `shared` the students that a section shares with each other. Lists those others
    /// in `met`, and returns how many there are.
    fn count_shared(&mut self, plan: &Plan, seating: &Seating, section: SectionId) -> usize {
        let mut met = 0;
        for &student in &self.rosters[section] {
            for &other in &seating.slots[plan.slots_of(student)] {
                self.met[met] = other;
                met += usize::from(self.shared[other] == 0);
                self.shared[other] += 1;
            }
        }
        met
    }
}
