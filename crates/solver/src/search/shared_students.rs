//! Turns seats into edges: two sections cost a clash for each student that they share.

use aula_model::{IndexVec, SectionId};

use super::edge::{Edge, Relation};
use super::layout::{HARD, Layout};
use crate::problem::Cost;
use crate::seating::{Rates, Rosters, Seating};

/// Scratch for one section at a time.
#[derive(Clone)]
pub(super) struct SharedStudents {
    /// The stakes of the students that it shares with each other section.
    stakes: IndexVec<SectionId, Cost>,
    /// Those other sections.
    met: Vec<SectionId>,
}

impl SharedStudents {
    pub(super) fn new(layout: &Layout) -> Self {
        let vacant = layout.domains.next_idx();
        Self { stakes: vec![0; vacant.index() + 1].into(), met: vec![vacant; vacant.index() + 2] }
    }

    /// Replaces `edges` with those of the rules and of the seating.
    pub(super) fn add_edges(
        &mut self,
        layout: &Layout,
        seating: &Seating,
        rosters: &Rosters,
        rates: Rates,
        edges: &mut IndexVec<SectionId, Vec<Edge>>,
    ) {
        // Each section in turn hands its edges to their other ends, which leaves every list sorted.
        edges.iter_mut().for_each(Vec::clear);
        for (section, ruled) in layout.relations.all.iter_enumerated() {
            let met = if rates.other > 0 { self.count(seating, rosters, section) } else { 0 };
            let apart = |other| Relation::Apart(layout.proximity.separation(section, other));
            let is_compulsory = seating.is_compulsory(section);
            let rate = |other| rates.of_clash(is_compulsory && seating.is_compulsory(other));
            for mut edge in ruled.iter().copied() {
                if edge.relation == apart(edge.other) {
                    let stakes = std::mem::take(&mut self.stakes[edge.other]);
                    edge.weight = (edge.weight + stakes * rate(edge.other)).min(HARD);
                }
                edges[edge.other].push(edge.reversed(section));
            }
            for &other in &self.met[..met] {
                let stakes = std::mem::take(&mut self.stakes[other]);
                if stakes > 0 && other != section && other != seating.requests.vacant {
                    edges[other].push(Edge {
                        other: section,
                        relation: apart(other),
                        weight: stakes * rate(other),
                    });
                }
            }
        }
    }

    /// Fills in the scratch for a section, and returns how many others it has met.
    fn count(&mut self, seating: &Seating, rosters: &Rosters, section: SectionId) -> usize {
        let (requests, mut met) = (seating.requests, 0);
        for (request, own) in rosters.of(section) {
            let (slots, stake) = (requests.slots_of(request.student), requests.stake(own));
            for (slot, &other) in slots.clone().zip(&seating.slots()[slots]) {
                self.met[met] = other;
                met += usize::from(self.stakes[other] == 0);
                self.stakes[other] += stake.min(requests.stake(slot));
            }
        }
        met
    }
}
