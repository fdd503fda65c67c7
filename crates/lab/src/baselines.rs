//! The methods that the paper meant to compare itself with.
//!
//! They keep the hard constraints and price a time with the matching's own bookkeeping, and all but
//! the first minimise the term's cost for as long as they are allowed.

mod climbing;
mod daily;
mod genetic;

use aula_matching::internals::{Assignment, ONE_STUDENT};
use aula_model::{Place, Places, SectionId, TalliedTerm, TimeId};
use fastrand::Rng;
use itertools::Itertools;

pub(crate) use climbing::hill_climbing;
pub(crate) use daily::day_by_day;
pub(crate) use genetic::genetic;

/// Instructors book in a drawn order, and each takes the best-ranked time that is still free.
pub(crate) fn first_come(tallied: &TalliedTerm, rng: &mut Rng) -> Places {
    let mut assignment = Assignment::new(tallied);
    let mut order = tallied.options.indices().collect_vec();
    rng.shuffle(&mut order);
    order.sort_by_key(|&section| !tallied.term.sections[section].is_pinned());
    for section in order {
        let mut times = tallied.options[section].times.clone();
        rng.shuffle(&mut times);
        times.sort_by_key(|option| option.rank);
        let place = times.iter().find_map(|option| free_room(&assignment, section, option.time));
        assignment.set(section, place);
    }
    assignment.into_places()
}

/// What a section adds to the cost at a place, with clashes as Θ foretells them.
fn penalty(assignment: &Assignment, section: SectionId, place: Place) -> u64 {
    let term = &assignment.tallied.term;
    let Some(option) = assignment.tallied.options[section].at(place.time) else { return u64::MAX };
    let place_of =
        |other: SectionId| if other == section { Some(place) } else { assignment.places()[other] };
    let rules: u64 =
        term.sections[section].rules.iter().map(|&rule| term.rule_cost(rule, place_of)).sum();
    let weights = term.settings().weights;
    let own =
        u64::from(weights.rank) * u64::from(option.rank - 1) + u64::from(weights.rule) * rules;
    assignment.price(section, option) + own * ONE_STUDENT
}

/// The smallest room that the section could take at a time.
fn free_room(assignment: &Assignment, section: SectionId, time: TimeId) -> Option<Place> {
    let mut places =
        assignment.tallied.options[section].rooms.iter().map(|&room| Place { time, room });
    places.find(|&place| {
        assignment.sitting(place).is_none_or(|id| id == section)
            && assignment.is_free(section, place)
    })
}

/// A free place at the time of least penalty. A draw settles ties.
fn cheapest_free(assignment: &Assignment, section: SectionId, rng: &mut Rng) -> Option<Place> {
    let options = &assignment.tallied.options[section];
    let room = assignment.places()[section].map_or(*options.rooms.first()?, |own| own.room);
    let times = options.times.iter().map(|option| option.time);
    let mut times = times.sorted_by_cached_key(|&time| {
        (penalty(assignment, section, Place { time, room }), rng.u32(..))
    });
    times.find_map(|time| free_room(assignment, section, time))
}

/// The pinned sections, then those with the fewest places, then those with the most students.
fn hardest_first(tallied: &TalliedTerm) -> Vec<SectionId> {
    let ease = |&id: &SectionId| {
        let options = &tallied.options[id];
        let places = options.times.len() * options.rooms.len();
        (!tallied.term.sections[id].is_pinned(), places, u32::MAX - options.limit)
    };
    tallied.options.indices().sorted_by_key(ease).collect()
}

/// Gives each section in turn its cheapest free place.
fn greedy<'a>(tallied: &'a TalliedTerm, rng: &mut Rng) -> Assignment<'a> {
    let mut assignment = Assignment::new(tallied);
    for section in hardest_first(tallied) {
        assignment.set(section, cheapest_free(&assignment, section, rng));
    }
    assignment
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use aula_model::{Timetable, samples, violations};

    use super::*;
    use crate::timing::Allowance;

    #[test]
    fn no_baseline_breaks_a_hard_constraint() {
        for seed in 0..60 {
            let rng = &mut Rng::with_seed(seed);
            let term = samples::random_term(rng, 8);
            let ballots = samples::random_ballots(rng, &term, 25);
            let tallied = aula_tally::count(term, &ballots);
            let allowance = || Allowance::new(Duration::from_millis(5));
            for places in [
                first_come(&tallied, rng),
                day_by_day(&tallied, rng, &allowance()),
                hill_climbing(&tallied, rng, &allowance()),
                genetic(&tallied, rng, &allowance()),
            ] {
                let timetable = Timetable { seats: aula_matching::seat(&tallied, &places), places };
                assert_eq!(violations(&tallied, &timetable), [], "seed {seed}");
            }
        }
    }
}
