//! The paper's second remedy for instructors with several sections: parting them afterwards.

use aula_model::{Place, SectionId};
use itertools::Itertools;

use crate::board::Board;

/// Leaves nobody double-booked. A section in such a pair goes down its ranking to a free place, or
/// to one whose holder is willing to exchange. Failing that it loses its place, and is
/// returned.
pub(crate) fn part_double_bookings(board: &mut Board) -> Vec<SectionId> {
    let placed = board.weakest_first().collect_vec();
    for &section in &placed {
        let Some(own) =
            board.places()[section].filter(|&own| is_double_booked(board, section, own))
        else {
            continue;
        };
        let is_parted = board.choices(section).any(|place| {
            let is_willing = |holder: SectionId| {
                let option = board.tallied.options[holder].at(own.time);
                option.is_some_and(|option| option.rank <= board.rank(holder))
            };
            board.sitting(place).is_none_or(is_willing) && board.try_exchange(section, place)
        });
        if !is_parted {
            unplace(board, section);
        }
    }
    placed.into_iter().filter(|&section| board.places()[section].is_none()).collect()
}

fn is_double_booked(board: &Board, section: SectionId, own: Place) -> bool {
    let (term, places) = (&board.tallied.term, board.places());
    let instructors = term.sections[section].instructors.iter();
    let others = instructors.flat_map(|&who| &term.teaching[who]).filter(|&&id| id != section);
    others.filter_map(|&other| places[other]).any(|other| term.clash(own, other))
}

/// Also unplaces the sections of any hard rule that the hole would break.
fn unplace(board: &mut Board, section: SectionId) {
    let term = &*board.tallied.term;
    let mut leaving = vec![section];
    while let Some(section) = leaving.pop() {
        board.set(section, None);
        let place_of = |id: SectionId| board.places()[id];
        let rules = term.sections[section].rules.iter();
        let broken = rules
            .filter(|&&id| term.rules[id].penalty.is_none() && term.breaches(id, place_of) > 0);
        let members = broken.flat_map(|&rule| &term.rules[rule].sections);
        leaving.extend(members.filter(|&&id| place_of(id).is_some()).unique());
    }
}
