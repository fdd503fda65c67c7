//! The problem laid out for speed. It never changes, and all threads share it.

use std::ops::Range;

use aula_model::{IndexVec, Meeting, Place, SectionId, TimeId};
use itertools::Itertools;

use super::edge::{Edge, Relations};
use super::proximity::Proximity;
use super::quotas::Regions;
use super::rooms::{RoomSet, Rooms};
use crate::problem::{Cost, MAX_CHARGE, Problem, Rule};
use crate::seating::Requests;

/// A price is its soft cost plus this much for each hard constraint that it breaks.
pub(super) const HARD: Cost = 1 << 48;

/// A threshold that any soft cost fits in.
pub(super) const ANY_COST: Cost = HARD / 2;

/// A price without its hard constraints.
#[inline]
pub(super) fn soft(price: Cost) -> Cost {
    price & (HARD - 1)
}

/// Where a section is: one of its options, and a room.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Spot {
    option: u32,
    time: u32,
    room: u32,
    tier: u32,
}

impl Spot {
    /// Its time is a meeting on no days and its room is none, so most code needs no special case.
    pub(super) const UNPLACED: Self = Self { option: u32::MAX, time: 0, room: 0, tier: 0 };

    #[inline]
    pub(super) fn is_placed(self) -> bool {
        self.time != 0
    }

    /// A position among all sections' options.
    #[inline]
    pub(super) fn option(self) -> usize {
        self.option as usize
    }

    /// A position in [`Layout::meetings`].
    #[inline]
    pub(super) fn time(self) -> usize {
        self.time as usize
    }

    /// A position in [`Rooms`], where 0 is no room.
    #[inline]
    pub(super) fn room(self) -> usize {
        self.room as usize
    }
}

/// A room, and the tier of a room set in which it is offered.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Offer {
    pub room: u32,
    pub tier: u32,
}

/// Where a section's options lie in the tables.
#[derive(Debug, Clone, Copy)]
pub(super) struct Domain {
    first: u32,
    count: u32,
    /// Its first word in a row of [`Proximity`]. Sections share it only if they have the same times.
    pub word: u32,
}

impl Domain {
    #[inline]
    pub(super) fn options(self) -> Range<usize> {
        self.first as usize..(self.first + self.count) as usize
    }
}

pub(super) struct Layout<'a> {
    pub problem: &'a Problem,
    /// The problem's meetings, after one that never happens.
    pub meetings: Vec<Meeting>,
    pub domains: IndexVec<SectionId, Domain>,
    /// The time of each option, section by section.
    pub option_times: Vec<u32>,
    /// What each option costs whatever the other sections do.
    pub option_costs: Vec<Cost>,
    /// The room set that prices the rooms of each option.
    option_sets: Vec<u32>,
    pub rooms: Rooms,
    pub proximity: Proximity,
    pub relations: Relations,
    pub regions: Regions,
    /// The rules that judge their sections all at once.
    pub groups: Vec<&'a Rule>,
    pub groups_of: IndexVec<SectionId, Vec<usize>>,
    /// The sections that could be placed if they were alone.
    pub placeable: Vec<SectionId>,
    /// How many others need a place.
    pub unplaceable: usize,
    /// The most that one broken pair, group or quota costs.
    pub max_penalty: Cost,
    /// Whether a section's place can cost its students more than clashes.
    pub prices_students: bool,
}

impl<'a> Layout<'a> {
    pub(super) fn new(requests: &Requests<'a>) -> Self {
        let (problem, criteria) = (requests.problem, requests.criteria);
        let meetings = [Meeting::default()].iter().chain(&problem.meetings).copied().collect_vec();
        let rooms = Rooms::new(problem, &meetings);
        let (mut option_times, mut option_costs, mut spans) = (Vec::new(), Vec::new(), Vec::new());
        let mut option_sets = Vec::new();
        for section in &problem.sections {
            let first = option_times.len();
            for offer in
                section.times.iter().filter(|it| rooms.any_open(it.room_set, it.time.index() + 1))
            {
                option_times.push(offer.time.raw() + 1);
                option_sets.push(offer.room_set as u32);
                option_costs
                    .push(offer.penalty.saturating_mul(problem.weights.time).min(MAX_CHARGE));
            }
            spans.push(first..option_times.len());
        }
        let lists = spans.iter().map(|span| &option_times[span.clone()]).collect_vec();
        let (proximity, words) = Proximity::new(problem, &meetings, &rooms, &lists);
        let domains: IndexVec<SectionId, Domain> = std::iter::zip(&spans, words)
            .map(|(span, word)| Domain { first: span.start as u32, count: span.len() as u32, word })
            .collect();

        let groups = problem.rules.iter().filter(|rule| !rule.kind.is_pairwise()).collect_vec();
        let mut groups_of: IndexVec<SectionId, Vec<usize>> =
            domains.iter().map(|_| Vec::new()).collect();
        for (index, group) in groups.iter().enumerate() {
            group.sections.iter().for_each(|&section| groups_of[section].push(index));
        }

        let is_arranged = |section| criteria.is_some_and(|it| it.context.term.is_arranged(section));
        Self {
            problem,
            unplaceable: domains
                .indices()
                .filter(|&id| domains[id].count == 0 && !is_arranged(id))
                .count(),
            max_penalty: problem.max_penalty(),
            prices_students: criteria.is_some_and(|it| it.prices_seats() || it.prices_days()),
            regions: Regions::new(problem, &rooms),
            relations: Relations::new(problem, &proximity, |timings, timing, own, other| {
                timings.prepare(timing, domains[own], domains[other], &option_times, &meetings);
            }),
            placeable: domains.indices().filter(|&section| domains[section].count > 0).collect(),
            meetings,
            domains,
            option_times,
            option_costs,
            option_sets,
            rooms,
            proximity,
            groups,
            groups_of,
        }
    }

    #[inline]
    pub(super) fn options(&self, section: SectionId) -> Range<usize> {
        self.domains[section].options()
    }

    /// How many places a section is offered.
    pub(super) fn freedom(&self, section: SectionId) -> usize {
        self.options(section).len() * self.room_set(section).offers.len()
    }

    #[inline]
    pub(super) fn time_of(&self, option: usize) -> usize {
        self.option_times[option] as usize
    }

    #[inline]
    pub(super) fn overlap(&self, a: usize, b: usize) -> bool {
        self.meetings[a].overlaps(&self.meetings[b])
    }

    /// Whether a section at `spot` keeps others from `room` at `time`.
    #[inline(always)]
    pub(super) fn collides(&self, spot: Spot, room: usize, time: usize) -> bool {
        let is_within = |minutes| self.meetings[spot.time()].within(minutes, &self.meetings[time]);
        if spot.room() == room {
            room != 0 && is_within(self.rooms.turnarounds[room])
        } else {
            self.rooms.any_adjoin
                && self.rooms.adjoining[room].contains(&spot.room())
                && is_within(0)
        }
    }

    /// Each room that a section at `spot` keeps others from, with the times at which it does.
    #[inline(always)]
    pub(super) fn blocked_by(&self, spot: Spot) -> impl Iterator<Item = (usize, &[u32])> {
        let overlapping = self.proximity.overlapping[spot.time()].as_slice();
        let own = self.rooms.within_turnaround(spot.room(), spot.time()).unwrap_or(overlapping);
        let adjoining =
            self.rooms.adjoining[spot.room()].iter().map(move |&room| (room, overlapping));
        (spot.room() != 0).then_some((spot.room(), own)).into_iter().chain(adjoining)
    }

    #[inline]
    pub(super) fn room_set(&self, section: SectionId) -> &RoomSet {
        &self.rooms.sets[self.problem.sections[section].room_set]
    }

    #[inline]
    pub(super) fn room_set_at(&self, option: usize) -> &RoomSet {
        &self.rooms.sets[self.option_sets[option] as usize]
    }

    #[inline]
    pub(super) fn hard_groups(&self, section: SectionId) -> impl Iterator<Item = usize> {
        self.groups_of[section]
            .iter()
            .copied()
            .filter(|&group| self.groups[group].penalty.is_none())
    }

    #[inline]
    pub(super) fn spot(&self, option: usize, Offer { room, tier }: Offer) -> Spot {
        Spot { option: option as u32, time: self.option_times[option], room, tier }
    }

    #[inline]
    pub(super) fn room_cost(&self, spot: Spot) -> Cost {
        self.rooms.tiers[spot.tier as usize].cost
    }

    /// The hard edges of a section, which only rules make.
    #[inline]
    pub(super) fn hard_edges(&self, section: SectionId) -> &[Edge] {
        &self.relations.hard[section]
    }

    pub(super) fn place(&self, spot: Spot) -> Option<Place> {
        spot.is_placed().then(|| Place {
            time: TimeId::new(spot.time() - 1),
            room: self.rooms.ids[spot.room()],
        })
    }

    /// The spot for a place, if the section is offered it.
    pub(super) fn spot_of(&self, section: SectionId, place: Place) -> Option<Spot> {
        let option =
            self.options(section).find(|&option| self.time_of(option) == place.time.index() + 1)?;
        let mut offers = self.room_set_at(option).offers.iter();
        let offer = offers.find(|offer| self.rooms.ids[offer.room as usize] == place.room)?;
        Some(self.spot(option, *offer))
    }
}
