//! Moves a section to a time that it likes for itself, and resettles all that it must avoid there.
//!
//! A large course shares a few students with many small ones, which have settled around it. They
//! bar every other time to it, though each of them could move at little cost.

use aula_model::SectionId;

use crate::problem::Cost;
use crate::search::layout::{HARD, soft};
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

    mover.chain.lift(section);
    for position in 0..mover.chain.board.links[section].len() {
        let link = mover.chain.board.links[section][position];
        if layout.times_break(link, layout.time_of(option), mover.chain.spots[link.other].time()) {
            if mover.chain.touched.len() > MOST_CLEARED {
                return mover.finish(false, slack);
            }
            mover.chain.eject(link.other);
        }
    }
    let started = mover.take_option(
        section,
        option,
        mover.chain.allowance(slack) - layout.option_costs[option],
    );
    mover.finish(started, slack)
}
