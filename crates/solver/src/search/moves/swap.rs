//! Moves a section to the time of one that it must avoid, which then looks for another.
//!
//! Alone, that time would be priced out by the very section that is about to leave it.

use aula_model::SectionId;

use crate::problem::Cost;
use crate::search::bits;
use crate::search::layout::{HARD, soft};
use crate::search::link::Relation;
use crate::search::mover::Mover;

pub(in crate::search) fn swap(mover: &mut Mover, section: SectionId, slack: Cost) -> bool {
    let (layout, board) = (mover.chain.layout(), &mover.chain.board);
    let Some(link) = mover.dice.pick(&board.links[section]) else { return false };
    let Relation::Apart(reach) = link.relation else { return false };
    let shape = layout.shapes[section];
    let mask = layout.nearness.mask(reach, board.spots[link.other].time(), shape);
    let near = mask.iter().enumerate().flat_map(|(index, &word)| bits::ones(index, word));
    let count = mask.iter().map(|word| word.count_ones() as usize).sum();
    let Some(offset) = near.into_iter().nth(mover.dice.below(count)) else { return false };

    let option = shape.options().start + offset;
    let price = board.prices[option] - link.weight;
    if option == board.spots[section].option()
        || price >= 2 * HARD
        || soft(price) > board.ceiling(section, slack)
    {
        return false;
    }
    mover.chain.lift(section);
    mover.chain.eject(link.other);
    let started = mover.take_option(section, option, mover.chain.allowance(slack) - soft(price));
    mover.finish(started, slack)
}
