//! Moves a section to another room at the same time.

use aula_model::SectionId;

use crate::problem::Cost;

use crate::search::mover::Mover;

/// The percentage of tries that go ahead with nothing to gain, to free other rooms for others.
const IDLE_MOVES: usize = 30;

pub(in crate::search) fn reroom(mover: &mut Mover, section: SectionId, threshold: Cost) -> bool {
    let (layout, own) = (mover.chain.layout(), mover.chain.spots[section]);
    let can_gain = layout.room_cost(own) > layout.room_set(section).least_cost
        || mover.chain.state.gain_bound(section) > 0;
    if !can_gain && !mover.rng.chance(IDLE_MOVES) {
        return false;
    }
    let Some(offer) = mover.rng.pick(&layout.room_set_at(own.option()).offers) else {
        return false;
    };
    let spot = layout.spot(own.option(), offer);
    let delta = layout.room_cost(spot) - layout.room_cost(own);
    if spot == own
        || delta > threshold + mover.chain.state.gain_bound(section)
        || !layout.rooms.is_open(spot.room(), spot.time())
    {
        return false;
    }
    mover.chain.lift(section);
    let started = mover.take_spot(section, spot);
    mover.finish(started, threshold)
}
