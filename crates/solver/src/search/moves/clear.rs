//! Moves a section to a time that it likes for itself, and resettles those that it must avoid there.
//!
//! A large course shares a few students with many small ones, which have settled around it. They
//! bar every other time to it, though each of them could move at little cost.

use aula_model::SectionId;

use crate::problem::Cost;
use crate::search::layout::{HARD, Offer, soft};
use crate::search::mover::Mover;

/// The most sections that make way for one.
const MOST_CLEARED: usize = 20;

pub(in crate::search) fn clear(mover: &mut Mover, section: SectionId, threshold: Cost) -> bool {
    let (layout, state) = (mover.chain.layout(), &mover.chain.state);
    let options = layout.options(section);
    let option = options.start + mover.rng.below(options.len());
    let (ceiling, price) = (state.ceiling(section, threshold), state.prices[option]);
    if state.base_prices[option] > ceiling || soft(price) <= ceiling || price >= 3 * HARD {
        return false;
    }

    let budget = ceiling - state.base_prices[option];
    if !could_make_way(mover, section, option, budget) {
        return false;
    }
    mover.chain.lift(section);
    for position in 0..mover.in_the_way.len() {
        if !mover.chain.is_touched(mover.in_the_way[position]) {
            mover.chain.eject(mover.in_the_way[position]);
        }
    }
    let started = mover.take_option(
        section,
        option,
        mover.chain.allowance(threshold) - soft(mover.chain.price(section, option)),
    );
    mover.finish(started, threshold)
}

/// Lists the sections that would rather move than stay beside `section` at `option`, and says whether
/// all that are there would lose at most `budget`. The prices alone decide, so a refusal is cheap.
fn could_make_way(mover: &mut Mover, section: SectionId, option: usize, mut budget: Cost) -> bool {
    let Mover { chain, prices, in_the_way, .. } = mover;
    let (layout, state) = (chain.layout(), &chain.state);
    let (from, to) = (state.spots[section], layout.spot(option, Offer::default()));
    in_the_way.clear();
    for &edge in &state.edges[section] {
        let other = state.spots[edge.other];
        if !layout.times_break(edge, to.time(), other.time()) {
            continue;
        }
        let options = layout.options(edge.other);
        prices.clear();
        prices.extend_from_slice(&state.prices[options.clone()]);
        layout.reprice(section, edge, from, to, prices);
        let staying = prices[other.option() - options.start];
        let gain = staying - prices.iter().copied().min().unwrap_or(staying);
        budget -= (edge.weight - gain).max(0);
        if gain > 0 {
            in_the_way.push(edge.other);
        }
        if budget < 0 || in_the_way.len() > MOST_CLEARED {
            return false;
        }
    }
    true
}
