//! What two sections cost each other, through a rule or through the students that they share.
//!
//! A link's cost has two parts. What the times alone decide is kept in the table of prices. What
//! the rooms add is its *extra*, which is counted only for moves that the table lets through.

use aula_model::{IndexVec, RuleKind, SectionId};
use itertools::Itertools;

use super::bits;
use super::layout::{DEAREST, HARD, Layout, Spot};
use super::nearness::{Nearness, Reach};
use super::timing::{Timing, Timings};
use crate::problem::{Cost, Problem};

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Relation {
    Apart(Reach),
    Timing(Timing),
    Room { same: bool },
}

/// One end of a link, as the section at that end holds it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Link {
    pub other: SectionId,
    pub relation: Relation,
    /// Paid when the relation is broken.
    pub weight: Cost,
}

impl Link {
    /// The same link, as the other end holds it.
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
        matches!(self.relation, Relation::Apart(Reach { varies: true, .. }) | Relation::Room { .. })
    }
}

/// The links that the pairwise rules make. Each section's are in the order of their other ends.
pub(super) struct Relations {
    timings: Timings,
    pub all: IndexVec<SectionId, Vec<Link>>,
    pub hard: IndexVec<SectionId, Vec<Link>>,
    /// The links that say which room to take.
    pub of_rooms: IndexVec<SectionId, Vec<Link>>,
}

impl Relations {
    /// `prepare` is given each link on times, with its owner and its other end.
    pub(super) fn new(
        problem: &Problem,
        nearness: &Nearness,
        prepare: impl Fn(&mut Timings, Timing, SectionId, SectionId),
    ) -> Self {
        let mut timings = Timings::default();
        let mut all: IndexVec<SectionId, Vec<Link>> =
            problem.sections.iter().map(|_| Vec::new()).collect();
        for rule in problem.rules.iter().filter(|rule| rule.kind.is_pairwise()) {
            let weigh = |penalty| (Cost::from(penalty) * problem.weights.rule).min(DEAREST);
            let weight = rule.penalty.map_or(HARD, weigh);
            for [first, second] in rule.sections.iter().copied().array_combinations() {
                let relation = match rule.kind {
                    RuleKind::NotOverlap => Relation::Apart(Reach::default()),
                    RuleKind::SameAttendees => Relation::Apart(nearness.reach(first, second)),
                    RuleKind::SameRoom => Relation::Room { same: true },
                    RuleKind::DifferentRoom => Relation::Room { same: false },
                    kind => {
                        let timing = timings.intern(kind);
                        prepare(&mut timings, timing, first, second);
                        prepare(&mut timings, timing.reversed(), second, first);
                        Relation::Timing(timing)
                    }
                };
                let link = Link { other: second, relation, weight };
                all[first].push(link);
                all[second].push(link.reversed(first));
            }
        }
        all.iter_mut().for_each(simplify);
        let only = |keep: fn(&Link) -> bool| {
            all.iter().map(|links| links.iter().copied().filter(keep).collect()).collect()
        };
        let hard = only(|link| link.weight == HARD);
        let of_rooms = only(|link| matches!(link.relation, Relation::Room { .. }));
        Self { timings, all, hard, of_rooms }
    }
}

/// Sorts a section's links, and merges those that say the same.
fn simplify(links: &mut Vec<Link>) {
    links.retain(|link| link.weight > 0);
    links.sort_unstable_by_key(|link| (link.other, link.relation));
    links.dedup_by(|next, kept| {
        let same = (next.other, next.relation) == (kept.other, kept.relation);
        if same {
            kept.weight = (kept.weight + next.weight).min(HARD);
        }
        same
    });
    links.shrink_to_fit();
}

impl Layout<'_> {
    /// Whether the times alone break a link, with its owner at `own` and its other end at `other`.
    #[inline(always)]
    pub(super) fn times_break(&self, link: Link, own: usize, other: usize) -> bool {
        let (mine, theirs) = (&self.meetings[own], &self.meetings[other]);
        match link.relation {
            Relation::Apart(reach) => mine.within(self.nearness.trip(reach), theirs),
            Relation::Timing(timing) => {
                own != 0 && other != 0 && self.relations.timings.breaks(timing, mine, theirs)
            }
            Relation::Room { .. } => false,
        }
    }

    /// Whether the rooms break a link that the times alone do not.
    #[inline(always)]
    pub(super) fn rooms_break(&self, link: Link, own: Spot, other: Spot) -> bool {
        match link.relation {
            Relation::Apart(reach @ Reach { varies: true, .. }) => {
                let (mine, theirs) = (&self.meetings[own.time()], &self.meetings[other.time()]);
                let gap = mine.gap(theirs);
                mine.shares_a_date(theirs)
                    & (gap >= self.nearness.trip(reach).into())
                    & (gap < self.rooms.travel(own.room(), other.room()).into())
            }
            Relation::Room { same } => {
                own.is_placed() && other.is_placed() && (own.room() == other.room()) != same
            }
            _ => false,
        }
    }

    #[inline]
    pub(super) fn breaks(&self, link: Link, own: Spot, other: Spot) -> bool {
        self.times_break(link, own.time(), other.time()) || self.rooms_break(link, own, other)
    }

    /// Updates the `prices` of the options at a link's other end, as its owner changes time.
    #[inline(always)]
    pub(super) fn reprice(
        &self,
        owner: SectionId,
        link: Link,
        from: Spot,
        to: Spot,
        prices: &mut [Cost],
    ) {
        let shape = self.shapes[link.other];
        let [before, after] = match link.relation {
            Relation::Apart(reach) => [
                self.nearness.mask(reach, from.time(), shape),
                self.nearness.mask(reach, to.time(), shape),
            ],
            Relation::Timing(timing) => {
                self.relations.timings.masks(timing, self.shapes[owner], [from, to], shape)
            }
            Relation::Room { .. } => return,
        };
        for (index, (&before, &after)) in before.iter().zip(after).enumerate() {
            add(prices, index, before & !after, -link.weight);
            add(prices, index, after & !before, link.weight);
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
