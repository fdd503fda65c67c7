//! What deferred acceptance leaves undone outside the paper's setting.
//!
//! There a refusal can lapse, as when an instructor's other section moves, and a stable timetable
//! may not exist. A place for every section then matters more than stability.

use aula_model::{IndexVec, Obstacle, Place, SectionId};
use itertools::Itertools;

use crate::assignment::Assignment;
use crate::proposals::Round;

/// A section that is asked to step aside tries this many of its free places. One nearly always
/// does, and when several fail the obstacle is the section that it steps aside for.
const MAX_REFUGES: usize = 16;

/// Sections that propose again may chase each other for ever, so the rounds end when this many in
/// a row have gained nothing.
const PATIENCE: usize = 6;

/// Lets the sections that block propose again, and keeps the round that left the fewest unplaced,
/// and then the fewest blocking.
pub(crate) fn settle(assignment: &mut Assignment) {
    let (mut best_score, mut best) = ((usize::MAX, usize::MAX), assignment.places().clone());
    let mut fruitless = 0;
    while fruitless < PATIENCE {
        rescue(assignment);
        let blocking = assignment.occupancy().blocking_pairs().collect_vec();
        let score =
            (assignment.places().iter().filter(|place| place.is_none()).count(), blocking.len());
        fruitless += 1;
        if score < best_score {
            (best_score, best, fruitless) = (score, assignment.places().clone(), 0);
        }
        if blocking.is_empty() {
            break;
        }
        Round::new(assignment, None).run(blocking.into_iter().map(|(section, _)| section).dedup());
    }
    best.iter_enumerated().for_each(|(section, &place)| assignment.set(section, place));
}

/// Places each section that is left over, if moving one other out of its way will do.
fn rescue(assignment: &mut Assignment) {
    // Remembered, so that an overfull term is not searched again for each section left over.
    let mut is_stuck: IndexVec<SectionId, bool> =
        assignment.places().iter().map(|_| false).collect();
    for section in assignment.places().indices() {
        if assignment.places()[section].is_none()
            && let Some(moves) = assignment
                .choices(section)
                .find_map(|place| way_in(assignment, &mut is_stuck, section, place))
        {
            assignment.apply(&moves);
        }
    }
}

fn way_in(
    assignment: &mut Assignment,
    is_stuck: &mut IndexVec<SectionId, bool>,
    section: SectionId,
    place: Place,
) -> Option<Vec<(SectionId, Place)>> {
    if assignment.sitting(place).is_some_and(|holder| is_stuck[holder]) {
        return None;
    }
    let holders = assignment.occupancy().holders(section, place).collect_vec();
    let in_the_way = match (holders.as_slice(), assignment.occupancy().obstacle(section, place)) {
        ([], None) => return Some(vec![(section, place)]),
        ([_], None) => holders,
        ([], Some(Obstacle::InstructorBusy { with, .. })) => vec![with],
        ([], Some(Obstacle::Rule(rule))) => assignment.tallied.term.rules[rule].sections.clone(),
        _ => return None,
    };
    in_the_way.into_iter().find_map(|other| {
        let held = assignment.places()[other].filter(|_| !is_stuck[other])?;
        let refuges = assignment
            .choices(other)
            .filter(|&refuge| refuge != held && assignment.is_free(other, refuge))
            .unique_by(|refuge| refuge.time)
            .take(MAX_REFUGES)
            .collect_vec();
        let mut ways = refuges.into_iter().map(|refuge| vec![(other, refuge), (section, place)]);
        let way = ways.find(|moves| assignment.allows(moves));
        is_stuck[other] = way.is_none();
        way
    })
}
