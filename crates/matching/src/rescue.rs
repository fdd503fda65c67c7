//! Places what deferred acceptance left over, by moving one other section out of its way.

use aula_model::{IndexVec, Obstacle, Place, SectionId};
use itertools::Itertools;

use crate::board::Board;

/// A section that is asked to step aside tries this many of its free places. One nearly always
/// does, and when several fail the obstacle is the section that it steps aside for.
const MAX_REFUGES: usize = 16;

/// For terms outside the paper's setting, where stability is not promised and a place matters more.
pub(crate) fn rescue(board: &mut Board) {
    // Remembered, so that an overfull term is not searched again for each section left over.
    let mut is_stuck: IndexVec<SectionId, bool> = board.places().iter().map(|_| false).collect();
    for section in board.places().indices() {
        if board.places()[section].is_none()
            && let Some(moves) = board
                .choices(section)
                .find_map(|place| way_in(board, &mut is_stuck, section, place))
        {
            board.apply(&moves);
        }
    }
}

fn way_in(
    board: &mut Board,
    is_stuck: &mut IndexVec<SectionId, bool>,
    section: SectionId,
    place: Place,
) -> Option<Vec<(SectionId, Place)>> {
    if board.sitting(place).is_some_and(|holder| is_stuck[holder]) {
        return None;
    }
    let holders = board.occupancy().holders(section, place).collect_vec();
    let in_the_way = match (holders.as_slice(), board.occupancy().obstacle(section, place)) {
        ([], None) => return Some(vec![(section, place)]),
        ([_], None) => holders,
        ([], Some(Obstacle::InstructorBusy { with, .. })) => vec![with],
        ([], Some(Obstacle::Rule(rule))) => board.tallied.term.rules[rule].sections.clone(),
        _ => return None,
    };
    in_the_way.into_iter().find_map(|other| {
        let held = board.places()[other].filter(|_| !is_stuck[other])?;
        let refuges = board
            .choices(other)
            .filter(|&refuge| refuge != held && board.is_free(other, refuge))
            .unique_by(|refuge| refuge.time)
            .take(MAX_REFUGES)
            .collect_vec();
        let mut ways = refuges.into_iter().map(|refuge| vec![(other, refuge), (section, place)]);
        let way = ways.find(|moves| board.allows(moves));
        is_stuck[other] = way.is_none();
        way
    })
}
