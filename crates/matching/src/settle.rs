//! What deferred acceptance leaves undone outside the paper's setting.
//!
//! There a refusal can lapse, as when an instructor's other section moves, and a stable timetable
//! may not exist. A place for every section then matters more than stability.

use aula_model::{IndexVec, Obstacle, Place, SectionId};
use itertools::Itertools;

use crate::board::Board;
use crate::proposals::Round;

/// A section that is asked to step aside tries this many of its free places. One nearly always
/// does, and when several fail the obstacle is the section that it steps aside for.
const MAX_REFUGES: usize = 16;

/// Sections that propose again may chase each other for ever, so the rounds end when this many in
/// a row have gained nothing.
const PATIENCE: usize = 6;

/// Lets the sections that block propose again, and keeps the round that left the fewest unplaced,
/// and then the fewest blocking.
pub(crate) fn settle(board: &mut Board) {
    let (mut best_score, mut best) = ((usize::MAX, usize::MAX), board.places().clone());
    let mut fruitless = 0;
    while fruitless < PATIENCE {
        rescue(board);
        let blocking = board.occupancy().blocking_pairs().collect_vec();
        let score = (board.places().iter().filter(|place| place.is_none()).count(), blocking.len());
        fruitless += 1;
        if score < best_score {
            (best_score, best, fruitless) = (score, board.places().clone(), 0);
        }
        if blocking.is_empty() {
            break;
        }
        Round::new(board, None).run(blocking.into_iter().map(|(section, _)| section).dedup());
    }
    best.iter_enumerated().for_each(|(section, &place)| board.set(section, place));
}

/// Places each section that is left over, if moving one other out of its way will do.
fn rescue(board: &mut Board) {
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
