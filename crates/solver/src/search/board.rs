//! The places that the search holds, and the tables that price any change to them.
//!
//! A board never breaks a hard constraint: a section that does not fit is unplaced.

use aula_model::{IndexVec, Meeting, SectionId};

use super::bookings::Bookings;
use super::layout::{DEAREST, HARD, Layout, Spot};
use super::link::Link;
use crate::problem::Cost;

pub(super) type Spots = IndexVec<SectionId, Spot>;

#[derive(Clone)]
pub(super) struct Board<'a> {
    pub layout: &'a Layout<'a>,
    pub spots: Spots,
    /// Each section's links, in the order of their other ends. Call `reprice` after changing them.
    pub links: IndexVec<SectionId, Vec<Link>>,
    /// What each option would cost its section, with every other section where it is.
    pub prices: Vec<Cost>,
    /// What each section's links cost beyond its price, or nothing if they never can.
    pub extras: IndexVec<SectionId, Option<Cost>>,
    pub group_costs: Vec<Cost>,
    pub bookings: Bookings,
    /// The sections that are placeable but not placed.
    pub unplaced: Vec<SectionId>,
    pub cost: Cost,
}

impl<'a> Board<'a> {
    /// A board on which nothing is placed.
    pub(super) fn new(layout: &'a Layout<'a>) -> Self {
        let mut board = Self {
            layout,
            spots: layout.shapes.iter().map(|_| Spot::UNPLACED).collect(),
            links: layout.relations.all.clone(),
            prices: layout.option_costs.clone(),
            extras: layout.shapes.iter().map(|_| None).collect(),
            group_costs: vec![0; layout.groups.len()],
            bookings: Bookings::new(layout),
            unplaced: layout.placeable.clone(),
            cost: 0,
        };
        board.reprice();
        board
    }

    /// Puts every section at `spots`, which must break no hard constraint, and prices them afresh.
    pub(super) fn reset(&mut self, spots: &Spots) {
        let layout = self.layout;
        for (section, &spot) in spots.iter_enumerated() {
            self.bookings.release(layout, section, self.spots[section]);
            self.bookings.book(layout, section, spot);
        }
        self.spots.clone_from(spots);
        self.unplaced.clear();
        self.unplaced
            .extend(layout.placeable.iter().filter(|&&section| !spots[section].is_placed()));
        let mut meetings = Vec::new();
        for (group, cost) in self.group_costs.iter_mut().enumerate() {
            *cost = layout.group_cost(group, |member| spots[member], &mut meetings);
        }
        self.reprice();
    }

    /// Counts the prices, the extras and the cost from the links.
    pub(super) fn reprice(&mut self) {
        let layout = self.layout;
        self.prices.copy_from_slice(&layout.option_costs);
        for (section, links) in self.links.iter_enumerated() {
            let (spot, prices) = (self.spots[section], &mut self.prices[layout.options(section)]);
            let mut extra = None;
            for &link in links {
                let other = self.spots[link.other];
                layout.reprice(link.other, link.reversed(section), Spot::UNPLACED, other, prices);
                if link.has_extra() {
                    *extra.get_or_insert(0) +=
                        link.weight * Cost::from(layout.rooms_break(link, spot, other));
                }
            }
            self.extras[section] = extra;
        }

        // Both ends of a link count it, so the rest is counted twice too.
        let placed = self.spots.iter_enumerated().filter(|(_, spot)| spot.is_placed());
        let twice = placed.map(|(section, &spot)| {
            let own = layout.option_costs[spot.option()] + 2 * layout.room_cost(spot);
            own + self.prices[spot.option()] + self.extras[section].unwrap_or(0)
        });
        self.cost = twice.sum::<Cost>() / 2 + self.group_costs.iter().sum::<Cost>();
    }

    /// Moves one section and updates every table but `cost` and `group_costs`, which are the
    /// caller's because it has already counted them.
    pub(super) fn shift(&mut self, section: SectionId, to: Spot) {
        let layout = self.layout;
        let from = std::mem::replace(&mut self.spots[section], to);
        if from == to {
            return;
        }
        if from.time() != to.time() {
            for &link in &self.links[section] {
                layout.reprice(
                    section,
                    link,
                    from,
                    to,
                    &mut self.prices[layout.options(link.other)],
                );
            }
        }
        if self.extras[section].is_some() {
            for &link in self.links[section].iter().filter(|link| link.has_extra()) {
                let change = layout.extra(link, to, self.spots[link.other])
                    - layout.extra(link, from, self.spots[link.other]);
                if change != 0 {
                    [section, link.other]
                        .iter()
                        .for_each(|&end| *self.extras[end].get_or_insert(0) += change);
                }
            }
        }
        self.bookings.release(layout, section, from);
        self.bookings.book(layout, section, to);
        if !to.is_placed() {
            self.unplaced.push(section);
        } else if !from.is_placed()
            && let Some(position) = self.unplaced.iter().position(|&other| other == section)
        {
            self.unplaced.swap_remove(position);
        }
    }

    /// The most that moving a section could save beyond its price and its room's.
    #[inline]
    pub(super) fn hope(&self, section: SectionId) -> Cost {
        let groups = self.layout.groups_of[section].iter().map(|&group| self.group_costs[group]);
        self.extras[section].unwrap_or(0) + groups.sum::<Cost>()
    }

    /// The price above which no time can suit a placed section within `slack`.
    #[inline]
    pub(super) fn ceiling(&self, section: SectionId, slack: Cost) -> Cost {
        let spot = self.spots[section];
        let dearer_room = self.layout.room_cost(spot) - self.layout.room_set(section).least_cost;
        self.prices[spot.option()] + dearer_room + self.hope(section) + slack
    }
}

impl Layout<'_> {
    #[inline]
    pub(super) fn extra(&self, link: Link, own: Spot, other: Spot) -> Cost {
        link.weight * Cost::from(self.rooms_break(link, own, other))
    }

    /// What a group costs: [`HARD`] if it is hard and broken. `meetings` is scratch.
    pub(super) fn group_cost(
        &self,
        group: usize,
        spot_of: impl Fn(SectionId) -> Spot,
        meetings: &mut Vec<Meeting>,
    ) -> Cost {
        let group = &self.groups[group];
        let placed =
            group.sections.iter().map(|&section| spot_of(section)).filter(|spot| spot.is_placed());
        meetings.clear();
        meetings.extend(placed.map(|spot| self.meetings[spot.time()]));
        let excess = group.kind.excess(meetings);
        group.penalty.map_or(HARD * Cost::from(excess > 0), |penalty| {
            let cost =
                group.kind.cost(penalty, excess, self.problem.weeks).min(DEAREST as u64) as Cost;
            cost.saturating_mul(self.problem.weights.rule).min(DEAREST)
        })
    }
}
