//! Moves a section to the time of one that it must avoid, which then looks for another.
//!
//! Alone, that time would be priced out by the very section that is about to leave it.

use aula_model::SectionId;

use crate::bits;
use crate::problem::Cost;
use crate::search::edge::Relation;
use crate::search::layout::{HARD, soft};
use crate::search::mover::Mover;

pub(in crate::search) fn swap(mover: &mut Mover, section: SectionId, threshold: Cost) -> bool {
    let (layout, state) = (mover.chain.layout(), &mover.chain.state);
    let Some(edge) = mover.rng.pick(&state.edges[section]) else { return false };
    let Relation::Apart(separation) = edge.relation else { return false };
    let domain = layout.domains[section];
    let mask = layout.proximity.mask(separation, state.spots[edge.other].time(), domain);
    let near = mask.iter().enumerate().flat_map(|(index, &word)| bits::ones(index, word));
    let count = mask.iter().map(|word| word.count_ones() as usize).sum();
    let Some(offset) = near.into_iter().nth(mover.rng.below(count)) else { return false };

    let option = domain.options().start + offset;
    let price = state.prices[option] - edge.weight;
    if option == state.spots[section].option()
        || price >= 2 * HARD
        || soft(price) > state.ceiling(section, threshold)
    {
        return false;
    }
    mover.chain.lift(section);
    mover.chain.eject(edge.other);
    let started =
        mover.take_option(section, option, mover.chain.allowance(threshold) - soft(price));
    mover.finish(started, threshold)
}
