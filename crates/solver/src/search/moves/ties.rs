//! Moves that cost nothing and make a timetable less silly.
//!
//! Among places of equal cost a section takes, in this order: the time that its own students voted
//! for, a room that fits it, a time apart from its siblings, and the quietest days and hours.

use std::rc::Rc;
use std::sync::Arc;

use aula_model::{RoomId, SectionId, TimeId};
use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::bits;
use crate::problem::Cost;
use crate::search::layout::{HARD, Layout, Offer, Spot};
use crate::search::mover::Mover;
use crate::search::stability::Stabiliser;
use crate::search::state::State;
use crate::term::StudentCriteria;

/// A room is much too large for a section whose limit it holds this many times, with this many
/// seats to spare.
const TOO_LARGE_TIMES: u32 = 3;
const TOO_LARGE_SPARE: u32 = 30;

/// The better rooms whose holders a section asks to move. Those that refuse mostly need them more.
const MAX_HOLDERS_ASKED: usize = 4;

/// Each pass leaves less to do, and a large term has no time for many.
const MAX_PASSES: usize = 4;

/// How badly a room suits a section. Less is better, field by field.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Misfit {
    /// One for having features that the section does not need, and one for being much too large.
    faults: Cost,
    /// Those features, and the criteria of rooms that break ties.
    degree: Cost,
}

/// What counts against a place where the cost is equal. Less is better, field by field.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Tie {
    seats: Cost,
    room: Misfit,
    siblings_at_once: usize,
    others_on_its_days: u32,
    others_at_once: u32,
}

/// The offers of a room set, from the best fit down.
type RankedRooms = Rc<[(Misfit, Offer)]>;

pub(in crate::search) struct Ties<'a> {
    criteria: &'a StudentCriteria<'a>,
    layout: &'a Layout<'a>,
    /// How many sections meet on each day of the week, and at each time or one that overlaps it.
    on_day: [u32; 7],
    at_time: Vec<u32>,
    /// By the room set, and by the needs and the limit of the sections that share a ranking.
    ranked: FxHashMap<(usize, usize, u32), RankedRooms>,
}

impl<'a> Ties<'a> {
    pub(in crate::search) fn new(criteria: &'a StudentCriteria<'a>, state: &State<'a>) -> Self {
        let at_time = vec![0; state.layout.meetings.len()];
        Self {
            criteria,
            layout: state.layout,
            on_day: [0; 7],
            at_time,
            ranked: FxHashMap::default(),
        }
    }

    /// Says whether any section moved. With a stabiliser, no move makes a pair block.
    pub(in crate::search) fn settle(
        &mut self,
        mover: &mut Mover,
        stabiliser: Option<&Stabiliser>,
    ) -> bool {
        (self.on_day, self.at_time) = ([0; 7], vec![0; self.at_time.len()]);
        mover.chain.spots.iter().for_each(|&spot| self.count(spot, 1));
        let mut pass = || {
            let placed =
                self.layout.placeable.iter().filter(|&&id| mover.chain.spots[id].is_placed());
            placed
                .copied()
                .collect_vec()
                .into_iter()
                .filter(|&id| self.improve(mover, stabiliser, id))
                .count()
        };
        (0..MAX_PASSES).take_while(|_| pass() > 0).count() > 0
    }

    fn count(&mut self, spot: Spot, by: i32) {
        let add = |count: &mut u32| *count = count.wrapping_add_signed(by);
        self.layout.meetings[spot.time()]
            .days
            .iter()
            .for_each(|day| add(&mut self.on_day[usize::from(day)]));
        let overlapping = &self.layout.proximity.overlapping[spot.time()];
        overlapping.iter().for_each(|&time| add(&mut self.at_time[time as usize]));
    }

    fn improve(
        &mut self,
        mover: &mut Mover,
        stabiliser: Option<&Stabiliser>,
        section: SectionId,
    ) -> bool {
        let own = mover.chain.spots[section];
        self.count(own, -1);
        let is_moved = self.move_alone(mover, stabiliser, section)
            || self.trade_rooms(mover, stabiliser, section);
        self.count(mover.chain.spots[section], 1);
        is_moved
    }

    fn move_alone(
        &mut self,
        mover: &mut Mover,
        stabiliser: Option<&Stabiliser>,
        section: SectionId,
    ) -> bool {
        let (layout, own) = (self.layout, mover.chain.spots[section]);
        let (ceiling, misfit) = (mover.chain.state.ceiling(section, 0), self.misfit(section, own));
        let held = self.tie(&mover.chain.state, section, own, misfit);
        let mut better = Vec::new();
        mover.chain.lift(section);
        for option in layout.options(section) {
            let budget = ceiling.min(HARD - 1) - mover.chain.state.prices[option];
            if budget >= 0
                && let Some((misfit, spot)) = self.best_free_room(mover, section, option, budget)
                && spot != own
            {
                let tie = self.tie(&mover.chain.state, section, spot, misfit);
                better.extend((tie < held).then_some((tie, spot)));
            }
        }
        mover.chain.give_up();
        better.sort_by_key(|&(tie, _)| tie);
        better.into_iter().any(|(_, spot)| {
            mover.chain.lift(section);
            mover.chain.put(section, spot);
            commit(mover, stabiliser)
        })
    }

    /// Takes a better room at the same time, if its holder can have another for a smaller loss.
    fn trade_rooms(
        &mut self,
        mover: &mut Mover,
        stabiliser: Option<&Stabiliser>,
        section: SectionId,
    ) -> bool {
        let (layout, own) = (self.layout, mover.chain.spots[section]);
        let (misfit, ranked) = (self.misfit(section, own), self.ranked(section, own.option()));
        let better = ranked.iter().take_while(|(other, _)| *other < misfit);
        let open =
            better.filter(|(_, offer)| layout.rooms.is_open(offer.room as usize, own.time()));
        open.take(MAX_HOLDERS_ASKED).any(|&(gained, offer)| {
            let (spot, mut holders) = (layout.spot(own.option(), offer), Vec::new());
            mover.chain.for_each_holder(spot.room(), spot.time(), |holder| holders.push(holder));
            let Some(holder) = holders.into_iter().exactly_one().ok().filter(|&it| it != section)
            else {
                return false;
            };
            let (theirs, sum) = (mover.chain.spots[holder], |a: Misfit, b: Misfit| {
                (a.faults + b.faults, a.degree + b.degree)
            });
            let before = sum(misfit, self.misfit(holder, theirs));
            mover.chain.lift(section);
            mover.chain.lift(holder);
            mover.chain.put(section, spot);
            match self.best_free_room(mover, holder, theirs.option(), HARD) {
                Some((lost, refuge)) if sum(gained, lost) < before => {
                    mover.chain.put(holder, refuge);
                    commit(mover, stabiliser)
                }
                _ => {
                    mover.chain.give_up();
                    false
                }
            }
        })
    }

    /// The free room that fits a lifted section best, among those within `budget` of its cheapest.
    fn best_free_room(
        &mut self,
        mover: &Mover,
        section: SectionId,
        option: usize,
        budget: Cost,
    ) -> Option<(Misfit, Spot)> {
        let (layout, mut free) = (self.layout, None);
        let least = layout.room_set(section).least_cost;
        self.ranked(section, option).iter().find_map(|&(misfit, offer)| {
            let tier = layout.rooms.tiers[offer.tier as usize];
            if tier.cost - least > budget {
                return None;
            }
            if free.is_none_or(|(known, _)| known != offer.tier) {
                free = Some((offer.tier, mover.chain.free_rooms(tier, layout.time_of(option))));
            }
            let is_free =
                free.is_some_and(|(_, rooms)| bits::contains(&[rooms], offer.room as usize % 64));
            is_free.then(|| (misfit, layout.spot(option, offer)))
        })
    }

    fn ranked(&mut self, section: SectionId, option: usize) -> RankedRooms {
        let (layout, options) = (self.layout, &self.criteria.context.tallied.options[section]);
        let set = layout.room_set_at(option);
        let key = (set.tiers.start, Arc::as_ptr(&options.rooms).addr(), options.limit);
        if !self.ranked.contains_key(&key) {
            let offers =
                set.offers.iter().map(|&it| (self.misfit(section, layout.spot(option, it)), it));
            let ranked = offers.sorted_by_key(|&(misfit, _)| misfit).collect();
            self.ranked.insert(key, ranked);
        }
        Rc::clone(&self.ranked[&key])
    }

    fn misfit(&self, section: SectionId, spot: Spot) -> Misfit {
        self.layout.rooms.ids[spot.room()]
            .map_or(Misfit::default(), |room| self.misfit_in(section, room))
    }

    fn misfit_in(&self, section: SectionId, room: RoomId) -> Misfit {
        let (context, catalogue) = (self.criteria.context, self.criteria.context.term.catalogue());
        let (needs, offered) =
            (&catalogue.sections[section.index()].features, &catalogue.rooms[room.index()]);
        let needless =
            offered.features.iter().filter(|feature| !needs.contains(feature)).count() as Cost;
        let limit = context.tallied.options[section].limit;
        let too_large =
            limit.saturating_mul(TOO_LARGE_TIMES).max(limit.saturating_add(TOO_LARGE_SPARE));
        Misfit {
            faults: Cost::from(needless > 0)
                + Cost::from(offered.capacity.is_some_and(|it| it > too_large)),
            degree: needless + self.criteria.room_tie(section, room),
        }
    }

    /// The section itself must not be in the counts.
    fn tie(&self, state: &State, section: SectionId, spot: Spot, room: Misfit) -> Tie {
        let (layout, time) = (self.layout, spot.time());
        let siblings = self.criteria.context.term.siblings(section).iter();
        let at_once =
            siblings.filter(|&&it| it != section && layout.overlap(state.spots[it].time(), time));
        Tie {
            seats: state.rosters.tie(&state.seating, section, TimeId::new(time - 1)),
            room,
            siblings_at_once: at_once.count(),
            others_on_its_days: layout.meetings[time]
                .days
                .iter()
                .map(|day| self.on_day[usize::from(day)])
                .sum(),
            others_at_once: self.at_time[time],
        }
    }
}

/// Applies the chain if it costs nothing, and keeps a stable timetable so.
fn commit(mover: &mut Mover, stabiliser: Option<&Stabiliser>) -> bool {
    if stabiliser.is_some_and(|stabiliser| stabiliser.would_block(mover)) {
        mover.chain.give_up();
        return false;
    }
    mover.chain.commit_within(0)
}
