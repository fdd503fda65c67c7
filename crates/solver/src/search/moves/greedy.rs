//! Single moves to free places, which begin a run and end it.

use std::cmp::Reverse;

use aula_model::{Places, SectionId};
use itertools::Itertools;

use crate::bits;
use crate::problem::Cost;
use crate::search::layout::{ANY_COST, HARD, Offer, Spot};
use crate::search::mover::Mover;

/// Puts each section at its place in `places`, unless that breaks a hard constraint.
pub(in crate::search) fn load(mover: &mut Mover, places: &Places) {
    let layout = mover.chain.layout();
    let spots = places
        .iter_enumerated()
        .filter_map(|(section, &place)| Some((section, layout.spot_of(section, place?)?)));
    // Of two that now collide, the one with fewer places to go stays.
    let mut left = spots.sorted_by_key(|&(section, _)| layout.freedom(section)).collect_vec();
    // A limit on breaks can refuse a meeting until the one next to it is in.
    loop {
        let before = left.len();
        left.retain(|&(section, spot)| !move_alone(mover, section, spot, ANY_COST));
        if left.len() == before {
            return;
        }
    }
}

/// Gives each unplaced section its cheapest free place, the most constrained first.
pub(in crate::search) fn fill(mover: &mut Mover) {
    let layout = mover.chain.layout();
    let key = |&section: &SectionId| {
        (layout.freedom(section), Reverse(layout.hard_edges(section).len()), section)
    };
    for section in mover.chain.state.unplaced.iter().copied().sorted_by_key(key).collect_vec() {
        mover.chain.lift(section);
        let is_placed = mover.resettle(section, ANY_COST, 0);
        mover.finish(is_placed, ANY_COST);
    }
}

/// Moves sections until none has a free place that would lower the cost, or that would place it.
/// Says whether any moved.
pub(in crate::search) fn descend(mover: &mut Mover) -> bool {
    let sections = &mover.chain.layout().placeable;
    let passes =
        std::iter::repeat_with(|| sections.iter().filter(|&&id| improve(mover, id)).count());
    passes.take_while(|&moved| moved > 0).count() > 0
}

fn improve(mover: &mut Mover, section: SectionId) -> bool {
    let (layout, own) = (mover.chain.layout(), mover.chain.spots[section]);
    let threshold = if own.is_placed() { -1 } else { ANY_COST };
    let ceiling =
        if own.is_placed() { mover.chain.state.ceiling(section, threshold) } else { ANY_COST };
    for option in layout.options(section) {
        let (set, price) = (layout.room_set_at(option), mover.chain.state.prices[option]);
        for (number, &tier) in set.tiers.clone().zip(&layout.rooms.tiers[set.tiers.clone()]) {
            if price + tier.cost - layout.room_set(section).least_cost > ceiling {
                break;
            }
            mover.chain.lift(section);
            let free = mover.chain.free_rooms(tier, layout.time_of(option));
            mover.chain.give_up();
            let mut spots = bits::ones(tier.word, free)
                .map(|room| layout.spot(option, Offer { room: room as u32, tier: number as u32 }));
            if spots.any(|spot| move_alone(mover, section, spot, threshold)) {
                return true;
            }
        }
    }
    false
}

/// Moves one section to a spot if nothing is in its way and the cost rises by at most `threshold`.
fn move_alone(mover: &mut Mover, section: SectionId, spot: Spot, threshold: Cost) -> bool {
    let chain = &mut mover.chain;
    let mut is_free = chain.layout().rooms.is_open(spot.room(), spot.time())
        && chain.state.prices[spot.option()] < HARD;
    chain.for_each_holder(spot.room(), spot.time(), |holder| is_free &= holder == section);
    if !is_free {
        return false;
    }
    chain.lift(section);
    chain.put(section, spot);
    chain.commit_within(threshold)
}
