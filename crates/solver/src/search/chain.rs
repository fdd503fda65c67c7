//! A move in the making: sections lifted and put down, priced without touching the state's tables.
//!
//! Most moves are given up, and updating the tables is what a move costs. So a chain reads them as
//! they stand and corrects for the few sections that it has moved.

use aula_model::{IndexVec, Meeting, SectionId};

use super::edge::Edge;
use super::layout::{HARD, Layout, Spot, soft};
use super::rooms::Tier;
use super::state::{Spots, State};
use crate::bits;
use crate::problem::Cost;

/// A hard constraint on a whole set of sections.
#[derive(Clone, Copy)]
pub(super) enum Limit {
    Group(usize),
    Quota(usize),
}

#[derive(Clone)]
pub(super) struct Chain<'a> {
    pub state: State<'a>,
    /// The state's spots with the chain's changes.
    pub spots: Spots,
    pub touched: Vec<SectionId>,
    is_touched: IndexVec<SectionId, bool>,
    /// The rooms that the chain has left or entered, whose bookings are out of date.
    disturbed: Vec<u64>,
    /// The edges between touched sections, from each end, with their owners.
    inner: Vec<(SectionId, Edge)>,
    /// The lifted sections that wait for a place, and what each was paying.
    waiting: Vec<(SectionId, Cost)>,
    /// The change in the prices paid, rooms included.
    delta: Cost,
    /// The most that all that is not in the prices could fall.
    gain_bound: Cost,
    /// The groups of the touched sections, with their new costs.
    groups: Vec<(usize, Cost)>,
    meetings: Vec<Meeting>,
}

impl<'a> Chain<'a> {
    pub(super) fn new(state: State<'a>) -> Self {
        Self {
            spots: state.spots.clone(),
            touched: Vec::new(),
            is_touched: state.spots.iter().map(|_| false).collect(),
            disturbed: vec![0; bits::words_for(state.layout.rooms.ids.len())],
            inner: Vec::new(),
            waiting: Vec::new(),
            delta: 0,
            gain_bound: 0,
            groups: Vec::new(),
            meetings: Vec::new(),
            state,
        }
    }

    pub(super) fn reset(&mut self, spots: &Spots) {
        self.state.reset(spots);
        self.spots.clone_from(spots);
    }

    #[inline]
    pub(super) fn layout(&self) -> &'a Layout<'a> {
        self.state.layout
    }

    #[inline]
    pub(super) fn is_touched(&self, section: SectionId) -> bool {
        self.is_touched[section]
    }

    /// Takes a section into the chain, off its spot if it has one, and returns what it was paying.
    pub(super) fn lift(&mut self, section: SectionId) -> Cost {
        if !std::mem::replace(&mut self.is_touched[section], true) {
            for &earlier in &self.touched {
                // Searching the earlier section's edges finds them still in the cache.
                let edges = &self.state.edges[earlier];
                let between = &edges[edges.partition_point(|edge| edge.other < section)..];
                for &edge in between.iter().take_while(|edge| edge.other == section) {
                    self.inner.extend([(earlier, edge), (section, edge.reversed(earlier))]);
                }
            }
            self.touched.push(section);
            self.gain_bound += self.state.gain_bound(section);
        }
        let spot = std::mem::replace(&mut self.spots[section], Spot::UNPLACED);
        let paid = if spot.is_placed() { self.paid_at(section, spot) } else { 0 };
        self.delta -= paid;
        self.disturb(spot.room());
        paid
    }

    /// Lifts a section, and leaves it waiting for a place.
    #[inline]
    pub(super) fn eject(&mut self, section: SectionId) {
        let paid = self.lift(section);
        self.waiting.push((section, paid));
    }

    #[inline]
    pub(super) fn next_waiting(&mut self) -> Option<SectionId> {
        self.waiting.pop().map(|(section, _)| section)
    }

    /// Puts a lifted section down. Whatever was in its way must have been lifted.
    #[inline]
    pub(super) fn put(&mut self, section: SectionId, spot: Spot) {
        self.delta += self.paid_at(section, spot);
        self.disturb(spot.room());
        self.spots[section] = spot;
    }

    #[inline]
    fn disturb(&mut self, room: usize) {
        bits::assign(&mut self.disturbed, room, true);
        let rooms = &self.layout().rooms;
        if rooms.any_adjoin {
            rooms.adjoining[room]
                .iter()
                .for_each(|&other| bits::assign(&mut self.disturbed, other, true));
        }
    }

    #[inline]
    fn paid_at(&self, section: SectionId, spot: Spot) -> Cost {
        soft(self.price(section, spot.option())) + self.layout().room_cost(spot)
    }

    /// The price of one option of a touched section, as the chain stands.
    #[inline]
    pub(super) fn price(&self, section: SectionId, option: usize) -> Cost {
        let (layout, time) = (self.layout(), self.layout().time_of(option));
        let corrections =
            self.inner.iter().filter(|(owner, _)| *owner == section).map(|&(_, edge)| {
                let broken = |spots: &Spots| {
                    Cost::from(layout.times_break(edge, time, spots[edge.other].time()))
                };
                (broken(&self.spots) - broken(&self.state.spots)) * edge.weight
            });
        self.state.prices[option] + corrections.sum::<Cost>()
    }

    /// The prices of all the options of a touched section, as the chain stands.
    #[inline]
    pub(super) fn prices(&self, section: SectionId, prices: &mut Vec<Cost>) {
        let layout = self.layout();
        prices.clear();
        prices.extend_from_slice(&self.state.prices[layout.options(section)]);
        for &(owner, edge) in self.inner.iter().filter(|(_, edge)| edge.other == section) {
            layout.reprice(owner, edge, self.state.spots[owner], self.spots[owner], prices);
        }
    }

    /// How much of `threshold` is left, if the waiting sections find places a little cheaper than those
    /// that they left.
    #[inline]
    pub(super) fn allowance(&self, threshold: Cost) -> Cost {
        let expected: Cost = self.waiting.iter().map(|&(_, paid)| paid - paid / 8).sum();
        threshold + self.gain_bound - self.delta - expected
    }

    /// A limit that a lifted section would break at `spot`.
    #[inline]
    pub(super) fn broken_limit(&mut self, section: SectionId, spot: Spot) -> Option<Limit> {
        let layout = self.layout();
        let spot_of = |member| if member == section { spot } else { self.spots[member] };
        let mut groups = layout.hard_groups(section);
        let group = groups.find(|&group| layout.group_cost(group, spot_of, &mut self.meetings) > 0);
        let quota =
            || layout.regions.hard_at(section, spot).find(|&quota| self.room_left(quota) <= 0);
        group.map(Limit::Group).or_else(|| quota().map(Limit::Quota))
    }

    /// How many more sections a quota allows, as the chain stands.
    #[inline]
    fn room_left(&self, quota: usize) -> i32 {
        let counts =
            |id, spots: &Spots| i32::from(self.layout().counts_against(quota, id, spots[id]));
        let freed =
            self.touched.iter().map(|&id| counts(id, &self.state.spots) - counts(id, &self.spots));
        self.state.quota_counts.room_left(quota) + freed.sum::<i32>()
    }

    /// Whether a section would break no hard constraint at `spot`, were the room's holders gone.
    pub(super) fn could_oust(&mut self, section: SectionId, spot: Spot) -> bool {
        let layout = self.layout();
        let stays = |other: Spot| !layout.collides(other, spot.room(), spot.time());
        let is_full = |quota| {
            let counts = |id| i32::from(layout.counts_against(quota, id, self.spots[id]));
            let mut left = self.room_left(quota) + counts(section);
            self.for_each_holder(spot.room(), spot.time(), |id| {
                left += counts(id) * i32::from(id != section)
            });
            left <= 0
        };
        let breaks = |&edge: &Edge| {
            layout.breaks(edge, spot, self.spots[edge.other]) && stays(self.spots[edge.other])
        };
        if !layout.rooms.is_open(spot.room(), spot.time())
            || layout.hard_edges(section).iter().any(breaks)
            || layout.regions.hard_at(section, spot).any(is_full)
        {
            return false;
        }
        layout.hard_groups(section).all(|group| {
            let spot_of = |member| {
                if member == section {
                    spot
                } else {
                    Some(self.spots[member]).filter(|&at| stays(at)).unwrap_or(Spot::UNPLACED)
                }
            };
            layout.group_cost(group, spot_of, &mut self.meetings) == 0
        })
    }

    /// Applies the chain if it breaks no hard constraint and raises the cost by at most `threshold`,
    /// and otherwise gives it up. Sections still lifted become unplaced.
    pub(super) fn commit_within(&mut self, threshold: Cost) -> bool {
        let is_promising = self.delta - self.gain_bound <= threshold;
        let delta = is_promising.then(|| self.delta_of_places()).flatten();
        let Some(delta) = delta.and_then(|delta| self.try_the_rest(delta, threshold)) else {
            self.give_up();
            return false;
        };
        self.state.cost += delta;
        self.groups.iter().for_each(|&(group, cost)| self.state.group_costs[group] = cost);
        self.touched.iter().for_each(|&section| self.state.shift(section, self.spots[section]));
        self.clear();
        true
    }

    pub(super) fn give_up(&mut self) {
        self.touched.iter().for_each(|&section| self.spots[section] = self.state.spots[section]);
        self.clear();
    }

    fn clear(&mut self) {
        self.touched.drain(..).for_each(|section| self.is_touched[section] = false);
        self.disturbed.fill(0);
        self.inner.clear();
        self.waiting.clear();
        (self.delta, self.gain_bound) = (0, 0);
    }

    /// Adds what the chain changes in quotas and for students. If the whole is within `threshold`
    /// and breaks nothing, those changes stay and it is returned.
    fn try_the_rest(&mut self, mut delta: Cost, threshold: Cost) -> Option<Cost> {
        let (layout, state) = (self.state.layout, &mut self.state);
        if layout.problem.quotas.is_empty() && !layout.prices_students {
            return (delta <= threshold).then_some(delta);
        }
        for &section in &self.touched {
            delta += state.quota_counts.shift(
                layout,
                section,
                state.spots[section],
                self.spots[section],
            );
        }
        let mut is_kept = !state.quota_counts.is_breached();
        if is_kept && layout.prices_students {
            let moved =
                self.touched.iter().copied().filter(|&id| self.spots[id] != state.spots[id]);
            let bias = |id| state.bias_at(id, self.spots[id]) - state.bias_at(id, state.spots[id]);
            delta -= moved.clone().map(bias).sum::<Cost>();
            delta += state
                .rosters
                .try_moves(&mut state.seating, moved.map(|id| (id, layout.place(self.spots[id]))));
            state.rosters.conclude(&mut state.seating, delta <= threshold);
        }
        is_kept &= delta <= threshold;
        for &section in self.touched.iter().filter(|_| !is_kept) {
            state.quota_counts.shift(layout, section, self.spots[section], state.spots[section]);
        }
        is_kept.then_some(delta)
    }

    /// The delta with extras and groups counted, or nothing if one of them is hard and broken.
    fn delta_of_places(&mut self) -> Option<Cost> {
        let (layout, state) = (self.layout(), &self.state);
        let mut delta = self.delta;
        self.groups.clear();
        for &section in &self.touched {
            if let Some(before) = state.extras[section] {
                let edges = state.edges[section].iter().filter(|edge| edge.has_extra());
                let after: Cost = edges
                    .map(|&edge| layout.extra(edge, self.spots[section], self.spots[edge.other]))
                    .sum();
                if after >= HARD {
                    return None;
                }
                delta += after - before;
            }
            for &group in &layout.groups_of[section] {
                if self.groups.iter().all(|&(counted, _)| counted != group) {
                    let cost =
                        layout.group_cost(group, |member| self.spots[member], &mut self.meetings);
                    if cost >= HARD {
                        return None;
                    }
                    delta += cost - state.group_costs[group];
                    self.groups.push((group, cost));
                }
            }
        }
        // An extra between two touched sections was counted from both ends.
        for &(owner, edge) in self.inner.iter().filter(|(owner, edge)| *owner < edge.other) {
            let extra = |spots: &Spots| layout.extra(edge, spots[owner], spots[edge.other]);
            delta -= extra(&self.spots) - extra(&state.spots);
        }
        Some(delta)
    }

    /// Calls `visit` with each section that holds `room` at `time`, as the chain stands.
    #[inline]
    pub(super) fn for_each_holder(
        &self,
        room: usize,
        time: usize,
        mut visit: impl FnMut(SectionId),
    ) {
        let layout = self.layout();
        self.state.bookings.for_each_holder(layout, room, time, |holder| {
            if !self.is_touched[holder] {
                visit(holder);
            }
        });
        for &section in &self.touched {
            let spot = self.spots[section];
            if layout.collides(spot, room, time) {
                visit(section);
            }
        }
    }

    /// The rooms of a tier that are open and free at `time`, as the chain stands.
    #[inline]
    pub(super) fn free_rooms(&self, tier: Tier, time: usize) -> u64 {
        let open = tier.rooms & !self.layout().rooms.closed[(time, tier.word)];
        let disturbed = self.disturbed[tier.word];
        let mut free = open & !disturbed & !self.state.bookings.booked(tier.word, time);
        for room in bits::ones(tier.word, open & disturbed) {
            let mut is_free = self.state.bookings.count(room, time) <= self.touched.len();
            if is_free {
                self.for_each_holder(room, time, |_| is_free = false);
            }
            free |= u64::from(is_free) << (room % 64);
        }
        free
    }
}
