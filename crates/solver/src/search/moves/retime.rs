//! Moves a section to another time.

use aula_model::SectionId;

use crate::problem::Cost;
use crate::search::layout::soft;
use crate::search::mover::Mover;

/// The time is drawn from all those that the prices allow, so no draw is spent on a hopeless one.
pub(in crate::search) fn retime(mover: &mut Mover, section: SectionId, threshold: Cost) -> bool {
    let ceiling = mover.chain.state.ceiling(section, threshold);
    // Most draws allow a few hard conflicts, whose sections the chain must then find places for.
    let conflicts = mover.rng.below(5).saturating_sub(1) as Cost;
    let Some(option) = mover.draw_other_option(section, ceiling, conflicts) else { return false };
    mover.chain.lift(section);
    let room_budget = mover.chain.allowance(threshold) - soft(mover.chain.state.prices[option]);
    let started = mover.take_option(section, option, room_budget);
    mover.finish(started, threshold)
}
