//! Which of a section's options are too near a given time for one person to attend both.
//!
//! That depends on the rooms as well. The tables assume the shortest trip that the two sections'
//! rooms allow, and say whether a longer one could ever matter.

use std::cmp::Reverse;

use aula_model::{IndexVec, Meeting, SectionId};
use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::layout::Domain;
use super::rooms::Rooms;
use crate::bits;
use crate::grid::Grid;
use crate::problem::Problem;

/// Each trip length that gets a table of its own costs memory and cache. Any other is rounded down.
const MAX_LEVELS: usize = 8;
const MAX_TABLE_WORDS: usize = 1 << 22;

/// How far apart two sections must be.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Separation {
    /// The table for the shortest trip. Level 0 is plain overlap.
    pub level: u8,
    /// Whether some pair of their rooms needs more than the table allows for.
    pub varies: bool,
}

pub(super) struct Proximity {
    /// The trip that each level allows for.
    trips: Vec<u16>,
    times: usize,
    /// For each level and time, a bit for each option of each distinct list of options.
    masks: Grid<u64>,
    /// For each time, the times that overlap it.
    pub overlapping: Vec<Vec<u32>>,
    /// Sections whose rooms are at the same sites share a zone.
    zones: IndexVec<SectionId, usize>,
    separations: Grid<Separation>,
}

impl Proximity {
    /// Also returns where each of `domains` starts in a row of masks.
    pub(super) fn new(
        problem: &Problem,
        meetings: &[Meeting],
        rooms: &Rooms,
        domains: &[&[u32]],
    ) -> (Self, Vec<u32>) {
        let (mut width, mut starts) = (0, FxHashMap::default());
        let mut bits_of_time = vec![Vec::new(); meetings.len()];
        let mut start_of = |&domain| {
            *starts.entry(domain).or_insert_with_key(|domain: &&[u32]| {
                let start = width;
                for (offset, &time) in domain.iter().enumerate() {
                    bits_of_time[time as usize].push(start * 64 + offset);
                }
                width += bits::words_for(domain.len()).max(1);
                start as u32
            })
        };
        let words = domains.iter().map(&mut start_of).collect();

        let (zones, spans) = zones(problem, meetings, rooms);
        let affordable = MAX_TABLE_WORDS / (meetings.len() * width).max(1);
        let trips = commonest_trips(&spans, affordable.clamp(1, MAX_LEVELS));
        let separations = spans.map(|&(shortest, longest)| {
            let level = trips.partition_point(|&trip| trip <= shortest) - 1;
            Separation { level: level as u8, varies: trips[level] < longest }
        });

        let times = meetings.len();
        let mut masks = Grid::new(trips.len() * times, width, 0);
        for (row, (&trip, meeting)) in trips.iter().cartesian_product(meetings).enumerate() {
            for near in meetings.iter().positions(|other| other.within(trip, meeting)) {
                bits_of_time[near]
                    .iter()
                    .for_each(|&bit| bits::assign(masks.row_mut(row), bit, true));
            }
        }
        let overlapping = |meeting| {
            meetings.iter().positions(|m| m.overlaps(meeting)).map(|t| t as u32).collect()
        };
        let overlapping = meetings.iter().map(overlapping).collect();
        (Self { trips, times, masks, overlapping, zones, separations }, words)
    }

    #[inline]
    pub(super) fn separation(&self, a: SectionId, b: SectionId) -> Separation {
        self.separations[(self.zones[a], self.zones[b])]
    }

    #[inline]
    pub(super) fn trip(&self, separation: Separation) -> u16 {
        self.trips[usize::from(separation.level)]
    }

    /// A bit for each option of `domain` that is within `separation` of `time`.
    #[inline]
    pub(super) fn mask(&self, separation: Separation, time: usize, domain: Domain) -> &[u64] {
        let row = self.masks.row(usize::from(separation.level) * self.times + time);
        &row[domain.word as usize..][..bits::words_for(domain.options().len())]
    }
}

/// Each section's zone, and the shortest and longest trip between each two zones.
fn zones(
    problem: &Problem,
    meetings: &[Meeting],
    rooms: &Rooms,
) -> (IndexVec<SectionId, usize>, Grid<(u16, u16)>) {
    let distinct = rooms.sets.iter().map(|set| &set.sites).sorted().dedup().collect_vec();
    let zone_of = |set: usize| distinct.partition_point(|&sites| *sites < rooms.sets[set].sites);
    let zones = problem.sections.iter().map(|section| zone_of(section.room_set)).collect();

    let effective = effective_trips(meetings, rooms.longest_trip);
    let widest = |a: (u16, u16), b: (u16, u16)| (a.0.min(b.0), a.1.max(b.1));
    let mut spans = Grid::new(distinct.len(), distinct.len(), (0, 0));
    for (zone, sites) in distinct.iter().enumerate() {
        let span_to = |to| {
            let trips = sites.iter().map(|&from| effective[usize::from(rooms.travel[(from, to)])]);
            trips.map(|trip| (trip, trip)).reduce(widest).unwrap_or_default()
        };
        let to_site = (0..rooms.site_count).map(span_to).collect_vec();
        for (span, others) in spans.row_mut(zone).iter_mut().zip(&distinct) {
            *span = others.iter().map(|&site| to_site[site]).reduce(widest).unwrap_or_default();
        }
    }
    (zones, spans)
}

/// For each trip up to `longest`, the shortest one that parts the same pairs of meetings. With
/// breaks of ten minutes, a trip of five is no trip at all.
fn effective_trips(meetings: &[Meeting], longest: u16) -> Vec<u16> {
    let mut is_a_gap = vec![false; longest.into()];
    for [a, b] in meetings.iter().array_combinations() {
        if a.within(longest, b) && a.gap(b) >= 0 {
            is_a_gap[a.gap(b) as usize] = true;
        }
    }
    let mut effective = vec![0];
    for (gap, is_a_gap) in (0..longest).zip(is_a_gap) {
        effective.push(if is_a_gap { gap + 1 } else { effective[usize::from(gap)] });
    }
    effective
}

/// No trip, and the commonest of the shortest trips, `count` at most, in order.
fn commonest_trips(spans: &Grid<(u16, u16)>, count: usize) -> Vec<u16> {
    let shortest = spans.cells().iter().map(|&(shortest, _)| shortest).filter(|&trip| trip > 0);
    let by_use = shortest.counts().into_iter().sorted_by_key(|&(trip, uses)| (Reverse(uses), trip));
    [0].into_iter().chain(by_use.map(|(trip, _)| trip)).take(count).sorted().collect()
}
