//! The edges of the graph of sections: what two cost each other, through a rule or through the
//! students that they share.
//!
//! An edge's cost has two parts. What the times alone decide is kept in the table of prices. What
//! the rooms add is its *extra*, which is counted only for moves that the table lets through.

use aula_model::{IndexVec, RuleKind, SectionId};
use itertools::Itertools;

use super::layout::{HARD, Layout, Spot};
use super::proximity::{Proximity, Separation};
use super::timing::{Timing, Timings};
use crate::bits;
use crate::problem::{Cost, Problem};

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Relation {
    Apart(Separation),
    Timing(Timing),
    Room { same: bool },
}

/// One end of an edge, as the section at that end holds it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Edge {
    pub other: SectionId,
    pub relation: Relation,
    /// Paid when the relation is broken.
    pub weight: Cost,
}

impl Edge {
    /// The same edge, as the other end holds it.
    #[inline]
    pub(super) fn reversed(self, owner: SectionId) -> Self {
        let relation = match self.relation {
            Relation::Timing(timing) => Relation::Timing(timing.reversed()),
            symmetric => symmetric,
        };
        Self { other: owner, relation, weight: self.weight }
    }

    #[inline]
    pub(super) fn has_extra(self) -> bool {
        matches!(
            self.relation,
            Relation::Apart(Separation { varies: true, .. }) | Relation::Room { .. }
        )
    }
}

/// The edges that the pairwise rules make. Each section's are in the order of their other ends.
pub(super) struct Relations {
    timings: Timings,
    pub all: IndexVec<SectionId, Vec<Edge>>,
    pub hard: IndexVec<SectionId, Vec<Edge>>,
    /// The edges that say which room to take.
    pub of_rooms: IndexVec<SectionId, Vec<Edge>>,
}

impl Relations {
    /// `prepare` is given each edge on times, with its owner and its other end.
    pub(super) fn new(
        problem: &Problem,
        proximity: &Proximity,
        prepare: impl Fn(&mut Timings, Timing, SectionId, SectionId),
    ) -> Self {
        let (mut timings, max_penalty) = (Timings::default(), problem.max_penalty());
        let mut all: IndexVec<SectionId, Vec<Edge>> =
            problem.sections.iter().map(|_| Vec::new()).collect();
        for rule in problem.rules.iter().filter(|rule| rule.kind.is_pairwise()) {
            let weigh = |penalty| (Cost::from(penalty) * rule.weight).min(max_penalty);
            let weight = rule.penalty.map_or(HARD, weigh);
            for [first, second] in rule.sections.iter().copied().array_combinations() {
                let relation = match rule.kind {
                    RuleKind::NotOverlap => Relation::Apart(Separation::default()),
                    RuleKind::SameAttendees => Relation::Apart(proximity.separation(first, second)),
                    RuleKind::SameRoom => Relation::Room { same: true },
                    RuleKind::DifferentRoom => Relation::Room { same: false },
                    kind => {
                        let timing = timings.intern(kind);
                        prepare(&mut timings, timing, first, second);
                        prepare(&mut timings, timing.reversed(), second, first);
                        Relation::Timing(timing)
                    }
                };
                let edge = Edge { other: second, relation, weight };
                all[first].push(edge);
                all[second].push(edge.reversed(first));
            }
        }
        all.iter_mut().for_each(simplify);
        let only = |keep: fn(&Edge) -> bool| {
            all.iter().map(|edges| edges.iter().copied().filter(keep).collect()).collect()
        };
        let hard = only(|edge| edge.weight == HARD);
        let of_rooms = only(|edge| matches!(edge.relation, Relation::Room { .. }));
        Self { timings, all, hard, of_rooms }
    }
}

/// Sorts a section's edges, and merges those that say the same.
fn simplify(edges: &mut Vec<Edge>) {
    edges.retain(|edge| edge.weight > 0);
    edges.sort_unstable_by_key(|edge| (edge.other, edge.relation));
    edges.dedup_by(|next, kept| {
        let same = (next.other, next.relation) == (kept.other, kept.relation);
        if same {
            kept.weight = (kept.weight + next.weight).min(HARD);
        }
        same
    });
    edges.shrink_to_fit();
}

impl Layout<'_> {
    /// Whether the times alone break an edge, with its owner at `own` and its other end at `other`.
    #[inline(always)]
    pub(super) fn times_break(&self, edge: Edge, own: usize, other: usize) -> bool {
        let (mine, theirs) = (&self.meetings[own], &self.meetings[other]);
        match edge.relation {
            Relation::Apart(separation) => mine.within(self.proximity.trip(separation), theirs),
            Relation::Timing(timing) => {
                own != 0 && other != 0 && self.relations.timings.breaks(timing, mine, theirs)
            }
            Relation::Room { .. } => false,
        }
    }

    /// Whether the rooms break an edge that the times alone do not.
    #[inline(always)]
    pub(super) fn rooms_break(&self, edge: Edge, own: Spot, other: Spot) -> bool {
        match edge.relation {
            Relation::Apart(separation @ Separation { varies: true, .. }) => {
                let (mine, theirs) = (&self.meetings[own.time()], &self.meetings[other.time()]);
                let gap = mine.gap(theirs);
                mine.shares_a_date(theirs)
                    & (gap >= self.proximity.trip(separation).into())
                    & (gap < self.rooms.travel(own.room(), other.room()).into())
            }
            Relation::Room { same } => {
                own.is_placed() && other.is_placed() && (own.room() == other.room()) != same
            }
            _ => false,
        }
    }

    #[inline]
    pub(super) fn breaks(&self, edge: Edge, own: Spot, other: Spot) -> bool {
        self.times_break(edge, own.time(), other.time()) || self.rooms_break(edge, own, other)
    }

    /// Updates the `prices` of the options at an edge's other end, as its owner changes time.
    #[inline(always)]
    pub(super) fn reprice(
        &self,
        owner: SectionId,
        edge: Edge,
        from: Spot,
        to: Spot,
        prices: &mut [Cost],
    ) {
        let domain = self.domains[edge.other];
        let [before, after] = match edge.relation {
            Relation::Apart(separation) => [
                self.proximity.mask(separation, from.time(), domain),
                self.proximity.mask(separation, to.time(), domain),
            ],
            Relation::Timing(timing) => {
                self.relations.timings.masks(timing, self.domains[owner], [from, to], domain)
            }
            Relation::Room { .. } => return,
        };
        for (index, (&before, &after)) in before.iter().zip(after).enumerate() {
            add(prices, index, before & !after, -edge.weight);
            add(prices, index, after & !before, edge.weight);
        }
    }
}

/// Adds `change` to the prices of the options in the `index`th word of a set.
#[inline(always)]
fn add(prices: &mut [Cost], index: usize, options: u64, change: Cost) {
    // Whether there is one option or none cannot be predicted, so none adds nothing to the first.
    let first = index * 64 + options.trailing_zeros() as usize % 64;
    prices[first] += change * Cost::from(options != 0);
    bits::ones(index, options & options.wrapping_sub(1))
        .for_each(|option| prices[option] += change);
}
