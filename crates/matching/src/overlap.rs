//! The overlap sub-rounds: courses that share many students look for times apart.

use aula_model::{Place, SectionId};

use crate::board::Board;
use crate::crowding::Crowding;

/// While sections that share more than `threshold` students meet at once, the one with fewer votes
/// takes its best other place that helps, by exchange if need be. It ends because each step lowers
/// the students that such pairs share, summed over the term.
pub(crate) fn sub_rounds(board: &mut Board, threshold: u32) {
    let mut heavy = Crowding::new(board.tallied, threshold);
    for (section, place) in board.places().iter_enumerated() {
        heavy.set(section, place.map(|place| place.time));
    }
    let mut is_moving = true;
    while std::mem::take(&mut is_moving) {
        for section in board.weakest_first() {
            is_moving |= move_apart(board, &mut heavy, section);
        }
    }
}

fn move_apart(board: &mut Board, heavy: &mut Crowding, section: SectionId) -> bool {
    let Some(own) = board.places()[section] else { return false };
    let now = heavy.at(section, own.time);
    if now == 0 {
        return false;
    }
    for place in board.choices(section) {
        let gain = now.saturating_sub(heavy.at(section, place.time));
        let holder = board.sitting(place);
        // This counts the two as if each were still where the other goes, so it errs on the safe side.
        let helps = |_: &Board, holder, offered: Place| {
            heavy.at(holder, offered.time) < heavy.at(holder, place.time) + gain
        };
        if gain > 0 && board.try_exchange(section, place, helps) {
            heavy.set(section, Some(place.time));
            holder.into_iter().for_each(|holder| heavy.set(holder, Some(own.time)));
            return true;
        }
    }
    false
}
