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

pub(in crate::search) fn clear(mover: &mut Mover, section: SectionId, slack: Cost) -> bool {
    let (layout, board) = (mover.chain.layout(), &mover.chain.board);
    let options = layout.options(section);
    let option = options.start + mover.dice.below(options.len());
    let (ceiling, price) = (board.ceiling(section, slack), board.prices[option]);
    if layout.option_costs[option] > ceiling || soft(price) <= ceiling || price >= 3 * HARD {
        return false;
    }

    if !could_make_way(mover, section, option, ceiling - layout.option_costs[option]) {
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
        mover.chain.allowance(slack) - soft(mover.chain.price(section, option)),
    );
    mover.finish(started, slack)
}

/// Lists the sections that would rather move than stay beside `section` at `option`, and says whether
/// all that are there would lose at most `budget`. The prices alone decide, so a refusal is cheap.
fn could_make_way(mover: &mut Mover, section: SectionId, option: usize, mut budget: Cost) -> bool {
    let Mover { chain, prices, in_the_way, .. } = mover;
    let (layout, board) = (chain.layout(), &chain.board);
    let (from, to) = (board.spots[section], layout.spot(option, Offer::default()));
    in_the_way.clear();
    for &link in &board.links[section] {
        let other = board.spots[link.other];
        if !layout.times_break(link, to.time(), other.time()) {
            continue;
        }
        let options = layout.options(link.other);
        prices.clear();
        prices.extend_from_slice(&board.prices[options.clone()]);
        layout.reprice(section, link, from, to, prices);
        let staying = prices[other.option() - options.start];
        let gain = staying - prices.iter().copied().min().unwrap_or(staying);
        budget -= (link.weight - gain).max(0);
        if gain > 0 {
            in_the_way.push(link.other);
        }
        if budget < 0 || in_the_way.len() > MOST_CLEARED {
            return false;
        }
    }
    true
}
