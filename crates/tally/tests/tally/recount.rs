//! Any history of ballots leaves the tally that counting the last ones would.

use std::collections::BTreeMap;
use std::sync::Arc;

use aula_model::catalogue::Voting;
use aula_model::{Ballot, CourseId, Term, TimeId, samples};
use aula_tally::{Tally, VotingRule};
use fastrand::Rng;

/// One ballot's part of a cell of Δ, straight from the definitions.
fn votes(term: &Term, ballot: &Ballot, course: CourseId, time: TimeId) -> u32 {
    let vote = ballot.votes().iter().find(|vote| (vote.course, vote.time) == (course, time));
    match term.settings().rule {
        Voting::Relative => vote.is_some_and(|vote| vote.rank == 1).into(),
        Voting::Independent => {
            (ballot.courses().contains(&course) && ballot.times().any(|named| named == time)).into()
        }
        Voting::Borda => {
            vote.map_or(0, |vote| (term.settings().borda_depth + 1).saturating_sub(vote.rank))
        }
    }
}

fn assert_equals_recount(term: &Term, tally: &Tally, ballots: &[&Ballot], case: &str) {
    let wanting = |a, b| {
        let wants_both = |ballot: &&&Ballot| [a, b].iter().all(|id| ballot.courses().contains(id));
        ballots.iter().filter(wants_both).count() as u32
    };
    let (mut delta, mut theta) = (Vec::new(), Vec::new());
    for course in term.course_names.ids() {
        assert_eq!(tally.demand(course), wanting(course, course), "{case}");
        for time in term.time_names.ids() {
            let sum = ballots.iter().map(|ballot| votes(term, ballot, course, time)).sum();
            delta.push((course, time, sum));
        }
        let later = term.course_names.ids().filter(|&other| other > course);
        theta.extend(later.map(|other| (course, other, wanting(course, other))));
    }
    delta.retain(|&(.., votes)| votes > 0);
    theta.retain(|&(.., students)| students > 0);
    assert_eq!(Vec::from_iter(tally.delta().cells()), delta, "{case}");
    assert_eq!(Vec::from_iter(tally.theta().pairs()), theta, "{case}");
    assert_eq!(tally.ballots(), ballots.len() as u64, "{case}");
}

#[test]
fn adding_replacing_and_withdrawing_equals_a_recount() {
    for rule in [Voting::Relative, Voting::Independent, Voting::Borda] {
        for seed in 0..60 {
            let mut rng = Rng::with_seed(seed);
            let mut catalogue = samples::random_term(&mut rng, 8).catalogue().clone();
            (catalogue.settings.rule, catalogue.settings.borda_depth) = (rule, rng.u32(1..=5));
            let term = Term::new(catalogue).unwrap();

            let (mut tally, mut cast) = (Tally::new(&term), BTreeMap::new());
            for step in 0..60 {
                let student = rng.u8(..10);
                if let Some(earlier) = cast.remove(&student) {
                    tally.remove(&earlier);
                }
                if rng.u8(..3) > 0 {
                    let ballot = samples::random_ballot(&mut rng, &term);
                    tally.add(&ballot);
                    cast.insert(student, ballot);
                }
                let case = format!("{rule}, seed {seed}, step {step}");
                assert_equals_recount(&term, &tally, &Vec::from_iter(cast.values()), &case);
            }
        }
    }
}

#[test]
fn a_rule_of_ones_own_is_counted_both_ways() {
    /// The example in the manual: a vote for every time that a student ranks for a course.
    struct Approval;

    impl VotingRule for Approval {
        fn votes(&self, ballot: &Ballot, cast: &mut dyn FnMut(CourseId, TimeId, u32)) {
            for vote in ballot.votes() {
                cast(vote.course, vote.time, 1);
            }
        }
    }

    let mut rng = Rng::with_seed(1);
    let term = samples::random_term(&mut rng, 8);
    let ballots = samples::random_ballots(&mut rng, &term, 20).ballots;
    let mut tally = Tally::with_rule(&term, Arc::new(Approval));
    ballots.iter().for_each(|ballot| tally.add(ballot));
    let counted: u32 = tally.delta().cells().map(|(.., votes)| votes).sum();
    assert_eq!(counted as usize, ballots.iter().flat_map(Ballot::votes).count());
    assert!(counted > 0);
    ballots.iter().for_each(|ballot| tally.remove(ballot));
    assert_eq!(tally.delta().cells().count(), 0);
}
