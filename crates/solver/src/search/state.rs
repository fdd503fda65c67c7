//! The timetable that a search holds, and the tables that price any change to it.
//!
//! A state never breaks a hard constraint on places: a section that does not fit is unplaced.

use aula_model::{IndexVec, Meeting, Place, SectionId, TimeId, Timetable};

use super::bookings::Bookings;
use super::edge::Edge;
use super::layout::{HARD, Layout, Spot};
use super::quotas::QuotaCounts;
use super::shared_students::SharedStudents;
use crate::problem::Cost;
use crate::seating::{Rates, Rosters, Seating};

pub(super) type Spots = IndexVec<SectionId, Spot>;

#[derive(Clone)]
pub(super) struct State<'a> {
    pub layout: &'a Layout<'a>,
    pub spots: Spots,
    /// Call [`Self::refresh`] after changing it.
    pub seating: Seating<'a>,
    /// They are below the full rate early in a run. Call
    /// [`Self::refresh`] after changing it.
    pub rates: Rates,
    pub rosters: Rosters,
    shared_students: SharedStudents,

    /// Each section's edges, in the order of their other ends.
    pub edges: IndexVec<SectionId, Vec<Edge>>,
    /// What each option would cost its section without the edges.
    pub base_prices: Vec<Cost>,
    /// The same with them, and with every other section where it is.
    pub prices: Vec<Cost>,
    /// What each option would add to its students' days, as of some time ago.
    day_estimates: Vec<Cost>,
    /// How far each base price is above the exact one, since it has the estimate in it and is
    /// lowered by its section's least. It only steers moves, so a move that is made takes it out.
    bias: Vec<Cost>,
    /// What each section's seats cost while it is unplaced.
    stranded: IndexVec<SectionId, Cost>,
    /// What each section's edges cost beyond its price, or nothing if they never can.
    pub extras: IndexVec<SectionId, Option<Cost>>,
    pub group_costs: Vec<Cost>,
    pub quota_counts: QuotaCounts,
    pub bookings: Bookings,
    /// The sections that are placeable but not placed.
    pub unplaced: Vec<SectionId>,
    pub cost: Cost,
}

impl<'a> State<'a> {
    /// With nothing placed.
    pub(super) fn new(layout: &'a Layout<'a>, seating: Seating<'a>) -> Self {
        let options = layout.option_costs.len();
        let mut state = Self {
            layout,
            spots: layout.domains.iter().map(|_| Spot::UNPLACED).collect(),
            rates: Rates::all(seating.requests.full_rate()),
            rosters: Rosters::new(&seating),
            shared_students: SharedStudents::new(layout),
            seating,
            edges: layout.relations.all.clone(),
            base_prices: layout.option_costs.clone(),
            prices: layout.option_costs.clone(),
            day_estimates: vec![0; options],
            bias: vec![0; options],
            stranded: layout.domains.iter().map(|_| 0).collect(),
            extras: layout.domains.iter().map(|_| None).collect(),
            group_costs: vec![0; layout.groups.len()],
            quota_counts: QuotaCounts::new(layout),
            bookings: Bookings::new(layout),
            unplaced: layout.placeable.clone(),
            cost: 0,
        };
        state.refresh();
        state
    }

    pub(super) fn timetable(&self) -> Timetable {
        let places = self.spots.iter().map(|&spot| self.layout.place(spot)).collect();
        Timetable { places, seats: self.seating.seats() }
    }

    /// Puts every section at `spots`, which must break no hard constraint, and prices them afresh.
    pub(super) fn reset(&mut self, spots: &Spots) {
        let layout = self.layout;
        self.quota_counts = QuotaCounts::new(layout);
        for (section, &spot) in spots.iter_enumerated() {
            self.bookings.release(layout, section, self.spots[section]);
            self.bookings.book(layout, section, spot);
            self.quota_counts.shift(layout, section, Spot::UNPLACED, spot);
        }
        self.spots.clone_from(spots);
        self.unplaced.clear();
        self.unplaced
            .extend(layout.placeable.iter().filter(|&&section| !spots[section].is_placed()));
        let mut meetings = Vec::new();
        for (group, cost) in self.group_costs.iter_mut().enumerate() {
            *cost = layout.group_cost(group, |member| spots[member], &mut meetings);
        }
        self.refresh();
    }

    /// Tells the seating where the sections now are.
    pub(super) fn update_seating(&mut self) {
        self.seating.place_all(|section| self.layout.place(self.spots[section]));
    }

    /// Rebuilds everything that depends on who sits where.
    pub(super) fn refresh(&mut self) {
        self.refresh_estimating(|_| false);
    }

    /// As [`Self::refresh`], with new estimates of their students' days for some sections.
    pub(super) fn refresh_estimating(&mut self, is_due: impl Fn(SectionId) -> bool) {
        self.update_seating();
        let students = self.rosters.fill(&self.seating, self.rates.other);
        self.shared_students.add_edges(
            self.layout,
            &self.seating,
            &self.rosters,
            self.rates,
            &mut self.edges,
        );
        if self.layout.prices_students {
            self.price_seats(is_due);
        }
        self.cost = students + self.reprice() + self.quota_counts.cost(self.layout);
    }

    fn price_seats(&mut self, is_due: impl Fn(SectionId) -> bool) {
        let (layout, mut sums) = (self.layout, Vec::new());
        for section in self.spots.indices() {
            let options = layout.options(section);
            let times = options.clone().map(|option| TimeId::new(layout.time_of(option) - 1));
            let estimates = &mut self.day_estimates[options.clone()];
            if is_due(section) {
                // A day looks only at whether a class has a room.
                let offer = layout.room_set(section).offers.first();
                let room = offer.and_then(|offer| layout.rooms.ids[offer.room as usize]);
                let places = times.clone().map(|time| Place { time, room });
                self.rosters.estimate_days(&mut self.seating, section, places, estimates);
            }
            let prices = &mut self.base_prices[options.clone()];
            prices.fill(0);
            self.stranded[section] =
                self.rosters.price_times(&self.seating, section, times, prices, &mut sums);
            let least =
                prices.iter().zip(&*estimates).map(|(seats, days)| seats + days).min().unwrap_or(0);
            for ((price, estimate), option) in prices.iter_mut().zip(estimates).zip(options) {
                self.bias[option] = *estimate - least;
                *price += layout.option_costs[option] + self.bias[option];
            }
        }
    }

    /// Counts the prices and the extras from the edges, and returns what the places cost.
    fn reprice(&mut self) -> Cost {
        let layout = self.layout;
        self.prices.copy_from_slice(&self.base_prices);
        for (section, edges) in self.edges.iter_enumerated() {
            let (spot, prices) = (self.spots[section], &mut self.prices[layout.options(section)]);
            let mut extra = None;
            for &edge in edges {
                let other = self.spots[edge.other];
                layout.reprice(edge.other, edge.reversed(section), Spot::UNPLACED, other, prices);
                if edge.has_extra() {
                    *extra.get_or_insert(0) += layout.extra(edge, spot, other);
                }
            }
            self.extras[section] = extra;
        }

        // Both ends of an edge count it, so the rest is counted twice too.
        let placed = self.spots.iter_enumerated().filter(|(_, spot)| spot.is_placed());
        let twice = placed.map(|(section, &spot)| {
            let own = self.base_prices[spot.option()] + 2 * layout.room_cost(spot);
            own + self.prices[spot.option()] + self.extras[section].unwrap_or(0)
        });
        let bias: Cost =
            self.spots.iter_enumerated().map(|(id, &spot)| self.bias_at(id, spot)).sum();
        twice.sum::<Cost>() / 2 - bias + self.group_costs.iter().sum::<Cost>()
    }

    /// How far what a section pays at a spot is above what it truly costs there.
    #[inline]
    pub(super) fn bias_at(&self, section: SectionId, spot: Spot) -> Cost {
        if spot.is_placed() { self.bias[spot.option()] } else { -self.stranded[section] }
    }

    /// Moves one section and updates the tables of places. The cost, the groups, the quotas and the
    /// students are the caller's, which has already counted them.
    pub(super) fn shift(&mut self, section: SectionId, to: Spot) {
        let layout = self.layout;
        let from = std::mem::replace(&mut self.spots[section], to);
        if from == to {
            return;
        }
        if from.time() != to.time() {
            for &edge in &self.edges[section] {
                layout.reprice(
                    section,
                    edge,
                    from,
                    to,
                    &mut self.prices[layout.options(edge.other)],
                );
            }
        }
        if self.extras[section].is_some() {
            for &edge in self.edges[section].iter().filter(|edge| edge.has_extra()) {
                let change = layout.extra(edge, to, self.spots[edge.other])
                    - layout.extra(edge, from, self.spots[edge.other]);
                if change != 0 {
                    [section, edge.other]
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
    pub(super) fn gain_bound(&self, section: SectionId) -> Cost {
        let layout = self.layout;
        let groups = layout.groups_of[section].iter().map(|&group| self.group_costs[group]);
        let students = if layout.prices_students { self.rosters.gain_bound(section) } else { 0 };
        self.extras[section].unwrap_or(0)
            + groups.sum::<Cost>()
            + self.quota_counts.gain_bound(layout, section, self.spots[section])
            + students
    }

    /// The price above which no time can suit a placed section within `threshold`.
    #[inline]
    pub(super) fn ceiling(&self, section: SectionId, threshold: Cost) -> Cost {
        let spot = self.spots[section];
        let room_excess = self.layout.room_cost(spot) - self.layout.room_set(section).least_cost;
        self.prices[spot.option()] + room_excess + self.gain_bound(section) + threshold
    }
}

impl Layout<'_> {
    #[inline]
    pub(super) fn extra(&self, edge: Edge, own: Spot, other: Spot) -> Cost {
        edge.weight * Cost::from(self.rooms_break(edge, own, other))
    }

    /// What a group costs: [`HARD`] if it is hard and broken. `meetings` is scratch.
    pub(super) fn group_cost(
        &self,
        group: usize,
        spot_of: impl Fn(SectionId) -> Spot,
        meetings: &mut Vec<Meeting>,
    ) -> Cost {
        let group = self.groups[group];
        let placed =
            group.sections.iter().map(|&section| spot_of(section)).filter(|spot| spot.is_placed());
        meetings.clear();
        meetings.extend(placed.map(|spot| self.meetings[spot.time()]));
        let excess = group.kind.excess(meetings);
        group.penalty.map_or(HARD * Cost::from(excess > 0), |penalty| {
            let cost =
                group.kind.cost(penalty, excess, self.problem.weeks).min(HARD as u64) as Cost;
            cost.saturating_mul(group.weight).min(self.max_penalty)
        })
    }
}
