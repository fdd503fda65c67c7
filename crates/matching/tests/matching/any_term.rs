//! What holds on every term, in the paper's setting or not.

use aula_matching::{Proposer, Remedy, Settings, Ties, match_term};
use aula_model::{Occupancy, Place, RuleKind, TalliedTerm, Term, samples, violations};
use fastrand::Rng;
use itertools::{Itertools, iproduct};

fn every_setting() -> impl Iterator<Item = Settings> {
    iproduct!(
        [Proposer::Instructors, Proposer::Students],
        [Ties::Adaptive, Ties::Draw],
        [Remedy::Refuse, Remedy::Exchange],
        [None, Some(1)]
    )
    .map(|(proposer, ties, remedy, overlap_threshold)| Settings {
        proposer,
        ties,
        remedy,
        overlap_threshold,
        ..Settings::default()
    })
}

/// Every other term has only hard limits on breaks, the one rule that a section can break by leaving.
fn random_tallied(seed: u64) -> TalliedTerm {
    let mut rng = Rng::with_seed(seed);
    let mut catalogue = samples::random_term(&mut rng, 8).catalogue().clone();
    for row in catalogue.rules.iter_mut().filter(|_| seed.is_multiple_of(2)) {
        let names = catalogue.sections.iter().map(|row| row.section.clone());
        row.sections = rng.choose_multiple(names, 6);
        (row.rule, row.penalty) = (RuleKind::MaxBreaks { breaks: 0, gap: 60 }, None);
    }
    let term = Term::new(catalogue).unwrap();
    let ballots = samples::random_ballots(&mut rng, &term, 25);
    aula_tally::count(term.into(), &ballots)
}

#[test]
fn no_setting_breaks_a_hard_constraint() {
    for seed in 0..1000 {
        let tallied = random_tallied(seed);
        for settings in every_setting() {
            let timetable = match_term(&tallied, &settings, seed).unwrap();
            assert_eq!(violations(&tallied, &timetable), [], "seed {seed}, {settings:?}");
        }
    }
}

#[test]
fn no_section_is_left_out_of_a_free_place() {
    for seed in 0..1000 {
        let tallied = random_tallied(seed);
        let places = match_term(&tallied, &Settings::default(), seed).unwrap().places;
        let occupancy = Occupancy::new(&tallied, &places);
        for (id, options) in
            tallied.options.iter_enumerated().filter(|(id, _)| places[*id].is_none())
        {
            for (option, &room) in options.times.iter().cartesian_product(options.rooms.iter()) {
                let place = Place { time: option.time, room };
                let is_free =
                    occupancy.is_vacant(id, place) && occupancy.obstacle(id, place).is_none();
                assert!(!is_free, "seed {seed}: {id:?} could take {place:?}");
            }
        }
    }
}

#[test]
fn the_same_seed_gives_the_same_timetable() {
    for (seed, settings) in (0..50).cartesian_product(every_setting().collect_vec()) {
        let run = || match_term(&random_tallied(seed), &settings, seed);
        assert_eq!(run(), run());
    }
}
