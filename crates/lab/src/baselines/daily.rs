//! One day at a time as a linear assignment problem, in the manner of Carter and Tovey.

use aula_matching::internals::Assignment;
use aula_model::{Place, Places, SectionId, TalliedTerm, TimeId};
use fastrand::Rng;
use itertools::Itertools;
use pathfinding::kuhn_munkres::kuhn_munkres_min;
use pathfinding::matrix::Matrix;

use super::{free_room, greedy, penalty};
use crate::timing::Allowance;

/// The Hungarian method is cubic, so a crowded day is solved in parts of this many sections.
const MAX_BATCH: usize = 32;

/// The price of a place that does not suit. A batch of them still adds up within 64 bits.
const UNSUITABLE: i64 = i64::MAX / 1024;

/// A greedy start gives each section its day. Each day's sections are then assigned to that day's
/// places at the least cost, again and again.
pub(crate) fn day_by_day(tallied: &TalliedTerm, rng: &mut Rng, allowance: &Allowance) -> Places {
    let mut assignment = greedy(tallied, rng);
    for day in (0..7).cycle().take_while(|_| !allowance.is_spent()) {
        let batch = batch(&assignment, day, rng);
        assign(&mut assignment, day, &batch);
    }
    assignment.into_places()
}

fn is_on(tallied: &TalliedTerm, time: TimeId, day: u8) -> bool {
    tallied.term.times[time].meeting.days.iter().contains(&day)
}

/// Sections of the day that share no students, so that their costs add up and the problem is linear.
fn batch(assignment: &Assignment, day: u8, rng: &mut Rng) -> Vec<(SectionId, Place)> {
    let tallied = assignment.tallied;
    let placed =
        assignment.places().iter_enumerated().filter_map(|(id, &place)| Some((id, place?)));
    let mut of_day = placed.filter(|(_, place)| is_on(tallied, place.time, day)).collect_vec();
    rng.shuffle(&mut of_day);
    let mut batch: Vec<(SectionId, Place)> = Vec::new();
    for (section, place) in of_day {
        let course = tallied.term.sections[section].course;
        let mut others = batch.iter().map(|&(other, _)| tallied.term.sections[other].course);
        if others.all(|other| other != course && tallied.theta.get(course, other) == 0) {
            batch.push((section, place));
        }
        if batch.len() == MAX_BATCH {
            break;
        }
    }
    batch
}

/// Assigns the batch among its own places, and for each section its cheapest free one that day.
fn assign(assignment: &mut Assignment, day: u8, batch: &[(SectionId, Place)]) {
    let free = batch.iter().filter_map(|&(section, own)| {
        let times = assignment.tallied.options[section].times.iter().map(|option| option.time);
        let times = times.filter(|&time| time != own.time && is_on(assignment.tallied, time, day));
        times
            .sorted_by_cached_key(|&time| penalty(assignment, section, Place { time, ..own }))
            .find_map(|time| free_room(assignment, section, time))
    });
    let places = batch.iter().map(|&(_, place)| place).chain(free).unique().collect_vec();
    if places.is_empty() {
        return;
    }
    let prices = Matrix::from_fn(batch.len(), places.len(), |(row, column)| {
        let (section, place) = (batch[row].0, places[column]);
        let is_open =
            assignment.suits(section, place) && assignment.may_take(section, place, false);
        if is_open { penalty(assignment, section, place) as i64 } else { UNSUITABLE }
    });
    let (total, columns) = kuhn_munkres_min(&prices);
    let moves = batch.iter().zip(columns).map(|(&(section, _), column)| (section, places[column]));
    let moves = moves.collect_vec();
    if total < UNSUITABLE && assignment.allows(&moves) {
        assignment.apply(&moves);
    }
}
