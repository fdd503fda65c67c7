//! A proof is never wrong, and on small terms one is seldom missed.

use std::sync::Arc;

use aula_explain::diagnose;
use aula_model::{
    Occupancy, Place, Places, SectionId, TalliedTerm, Term, Timetable, Violation, samples,
    violations,
};
use fastrand::Rng;
use itertools::{Itertools, iproduct};

/// Brute force takes the places to the power of this.
const MOST_SECTIONS: usize = 6;

/// Whether `waiting` can all be placed, trying every way.
fn can_place(tallied: &TalliedTerm, places: &mut Places, waiting: &[SectionId]) -> bool {
    let Some((&section, rest)) = waiting.split_first() else {
        let timetable = Timetable { places: places.clone(), seats: Default::default() };
        let broken = violations(tallied, &timetable);
        return broken.iter().all(|broken| matches!(broken, Violation::SeatsWithheld { .. }));
    };
    if tallied.term.is_arranged(section) {
        return can_place(tallied, places, rest);
    }
    let (options, occupancy) = (&tallied.options[section], Occupancy::new(tallied, places));
    let found = iproduct!(&options.times, options.rooms.iter()).any(|(option, &room)| {
        let place = Place { time: option.time, room };
        places[section] = Some(place);
        occupancy.is_vacant(section, place) && can_place(tallied, places, rest)
    });
    places[section] = None;
    found
}

/// A small drawn term. Every other one has all its rules hard, so that they decide more often, and
/// one in three has policies.
fn small_term(seed: u64) -> Option<TalliedTerm> {
    let rng = &mut Rng::with_seed(seed);
    let mut tables = match seed.is_multiple_of(3) {
        true => samples::random_policies(rng, 3),
        false => samples::random_term(rng, 3).tables().clone(),
    };
    if seed.is_multiple_of(2) {
        tables.catalogue.rules.iter_mut().for_each(|rule| rule.penalty = None);
    }
    let term =
        Term::from_tables(tables).ok().filter(|term| term.sections.len() <= MOST_SECTIONS)?;
    let ballots = samples::random_ballots(rng, &term, 12);
    Some(aula_tally::count(Arc::new(term), &ballots))
}

#[test]
fn what_is_proved_impossible_is_impossible() {
    let (mut kinds, mut proved, mut missed, mut possible) = (Vec::new(), 0, 0, 0);
    for (seed, tallied) in (0..6000).filter_map(|seed| Some((seed, small_term(seed)?))) {
        let names = &tallied.term.section_names;
        let mut empty: Places = names.ids().map(|_| None).collect();
        let findings = diagnose(&tallied).impossible;
        for finding in &findings {
            let sections =
                finding.sections().iter().filter_map(|name| names.id(name)).collect_vec();
            assert!(!can_place(&tallied, &mut empty, &sections), "seed {seed}: {finding}");
            kinds.push(std::mem::discriminant(finding));
        }
        match (can_place(&tallied, &mut empty, &names.ids().collect_vec()), findings.first()) {
            (true, Some(finding)) => panic!("seed {seed} can be placed, but {finding}"),
            (true, None) => possible += 1,
            (false, Some(_)) => proved += 1,
            (false, None) => missed += 1,
        }
    }
    assert!(possible > 1000 && proved > 10 * missed, "{proved} proved, {missed} missed");
    // All but `NoTimeOfPattern` and `TimeNeverComes`: a drawn section's pattern has a time that comes.
    assert_eq!(kinds.iter().unique().count(), 9);
}
