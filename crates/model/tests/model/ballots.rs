//! Which ballots are accepted, and how an old one is read.

use aula_model::catalogue::Voting;
use aula_model::samples::{random_ballot, section};
use aula_model::{BallotRow, Term};
use fastrand::Rng;
use itertools::Itertools;

use crate::{ELEVEN, NINE, TEN, catalogue};

fn term(rule: Voting) -> Term {
    let mut catalogue = catalogue(vec![section("a", &[]), section("b", &[])]);
    catalogue.settings.rule = rule;
    Term::new(catalogue).unwrap()
}

fn rows<'a>(rows: &[(&'a str, &'a str, u32)]) -> Vec<BallotRow<'a>> {
    rows.iter().map(|&(course, time, rank)| BallotRow { course, time, rank }).collect()
}

#[test]
fn every_faulty_row_is_reported() {
    let ballot = rows(&[
        ("a", NINE, 1),
        ("a", NINE, 1),
        ("a", TEN, 1),
        ("a", NINE, 2),
        ("b", NINE, 1),
        ("z", "noon", 1),
        ("b", ELEVEN, 0),
    ]);
    let faults = term(Voting::Borda).check_ballot(&ballot).unwrap_err();
    assert_eq!(
        faults.iter().map(|fault| (fault.row, fault.column)).collect_vec(),
        [(2, "rank"), (3, "rank"), (4, "time"), (5, "course"), (5, "time"), (6, "rank")]
    );
}

#[test]
fn first_choices_may_overlap_only_under_the_independent_rule() {
    let ballot = rows(&[("a", NINE, 1), ("b", NINE, 1)]);
    let accepted = [Voting::Relative, Voting::Independent, Voting::Borda]
        .map(|rule| term(rule).check_ballot(&ballot).is_ok());
    assert_eq!(accepted, [false, true, false]);
    assert!(term(Voting::Borda).check_ballot(&rows(&[("a", NINE, 1), ("b", NINE, 2)])).is_ok());
}

#[test]
fn too_many_courses_are_refused_with_the_limit() {
    let courses = (0..200).map(|course| course.to_string()).collect_vec();
    let term =
        Term::new(catalogue(courses.iter().map(|name| section(name, &[])).collect())).unwrap();
    let ballot = courses.iter().map(|course| BallotRow { course, time: "", rank: 1 }).collect_vec();
    assert!(term.check_ballot(&ballot[..64]).is_ok());
    let faults = term.check_ballot(&ballot).unwrap_err();
    assert_eq!(
        faults[0].cause.to_string(),
        "the ballot has 200 courses, and the limit is 64; remove some"
    );
}

#[test]
fn votes_for_what_has_gone_land_nowhere_else() {
    let term = term(Voting::Independent);
    let ballot =
        term.resolve_ballot(rows(&[("cancelled", NINE, 1), ("a", "dawn", 1), ("", TEN, 1)]));
    assert_eq!(ballot.courses(), [term.course("a").unwrap()]);
    assert_eq!(ballot.votes(), []);
    assert_eq!(ballot.times().collect_vec(), [term.time_names.id(TEN).unwrap()]);
}

#[test]
fn a_ballots_rows_are_its_votes_then_its_bare_courses_then_its_bare_times() {
    let term = term(Voting::Borda);
    let cast = rows(&[("", TEN, 1), ("a", "", 1), ("b", NINE, 2), ("b", "", 1), ("b", ELEVEN, 1)]);
    assert_eq!(
        term.check_ballot(&cast).unwrap().rows(&term),
        rows(&[("b", ELEVEN, 1), ("b", NINE, 2), ("a", "", 1), ("", TEN, 1)])
    );
}

#[test]
fn a_ballots_rows_cast_it_again_under_every_rule() {
    for rule in [Voting::Relative, Voting::Independent, Voting::Borda] {
        let term = term(rule);
        for seed in 0..200 {
            let ballot = random_ballot(&mut Rng::with_seed(seed), &term);
            let firsts = ballot.votes().iter().filter(|vote| vote.rank == 1);
            let is_allowed =
                rule == Voting::Independent || firsts.map(|vote| vote.time).all_unique();
            let cast = term.check_ballot(&ballot.rows(&term)).ok();
            assert_eq!(cast, is_allowed.then_some(ballot), "{rule}, seed {seed}");
        }
    }
}
