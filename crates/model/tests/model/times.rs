//! Which times overlap.

use aula_model::catalogue::{Hours, TimeRow};
use aula_model::{Catalogue, Clock, Days, Term, Weeks};
use fastrand::Rng;
use itertools::Itertools;

use crate::catalogue;

fn offering(hours: impl Iterator<Item = Hours>) -> Catalogue {
    let time =
        |(id, hours): (usize, Hours)| TimeRow { time: id.to_string(), hours, ..TimeRow::default() };
    Catalogue { times: hours.enumerate().map(time).collect(), ..catalogue(Vec::new()) }
}

#[test]
fn each_time_lists_those_that_a_comparison_with_all_would_find() {
    for seed in 0..50 {
        let mut rng = Rng::with_seed(seed);
        let hours = (0..30).map(|_| {
            let (start, weeks) = (30 * rng.u16(..12), rng.bool().then(|| Weeks(rng.u64(1..8))));
            Hours {
                days: Days(rng.u8(1..8)),
                start: Clock(start),
                end: Clock(start + 30 * rng.u16(1..5)),
                weeks,
            }
        });
        let times = Term::new(offering(hours)).unwrap().times;
        for time in &times {
            let overlapping =
                times.indices().filter(|&other| times[other].meeting.overlaps(&time.meeting));
            assert_eq!(time.overlapping, overlapping.collect_vec(), "seed {seed}");
        }
    }
}

#[test]
fn too_many_times_at_once_are_refused() {
    let all_day = Hours { days: Days(1), start: Clock(0), end: Clock::END_OF_DAY, weeks: None };
    let faults = Term::new(offering(std::iter::repeat_n(all_day, 10_001))).unwrap_err();
    assert!(faults[0].cause.to_string().contains("pairs of times whose hours cross"));
}
