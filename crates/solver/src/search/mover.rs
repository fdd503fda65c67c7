//! Ejection chains: a section takes a place, and those that it ousts look for others in turn.
//!
//! The moves differ only in how they start. They all end here.

use aula_model::SectionId;

use super::chain::{Chain, Limit};
use super::edge::Edge;
use super::layout::{HARD, Offer, Spot, soft};
use super::state::State;
use crate::bits;
use crate::problem::Cost;
use crate::rng::Rng;

/// The most sections that a chain moves.
const LONGEST_CHAIN: usize = 24;

/// The length from which a chain's sections may only take free places, so that it comes to an end.
const OUSTING_CHAIN: usize = 4;

#[derive(Clone)]
pub(super) struct Mover<'a> {
    pub chain: Chain<'a>,
    pub rng: Rng,
    /// Scratch, so that no move allocates.
    pub prices: Vec<Cost>,
    pub in_the_way: Vec<SectionId>,
    shortlist: Vec<u32>,
}

impl<'a> Mover<'a> {
    pub(super) fn new(chain: Chain<'a>, rng: Rng) -> Self {
        let layout = chain.layout();
        let most_options =
            layout.domains.iter().map(|domain| domain.options().len()).max().unwrap_or(0);
        Self {
            chain,
            rng,
            prices: Vec::new(),
            in_the_way: Vec::new(),
            shortlist: vec![0; most_options + 1],
        }
    }

    /// A random other option of a placed section, which the state prices at `ceiling` or less and
    /// which breaks at most `conflicts` hard edges.
    #[inline]
    pub(super) fn draw_other_option(
        &mut self,
        section: SectionId,
        ceiling: Cost,
        conflicts: Cost,
    ) -> Option<usize> {
        let state = &self.chain.state;
        let options = state.layout.options(section);
        let own = state.spots[section].option() - options.start;
        // Late in a run most sections have nowhere to go, and this count, unlike the list, vectorises.
        let too_costly =
            state.prices[options.clone()].iter().map(|&price| (ceiling - soft(price)) as u64 >> 63);
        if too_costly.sum::<u64>() as usize + 1 >= options.len() {
            return None;
        }
        let count =
            shortlist(&state.prices[options.clone()], own, ceiling, conflicts, &mut self.shortlist);
        self.rng.pick(&self.shortlist[..count]).map(|offset| options.start + offset as usize)
    }

    /// The cheapest free room for a lifted section at one of its options, if it costs at most
    /// `budget`. Returns the cost too, which includes the rules on rooms and students' needs.
    #[inline]
    pub(super) fn free_spot(
        &self,
        section: SectionId,
        option: usize,
        budget: Cost,
    ) -> Option<(Spot, Cost)> {
        let layout = self.chain.layout();
        let (set, rules) = (layout.room_set_at(option), &layout.relations.of_rooms[section]);
        let (mut best, mut budget) = (None, budget.min(HARD - 1));
        for (number, &tier) in set.tiers.clone().zip(&layout.rooms.tiers[set.tiers.clone()]) {
            if tier.cost > budget {
                break;
            }
            for room in bits::ones(tier.word, self.chain.free_rooms(tier, layout.time_of(option))) {
                let spot = layout.spot(option, Offer { room: room as u32, tier: number as u32 });
                let extras = rules
                    .iter()
                    .map(|&edge| layout.extra(edge, spot, self.chain.spots[edge.other]));
                let cost = tier.cost + extras.sum::<Cost>() + self.access_price(section, room);
                if cost == tier.cost {
                    return Some((spot, cost));
                }
                if cost <= budget {
                    (best, budget) = (Some((spot, cost)), cost - 1);
                }
            }
        }
        best
    }

    #[inline]
    fn access_price(&self, section: SectionId, room: usize) -> Cost {
        let State { layout, rosters, seating, .. } = &self.chain.state;
        if layout.prices_students {
            rosters.access_price(seating, section, layout.rooms.ids[room])
        } else {
            0
        }
    }

    /// Puts a lifted section at one of its options, in a free room if there is one within `budget`,
    /// and otherwise in another's.
    pub(super) fn take_option(&mut self, section: SectionId, option: usize, budget: Cost) -> bool {
        let free = self.free_spot(section, option, budget).map(|(spot, _)| spot);
        free.or_else(|| self.held_spot(option, budget))
            .is_some_and(|spot| self.take_spot(section, spot))
    }

    /// Puts a lifted section at one of its options in a random room, held or not.
    pub(super) fn take_any_room(&mut self, section: SectionId, option: usize) -> bool {
        let layout = self.chain.layout();
        let spot = self
            .rng
            .pick(&layout.room_set_at(option).offers)
            .map(|offer| layout.spot(option, offer));
        spot.is_some_and(|spot| {
            layout.rooms.is_open(spot.room(), spot.time()) && self.take_spot(section, spot)
        })
    }

    /// One of a few random rooms within `budget`: the one with the fewest holders.
    fn held_spot(&mut self, option: usize, budget: Cost) -> Option<Spot> {
        let layout = self.chain.layout();
        let (offers, time) = (&layout.room_set_at(option).offers, layout.time_of(option));
        let affordable =
            offers.partition_point(|offer| layout.rooms.tiers[offer.tier as usize].cost <= budget);
        let mut best: Option<(usize, Offer)> = None;
        for _ in 0..3 {
            let offer = self.rng.pick(&offers[..affordable])?;
            let holders = self.chain.state.bookings.count(offer.room as usize, time);
            let is_open = layout.rooms.is_open(offer.room as usize, time);
            if is_open && best.is_none_or(|(fewest, _)| holders < fewest) {
                best = Some((holders, offer));
                if holders <= 1 {
                    break;
                }
            }
        }
        best.map(|(_, offer)| layout.spot(option, offer))
    }

    /// Puts a lifted section at a spot in an open room, and ejects whatever is in its way. Fails if
    /// that would undo an earlier step of the chain, which must then be given up.
    pub(super) fn take_spot(&mut self, section: SectionId, spot: Spot) -> bool {
        let (layout, chain, in_the_way) =
            (self.chain.layout(), &mut self.chain, &mut self.in_the_way);
        in_the_way.clear();
        chain.for_each_holder(spot.room(), spot.time(), |holder| in_the_way.push(holder));
        let is_broken = |edge: &&Edge| {
            edge.weight == HARD && layout.breaks(**edge, spot, chain.spots[edge.other])
        };
        let (hard, of_rooms) = (layout.hard_edges(section), &layout.relations.of_rooms[section]);
        if chain.state.spots[section].is_placed() {
            // The price says how many edges the time breaks. Travel is left for the chain's last check.
            let by_time = hard.iter().filter(|edge| {
                layout.times_break(**edge, spot.time(), chain.spots[edge.other].time())
            });
            let by_time = by_time.take((chain.price(section, spot.option()) / HARD) as usize);
            in_the_way
                .extend(by_time.chain(of_rooms.iter().filter(is_broken)).map(|edge| edge.other));
        } else {
            in_the_way.extend(hard.iter().filter(is_broken).map(|edge| edge.other));
        }

        if chain.touched.len() + in_the_way.len() > LONGEST_CHAIN
            || in_the_way.iter().any(|&other| chain.is_touched(other))
        {
            return false;
        }
        for &other in in_the_way.iter() {
            if !chain.is_touched(other) {
                chain.eject(other);
            }
        }
        while let Some(limit) = self.chain.broken_limit(section, spot) {
            let Some(member) = self.draw_member(limit, spot) else { return false };
            self.chain.eject(member);
        }
        self.chain.put(section, spot);
        true
    }

    /// A section that the chain has not moved, and whose leaving may mend a limit: one that counts
    /// against a quota, or a placed member of a group, on the days of `spot` if any is.
    fn draw_member(&mut self, limit: Limit, spot: Spot) -> Option<SectionId> {
        let (layout, chain) = (self.chain.layout(), &self.chain);
        let members = match limit {
            Limit::Group(group) => &layout.groups[group].sections,
            Limit::Quota(quota) => &layout.problem.quotas[quota].sections,
        };
        let (before, after) = members.split_at(self.rng.below(members.len()));
        let mut movable = after
            .iter()
            .chain(before)
            .copied()
            .filter(|&m| chain.spots[m].is_placed() && !chain.is_touched(m));
        if let Limit::Quota(quota) = limit {
            return movable
                .find(|&member| layout.counts_against(quota, member, chain.spots[member]));
        }
        let meeting = |spot: Spot| &layout.meetings[spot.time()];
        movable
            .clone()
            .find(|&member| meeting(chain.spots[member]).shares_a_date(meeting(spot)))
            .or_else(|| movable.next())
    }

    /// Finds a place for a lifted section at no more than `budget`: the cheapest free one, or else,
    /// while the chain is shorter than `length`, one that it must take from another.
    pub(super) fn resettle(&mut self, section: SectionId, budget: Cost, length: usize) -> bool {
        let layout = self.chain.layout();
        let (first, least_room) =
            (layout.options(section).start, layout.room_set(section).least_cost);
        self.chain.prices(section, &mut self.prices);
        let may_oust = self.chain.touched.len() < length;
        let count = shortlist(
            &self.prices,
            usize::MAX,
            budget - least_room,
            may_oust.into(),
            &mut self.shortlist,
        );

        let (mut best, mut to_beat) = (None, budget.min(HARD - 1));
        let start = self.rng.below(count);
        for position in (start..count).chain(0..start) {
            let offset = self.shortlist[position] as usize;
            let price = self.prices[offset];
            if price + least_room <= to_beat
                && let Some((spot, room_cost)) =
                    self.free_spot(section, first + offset, to_beat - price)
                && self.chain.broken_limit(section, spot).is_none()
            {
                (best, to_beat) = (Some(spot), price + room_cost - 1);
            }
        }
        if let Some(spot) = best {
            self.chain.put(section, spot);
            return true;
        }
        let Some(offset) = self.rng.pick(&self.shortlist[..count]).filter(|_| may_oust) else {
            return false;
        };
        let room_budget = budget - soft(self.prices[offset as usize]);
        self.take_option(section, first + offset as usize, room_budget)
    }

    /// Resettles every waiting section, and applies the chain if it ends within `threshold`.
    pub(super) fn finish(&mut self, started: bool, threshold: Cost) -> bool {
        let mut is_whole = started;
        while is_whole && let Some(section) = self.chain.next_waiting() {
            is_whole = self.resettle(section, self.chain.allowance(threshold), OUSTING_CHAIN);
        }
        if !is_whole {
            self.chain.give_up();
        }
        is_whole && self.chain.commit_within(threshold)
    }
}

/// Lists the positions but `except` of the prices within `ceiling` and `conflicts`, and counts them.
#[inline]
fn shortlist(
    prices: &[Cost],
    except: usize,
    ceiling: Cost,
    conflicts: Cost,
    list: &mut [u32],
) -> usize {
    let (mut count, too_hard) = (0, (conflicts + 1) * HARD);
    for (position, &price) in prices.iter().enumerate() {
        // Always writing and only sometimes counting avoids a branch that cannot be predicted.
        list[count] = position as u32;
        count += usize::from((soft(price) <= ceiling) & (price < too_hard) & (position != except));
    }
    count
}
