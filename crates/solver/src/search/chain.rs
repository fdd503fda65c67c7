//! A move in the making: sections lifted and put down, priced without touching the board's tables.
//!
//! Most moves are given up, and updating the tables is what a move costs. So a chain reads them as
//! they stand and corrects for the few sections that it has moved.

use aula_model::{IndexVec, Meeting, SectionId};

use super::bits;
use super::board::{Board, Spots};
use super::layout::{HARD, Layout, Spot, soft};
use super::link::Link;
use super::rooms::Tier;
use crate::problem::Cost;

#[derive(Clone)]
pub(super) struct Chain<'a> {
    pub board: Board<'a>,
    /// The board's spots with the chain's changes.
    pub spots: Spots,
    pub touched: Vec<SectionId>,
    is_touched: IndexVec<SectionId, bool>,
    /// The rooms that the chain has left or entered, whose bookings are out of date.
    disturbed: Vec<u64>,
    /// The links between touched sections, from each end, with their owners.
    inner: Vec<(SectionId, Link)>,
    /// The lifted sections that wait for a place, and what each was paying.
    waiting: Vec<(SectionId, Cost)>,
    /// The change in the prices paid, rooms included.
    rise: Cost,
    /// The most that extras and groups could fall.
    hope: Cost,
    /// The groups of the touched sections, with their new costs.
    groups: Vec<(usize, Cost)>,
    meetings: Vec<Meeting>,
}

impl<'a> Chain<'a> {
    pub(super) fn new(board: Board<'a>) -> Self {
        Self {
            spots: board.spots.clone(),
            touched: Vec::new(),
            is_touched: board.spots.iter().map(|_| false).collect(),
            disturbed: vec![0; bits::words_for(board.layout.rooms.ids.len())],
            inner: Vec::new(),
            waiting: Vec::new(),
            rise: 0,
            hope: 0,
            groups: Vec::new(),
            meetings: Vec::new(),
            board,
        }
    }

    pub(super) fn reset(&mut self, spots: &Spots) {
        self.board.reset(spots);
        self.spots.clone_from(spots);
    }

    #[inline]
    pub(super) fn layout(&self) -> &'a Layout<'a> {
        self.board.layout
    }

    #[inline]
    pub(super) fn is_touched(&self, section: SectionId) -> bool {
        self.is_touched[section]
    }

    /// Takes a section into the chain, off its spot if it has one, and returns what it was paying.
    pub(super) fn lift(&mut self, section: SectionId) -> Cost {
        if !std::mem::replace(&mut self.is_touched[section], true) {
            for &earlier in &self.touched {
                // Searching the earlier section's links finds them still in the cache.
                let links = &self.board.links[earlier];
                let between = &links[links.partition_point(|link| link.other < section)..];
                for &link in between.iter().take_while(|link| link.other == section) {
                    self.inner.extend([(earlier, link), (section, link.reversed(earlier))]);
                }
            }
            self.touched.push(section);
            self.hope += self.board.hope(section);
        }
        let spot = std::mem::replace(&mut self.spots[section], Spot::UNPLACED);
        let paid = if spot.is_placed() { self.paid_at(section, spot) } else { 0 };
        self.rise -= paid;
        bits::assign(&mut self.disturbed, spot.room(), true);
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
        self.rise += self.paid_at(section, spot);
        bits::assign(&mut self.disturbed, spot.room(), true);
        self.spots[section] = spot;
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
            self.inner.iter().filter(|(owner, _)| *owner == section).map(|&(_, link)| {
                let broken = |spots: &Spots| {
                    Cost::from(layout.times_break(link, time, spots[link.other].time()))
                };
                (broken(&self.spots) - broken(&self.board.spots)) * link.weight
            });
        self.board.prices[option] + corrections.sum::<Cost>()
    }

    /// The prices of all the options of a touched section, as the chain stands.
    #[inline]
    pub(super) fn prices(&self, section: SectionId, prices: &mut Vec<Cost>) {
        let layout = self.layout();
        prices.clear();
        prices.extend_from_slice(&self.board.prices[layout.options(section)]);
        for &(owner, link) in self.inner.iter().filter(|(_, link)| link.other == section) {
            layout.reprice(owner, link, self.board.spots[owner], self.spots[owner], prices);
        }
    }

    /// How much of `slack` is left, if the waiting sections find places a little cheaper than those
    /// that they left.
    #[inline]
    pub(super) fn allowance(&self, slack: Cost) -> Cost {
        let expected: Cost = self.waiting.iter().map(|&(_, paid)| paid - paid / 8).sum();
        slack + self.hope - self.rise - expected
    }

    /// A hard group of the section that its meeting at `spot` would break.
    #[inline]
    pub(super) fn broken_group(&mut self, section: SectionId, spot: Spot) -> Option<usize> {
        let layout = self.layout();
        let spot_of = |member| if member == section { spot } else { self.spots[member] };
        layout
            .hard_groups(section)
            .find(|&group| layout.group_cost(group, spot_of, &mut self.meetings) > 0)
    }

    /// Whether a section would break no hard constraint at `spot`, were the room's holders gone.
    pub(super) fn could_oust(&mut self, section: SectionId, spot: Spot) -> bool {
        let layout = self.layout();
        let stays = |other: Spot| {
            spot.room() == 0
                || other.room() != spot.room()
                || !layout.overlap(other.time(), spot.time())
        };
        let breaks = |&link: &Link| {
            layout.breaks(link, spot, self.spots[link.other]) && stays(self.spots[link.other])
        };
        if !layout.rooms.is_open(spot.room(), spot.time())
            || layout.hard_links(section).iter().any(breaks)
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

    /// Applies the chain if it breaks no hard constraint and raises the cost by at most `slack`,
    /// and otherwise gives it up. Sections still lifted become unplaced.
    pub(super) fn commit_within(&mut self, slack: Cost) -> bool {
        let rise = (self.rise - self.hope <= slack).then(|| self.exact_rise()).flatten();
        let Some(rise) = rise.filter(|&rise| rise <= slack) else {
            self.give_up();
            return false;
        };
        self.board.cost += rise;
        self.groups.iter().for_each(|&(group, cost)| self.board.group_costs[group] = cost);
        self.touched.iter().for_each(|&section| self.board.shift(section, self.spots[section]));
        self.clear();
        true
    }

    pub(super) fn give_up(&mut self) {
        self.touched.iter().for_each(|&section| self.spots[section] = self.board.spots[section]);
        self.clear();
    }

    fn clear(&mut self) {
        self.touched.drain(..).for_each(|section| self.is_touched[section] = false);
        self.disturbed.fill(0);
        self.inner.clear();
        self.waiting.clear();
        (self.rise, self.hope) = (0, 0);
    }

    /// The rise with extras and groups counted, or nothing if one of them is hard and broken.
    fn exact_rise(&mut self) -> Option<Cost> {
        let (layout, board) = (self.layout(), &self.board);
        let mut rise = self.rise;
        self.groups.clear();
        for &section in &self.touched {
            if let Some(before) = board.extras[section] {
                let links = board.links[section].iter().filter(|link| link.has_extra());
                let after: Cost = links
                    .map(|&link| layout.extra(link, self.spots[section], self.spots[link.other]))
                    .sum();
                if after >= HARD {
                    return None;
                }
                rise += after - before;
            }
            for &group in &layout.groups_of[section] {
                if self.groups.iter().all(|&(counted, _)| counted != group) {
                    let cost =
                        layout.group_cost(group, |member| self.spots[member], &mut self.meetings);
                    if cost >= HARD {
                        return None;
                    }
                    rise += cost - board.group_costs[group];
                    self.groups.push((group, cost));
                }
            }
        }
        // An extra between two touched sections was counted from both ends.
        for &(owner, link) in self.inner.iter().filter(|(owner, link)| *owner < link.other) {
            let extra = |spots: &Spots| layout.extra(link, spots[owner], spots[link.other]);
            rise -= extra(&self.spots) - extra(&board.spots);
        }
        Some(rise)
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
        self.board.bookings.for_each_holder(layout, room, time, |holder| {
            if !self.is_touched[holder] {
                visit(holder);
            }
        });
        for &section in &self.touched {
            let spot = self.spots[section];
            if room != 0 && spot.room() == room && layout.overlap(spot.time(), time) {
                visit(section);
            }
        }
    }

    /// The rooms of a tier that are open and free at `time`, as the chain stands.
    #[inline]
    pub(super) fn free_rooms(&self, tier: Tier, time: usize) -> u64 {
        let open = tier.rooms & !self.layout().rooms.closed[(time, tier.word)];
        let disturbed = self.disturbed[tier.word];
        let mut free = open & !disturbed & !self.board.bookings.booked(tier.word, time);
        for room in bits::ones(tier.word, open & disturbed) {
            let mut is_free = self.board.bookings.count(room, time) <= self.touched.len();
            if is_free {
                self.for_each_holder(room, time, |_| is_free = false);
            }
            free |= u64::from(is_free) << (room % 64);
        }
        free
    }
}
