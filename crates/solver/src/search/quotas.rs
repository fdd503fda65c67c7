//! Counts how many of each quota's sections meet in its region.
//!
//! A section can be under dozens of quotas, and a move takes it into or out of few regions. So the
//! regions that hold a place are a set of bits, and only those that differ are looked at.

use aula_model::{IndexVec, SectionId};

use super::layout::{Layout, Spot};
use super::rooms::Rooms;
use crate::bits;
use crate::grid::Grid;
use crate::problem::{Cost, Problem};

pub(super) struct Regions {
    words: usize,
    /// The regions that have each time, and each room.
    by_time: Grid<u64>,
    by_room: Grid<u64>,
    /// The regions in which each section has a quota.
    of_section: Grid<u64>,
    hard: Vec<u64>,
    /// Each section's quotas with their regions, in order.
    quotas: IndexVec<SectionId, Vec<(u32, u32)>>,
}

impl Regions {
    pub(super) fn new(problem: &Problem, rooms: &Rooms) -> Self {
        let words = bits::words_for(problem.regions.len());
        let mut regions = Self {
            words,
            by_time: Grid::new(problem.meetings.len() + 1, words, 0),
            by_room: Grid::new(rooms.ids.len(), words, 0),
            of_section: Grid::new(problem.sections.len(), words, 0),
            hard: vec![0; words],
            quotas: problem.sections.iter().map(|_| Vec::new()).collect(),
        };
        for (bit, region) in problem.regions.iter().enumerate() {
            for (time, &is_in) in region.times.iter().enumerate() {
                bits::assign(regions.by_time.row_mut(time + 1), bit, is_in);
            }
            for (room, id) in rooms.ids.iter().enumerate() {
                let is_in = id.map_or(region.includes_online, |id| region.rooms[id]);
                bits::assign(regions.by_room.row_mut(room), bit, is_in);
            }
        }
        for (index, quota) in problem.quotas.iter().enumerate() {
            bits::assign(&mut regions.hard, quota.region, quota.price.is_none());
            for &section in &quota.sections {
                bits::assign(regions.of_section.row_mut(section.index()), quota.region, true);
                regions.quotas[section].push((quota.region as u32, index as u32));
            }
        }
        regions
    }

    /// One word of the regions in which a section would count at a spot.
    #[inline]
    fn counting(&self, section: SectionId, spot: Spot, word: usize) -> u64 {
        self.of_section[(section.index(), word)]
            & self.by_time[(spot.time(), word)]
            & self.by_room[(spot.room(), word)]
    }

    /// A section's quotas in one word of a set of regions.
    #[inline]
    fn quotas(&self, section: SectionId, word: usize, regions: u64) -> impl Iterator<Item = usize> {
        let own = &self.quotas[section];
        // A section has at least one quota in each of its earlier regions, and usually just one.
        let of_section = self.of_section.row(section.index());
        let before: u32 = of_section[..word].iter().map(|bits| bits.count_ones()).sum();
        bits::ones(word, regions).flat_map(move |region| {
            let earlier = before + (of_section[word] & ((1 << (region % 64)) - 1)).count_ones();
            let from =
                own[earlier as usize..].iter().skip_while(move |it| (it.0 as usize) < region);
            from.take_while(move |it| it.0 as usize == region).map(|&(_, quota)| quota as usize)
        })
    }

    /// The hard quotas that a section would count against at a spot.
    #[inline]
    pub(super) fn hard_at(&self, section: SectionId, spot: Spot) -> impl Iterator<Item = usize> {
        (0..self.words).flat_map(move |word| {
            self.quotas(section, word, self.counting(section, spot, word) & self.hard[word])
        })
    }
}

impl Layout<'_> {
    /// Whether a section would count against a quota at a spot.
    #[inline]
    pub(super) fn counts_against(&self, quota: usize, section: SectionId, spot: Spot) -> bool {
        let quota = &self.problem.quotas[quota];
        let counting = self.regions.counting(section, spot, quota.region / 64);
        bits::contains(&[counting], quota.region % 64)
            && quota.sections.binary_search(&section).is_ok()
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct QuotaCounts {
    /// How many more sections each quota allows. Below zero it is exceeded.
    room_left: Vec<i32>,
    /// What each section beyond each quota costs: nothing, if it is hard.
    prices: Vec<Cost>,
    /// How many quotas of each region are exceeded, and the set of the regions with any.
    exceeded: Vec<u32>,
    exceeded_regions: Vec<u64>,
    /// By how many sections the hard quotas are exceeded, halfway through a move.
    breaches: i32,
}

impl QuotaCounts {
    /// With nothing placed.
    pub(super) fn new(layout: &Layout) -> Self {
        let quotas = layout.problem.quotas.iter();
        Self {
            room_left: quotas.clone().map(|quota| quota.allowed as i32).collect(),
            prices: quotas.map(|quota| quota.price.unwrap_or(0).min(layout.max_penalty)).collect(),
            exceeded: vec![0; layout.problem.regions.len()],
            exceeded_regions: vec![0; layout.regions.words],
            breaches: 0,
        }
    }

    pub(super) fn cost(&self, layout: &Layout) -> Cost {
        let quotas = 0..layout.problem.quotas.len();
        quotas.map(|quota| Cost::from((-self.room_left[quota]).max(0)) * self.prices[quota]).sum()
    }

    #[inline]
    pub(super) fn room_left(&self, quota: usize) -> i32 {
        self.room_left[quota]
    }

    #[inline]
    pub(super) fn is_breached(&self) -> bool {
        self.breaches > 0
    }

    /// Moves a section, and returns the change in cost.
    #[inline]
    pub(super) fn shift(
        &mut self,
        layout: &Layout,
        section: SectionId,
        from: Spot,
        to: Spot,
    ) -> Cost {
        let (regions, mut delta) = (&layout.regions, 0);
        for word in 0..regions.words {
            let [before, after] = [from, to].map(|spot| regions.counting(section, spot, word));
            for (changed, by) in [(before & !after, -1), (after & !before, 1)] {
                regions
                    .quotas(section, word, changed)
                    .for_each(|quota| delta += self.add(layout, quota, by));
            }
        }
        delta
    }

    #[inline]
    fn add(&mut self, layout: &Layout, quota: usize, by: i32) -> Cost {
        let before = self.room_left[quota];
        self.room_left[quota] -= by;
        let excess = (by - before).max(0) - (-before).max(0);
        if excess == 0 {
            return 0;
        }
        if self.prices[quota] == 0 {
            self.breaches += excess;
        } else if before.max(before - by) == 0 {
            let region = layout.problem.quotas[quota].region;
            self.exceeded[region] = self.exceeded[region].wrapping_add_signed(excess);
            bits::assign(&mut self.exceeded_regions, region, self.exceeded[region] > 0);
        }
        Cost::from(excess) * self.prices[quota]
    }

    /// What a section would save by leaving every region that it is in.
    #[inline]
    pub(super) fn gain_bound(&self, layout: &Layout, section: SectionId, spot: Spot) -> Cost {
        let mut bound = 0;
        for (word, &exceeded) in self.exceeded_regions.iter().enumerate() {
            let regions = layout.regions.counting(section, spot, word) & exceeded;
            layout.regions.quotas(section, word, regions).for_each(|quota| {
                bound += self.prices[quota] * Cost::from(self.room_left[quota] < 0);
            });
        }
        bound
    }
}
