//! What holds on every term, in the paper's setting or not.

use aula_matching::{Settings, match_term};
use aula_model::{samples, violations};
use fastrand::Rng;

#[test]
fn no_setting_breaks_a_hard_constraint() {
    for seed in 0..3000 {
        let mut rng = Rng::with_seed(seed);
        let term = samples::random_term(&mut rng, 8);
        let ballots = samples::random_ballots(&mut rng, &term, 25);
        let tallied = aula_tally::count(term, &ballots);
        let timetable = match_term(&tallied, &Settings::default(), seed).unwrap();
        assert_eq!(violations(&tallied, &timetable), [], "seed {seed}");
    }
}
