//! The rooms, numbered so that the first free one in a set is the best one to take.

use std::ops::Range;

use aula_model::{IndexVec, Meeting, RoomId};
use itertools::Itertools;

use super::layout::Offer;
use crate::bits;
use crate::grid::Grid;
use crate::problem::{Cost, MAX_CHARGE, Problem};

/// The rooms of one set that cost the same and lie in one word of a set of rooms.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Tier {
    pub cost: Cost,
    pub word: usize,
    pub rooms: u64,
}

#[derive(Debug, Clone)]
pub(super) struct RoomSet {
    /// Cheapest first.
    pub tiers: Range<usize>,
    pub offers: Vec<Offer>,
    pub least_cost: Cost,
    /// The sites of its rooms, each once.
    pub sites: Vec<usize>,
}

pub(super) struct Rooms {
    /// Room 0 is no room, which is always free. The rest run from the least wanted to the most.
    pub ids: Vec<Option<RoomId>>,
    /// Site 0 is no distance from anywhere.
    pub sites: Vec<usize>,
    pub travel: Grid<u16>,
    pub site_count: usize,
    pub longest_trip: u16,
    /// For each time, the rooms that are unavailable.
    pub closed: Grid<u64>,
    /// Tier 0 is that of the unplaced, and costs nothing.
    pub tiers: Vec<Tier>,
    pub sets: Vec<RoomSet>,
    pub turnarounds: Vec<u16>,
    /// The rooms that cannot be used at the same time as each.
    pub adjoining: Vec<Vec<usize>>,
    pub any_adjoin: bool,
    /// For each turnaround that some room has, and each time, the times that are within it.
    near_times: Vec<(u16, Vec<Vec<u32>>)>,
}

impl Rooms {
    pub(super) fn new(problem: &Problem, meetings: &[Meeting]) -> Self {
        let ids = [None].into_iter().chain(least_wanted_first(problem).map(Some)).collect_vec();
        let mut numbers: IndexVec<RoomId, u32> = problem.rooms.iter().map(|_| 0).collect();
        let words = bits::words_for(ids.len());
        let mut closed = Grid::new(meetings.len(), words, 0);
        for (number, room) in ids.iter().enumerate().filter_map(|(n, room)| Some((n, (*room)?))) {
            numbers[room] = number as u32;
            for (time, _) in
                problem.meetings.iter_enumerated().filter(|&(time, _)| !problem.is_open(room, time))
            {
                bits::assign(closed.row_mut(time.index() + 1), number, true);
            }
        }

        let sites = ids
            .iter()
            .map(|room| room.map_or(0, |room| problem.rooms[room].site + 1))
            .collect_vec();
        let site_count = sites.iter().max().map_or(1, |last| last + 1);
        let mut travel = Grid::new(site_count, site_count, 0);
        for (from, to) in (1..site_count).cartesian_product(1..site_count) {
            travel[(from, to)] = problem.travel[(from - 1, to - 1)];
        }

        let longest_trip = travel.cells().iter().copied().max().unwrap_or(0);

        let of_room = || ids.iter().map(|room| room.map(|room| &problem.rooms[room]));
        let turnarounds =
            of_room().map(|room| room.map_or(0, |room| room.turnaround)).collect_vec();
        let adjoining = of_room().map(|room| {
            room.iter()
                .flat_map(|room| &room.adjoining)
                .map(|&other| numbers[other] as usize)
                .collect()
        });
        let near_times =
            turnarounds.iter().filter(|&&minutes| minutes > 0).unique().map(|&minutes| {
                let near = |own| {
                    meetings
                        .iter()
                        .positions(|it| it.within(minutes, own))
                        .map(|it| it as u32)
                        .collect()
                };
                (minutes, meetings.iter().map(near).collect())
            });
        let mut rooms = Self {
            adjoining: adjoining.collect(),
            any_adjoin: problem.rooms.iter().any(|room| !room.adjoining.is_empty()),
            near_times: near_times.collect(),
            turnarounds,
            ids,
            sites,
            travel,
            site_count,
            longest_trip,
            closed,
            tiers: vec![Tier::default()],
            sets: Vec::new(),
        };
        for set in &problem.room_sets {
            let priced = set.iter().map(|&(room, penalty)| {
                let cost = penalty.saturating_mul(problem.weights.room).min(MAX_CHARGE);
                (cost, room.map_or(0, |room| numbers[room]))
            });
            rooms.add_set(&priced.sorted_unstable().collect_vec());
        }
        rooms
    }

    fn add_set(&mut self, by_cost: &[(Cost, u32)]) {
        let (first, mut offers) = (self.tiers.len(), Vec::new());
        for equals in by_cost.chunk_by(|a, b| (a.0, a.1 / 64) == (b.0, b.1 / 64)) {
            let mut tier = Tier { cost: equals[0].0, word: equals[0].1 as usize / 64, rooms: 0 };
            for &(_, room) in equals {
                tier.rooms |= 1 << (room % 64);
                offers.push(Offer { room, tier: self.tiers.len() as u32 });
            }
            self.tiers.push(tier);
        }
        let sites = offers
            .iter()
            .map(|offer| self.sites[offer.room as usize])
            .sorted_unstable()
            .dedup()
            .collect();
        let least_cost = by_cost.first().map_or(0, |&(cost, _)| cost);
        self.sets.push(RoomSet { tiers: first..self.tiers.len(), offers, least_cost, sites });
    }

    #[inline]
    pub(super) fn is_open(&self, room: usize, time: usize) -> bool {
        !bits::contains(self.closed.row(time), room)
    }

    /// The times that are within a room's turnaround of `time`, if it has one.
    #[inline]
    pub(super) fn within_turnaround(&self, room: usize, time: usize) -> Option<&[u32]> {
        let (_, near) =
            self.near_times.iter().find(|(minutes, _)| *minutes == self.turnarounds[room])?;
        Some(&near[time])
    }

    pub(super) fn any_open(&self, set: usize, time: usize) -> bool {
        self.sets[set].offers.iter().any(|offer| self.is_open(offer.room as usize, time))
    }

    #[inline]
    pub(super) fn travel(&self, from: usize, to: usize) -> u16 {
        self.travel[(self.sites[from], self.sites[to])]
    }
}

/// A section wants each of its rooms in inverse proportion to how many it has.
fn least_wanted_first(problem: &Problem) -> impl Iterator<Item = RoomId> {
    let users = problem.sections.iter().map(|section| section.room_set).counts();
    let mut wanted: IndexVec<RoomId, f64> = problem.rooms.iter().map(|_| 0.0).collect();
    for (index, set) in problem.room_sets.iter().enumerate() {
        let share = users.get(&index).map_or(0.0, |&users| users as f64 / set.len() as f64);
        set.iter().filter_map(|&(room, _)| room).for_each(|room| wanted[room] += share);
    }
    wanted.indices().sorted_by(|&a, &b| wanted[a].total_cmp(&wanted[b]))
}
