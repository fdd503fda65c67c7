//! The paper's theorems, each against every matching of thousands of tiny terms.

use aula_matching::{
    NoMatching, Proposer, Settings, Stability, Ties, deferred_acceptance, match_term,
};
use aula_model::{Figures, Occupancy, TalliedTerm, Term, samples, violations};
use fastrand::Rng;
use itertools::{Itertools, iproduct};

use crate::brute_force::{Lists, Matching, Oracle, no_worse, tiny_term};

const TERMS: u64 = 3000;
const PROPOSERS: [Proposer; 2] = [Proposer::Instructors, Proposer::Students];

fn terms(lists: Lists) -> impl Iterator<Item = (u64, TalliedTerm)> {
    (0..TERMS).map(move |seed| (seed, tiny_term(&mut Rng::with_seed(seed), lists)))
}

fn weak_settings() -> impl Iterator<Item = Settings> {
    let both = iproduct!(PROPOSERS, [Ties::Adaptive, Ties::Draw]);
    both.map(|(proposer, ties)| Settings { proposer, ties, ..Settings::default() })
}

#[test]
fn weak_is_stable_and_pareto_optimal() {
    let mut improved = 0;
    for (seed, tallied) in terms(Lists::Tied) {
        let oracle = Oracle::new(&tallied);
        let welfare = |matching: &Matching| {
            [oracle.sections_welfare(matching), oracle.places_welfare(matching)].concat()
        };
        let all = oracle.matchings().map(|matching| welfare(&matching)).collect_vec();
        for settings in weak_settings() {
            let case = format!("seed {seed}, {settings:?}");
            let first = oracle.read(&deferred_acceptance(&tallied, &settings, seed));
            assert!(oracle.is_stable(&first, Stability::Weak), "{case}");

            let timetable = match_term(&tallied, &settings, seed).unwrap();
            assert_eq!(violations(&tallied, &timetable), [], "{case}");
            assert_eq!(Figures::new(&tallied, &timetable).blocking, 0, "{case}");
            let last = oracle.read(&timetable.places);
            assert!(oracle.is_stable(&last, Stability::Weak), "{case}");

            let (first, last) = (welfare(&first), welfare(&last));
            assert!(no_worse(&last, &first), "{case}");
            assert!(!all.iter().any(|other| no_worse(other, &last) && *other != last), "{case}");
            improved += u64::from(first != last);
        }
    }
    assert!(improved > TERMS / 20, "only {improved} runs needed an improving cycle or chain");
}

#[test]
fn strong_and_super_exist_exactly_when_brute_force_finds_one() {
    let mut answers = Vec::new();
    for (seed, tallied) in terms(Lists::Tied) {
        let oracle = Oracle::new(&tallied);
        for stability in [Stability::Strong, Stability::Super] {
            let stable =
                oracle.matchings().filter(|m| oracle.is_stable(m, stability)).collect_vec();
            answers.push((stability.to_string(), stable.is_empty()));
            for proposer in PROPOSERS {
                let settings = Settings { stability, proposer, ..Settings::default() };
                let (found, case) = (match_term(&tallied, &settings, seed), (seed, settings));
                if stable.is_empty() {
                    assert_eq!(found, Err(NoMatching::NoneExists(stability)), "{case:?}");
                    continue;
                }
                let timetable = found.unwrap_or_else(|error| panic!("{case:?}: {error}"));
                assert_eq!(violations(&tallied, &timetable), [], "{case:?}");
                let found = oracle.read(&timetable.places);
                assert!(stable.contains(&found), "{case:?}");
                assert!(is_best_for(proposer, &oracle, &found, &stable), "{case:?}");
            }
        }
    }
    let counts = answers.into_iter().counts();
    assert!(counts.len() == 4 && counts.values().all(|&count| count > 300), "{counts:?}");
}

#[test]
fn under_strict_lists_the_proposers_get_their_best_stable_matching() {
    let mut with_a_choice = 0;
    for (seed, tallied) in terms(Lists::Strict) {
        let oracle = Oracle::new(&tallied);
        let stable =
            oracle.matchings().filter(|m| oracle.is_stable(m, Stability::Weak)).collect_vec();
        with_a_choice += usize::from(stable.len() > 1);
        for settings in weak_settings() {
            let found = oracle.read(&match_term(&tallied, &settings, seed).unwrap().places);
            assert!(stable.contains(&found), "seed {seed}, {settings:?}");
            assert!(
                is_best_for(settings.proposer, &oracle, &found, &stable),
                "seed {seed}, {settings:?}"
            );
        }
    }
    assert!(with_a_choice > 30, "only {with_a_choice} terms had several stable matchings");
}

fn is_best_for(side: Proposer, oracle: &Oracle, found: &Matching, rivals: &[Matching]) -> bool {
    let welfare = |matching| match side {
        Proposer::Instructors => oracle.sections_welfare(matching),
        Proposer::Students => oracle.places_welfare(matching),
    };
    rivals.iter().all(|rival| no_worse(&welfare(found), &welfare(rival)))
}

#[test]
fn pins_leave_no_pair_blocking() {
    for (seed, plain) in terms(Lists::Tied) {
        let (mut rng, mut catalogue) = (Rng::with_seed(seed), plain.term.catalogue().clone());
        for row in &mut catalogue.sections {
            match rng.u8(..8) {
                0 | 1 => row.time = rng.choice(&catalogue.times).unwrap().time.clone(),
                2 => row.room = rng.choice(&catalogue.rooms).unwrap().room.clone(),
                3 => row.room = aula_model::ONLINE.into(),
                _ => {}
            }
        }
        let term = Term::new(catalogue).unwrap();
        let ballots = samples::random_ballots(&mut rng, &term, 12);
        let tallied = aula_tally::count(term.into(), &ballots);
        let strong = Settings { stability: Stability::Strong, ..Settings::default() };
        for settings in weak_settings().chain([strong]) {
            let Ok(timetable) = match_term(&tallied, &settings, seed) else { continue };
            assert_eq!(violations(&tallied, &timetable), [], "seed {seed}, {settings:?}");
            let blocking = Occupancy::new(&tallied, &timetable.places).blocking_pairs().count();
            assert_eq!(blocking, 0, "seed {seed}, {settings:?}");
        }
    }
}
