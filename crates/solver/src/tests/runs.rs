//! Budgets, threads, cancelling and replay.

use std::num::NonZeroUsize;
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use aula_model::{TalliedTerm, violations};

use super::{random_tallied, settings};
use crate::{Budget, Control, Mode, Progress, Settings, Solution, Unattended, solve};

const TWO: NonZeroUsize = NonZeroUsize::new(2).unwrap();

/// A clock that gains a millisecond at each look, and a cancel that comes after some looks.
struct Script {
    clock: AtomicU64,
    until_cancel: AtomicU64,
    reports: Mutex<Vec<Progress>>,
}

impl Script {
    fn cancelling_after(looks: u64) -> Self {
        Self { clock: 0.into(), until_cancel: looks.into(), reports: Mutex::default() }
    }
}

impl Control for Script {
    fn elapsed(&self) -> Duration {
        Duration::from_millis(self.clock.fetch_add(1, Ordering::Relaxed))
    }

    fn is_cancelled(&self) -> bool {
        self.until_cancel
            .fetch_update(Ordering::Relaxed, Ordering::Relaxed, |left| left.checked_sub(1))
            .is_err()
    }

    fn report(&self, progress: Progress) {
        self.reports.lock().unwrap().push(progress);
    }
}

fn term() -> TalliedTerm {
    random_tallied(7, 8, 30)
}

fn assert_replays(tallied: &TalliedTerm, solution: &Solution) {
    assert!(solution.summary.run.iterations > 0);
    assert_eq!(&solve(tallied, &solution.summary.run.replay(), &Unattended).unwrap(), solution);
}

#[test]
fn equal_settings_give_equal_results_on_several_threads_and_other_seeds_do_not() {
    let tallied = term();
    let run = |seed| {
        solve(
            &tallied,
            &Settings { threads: TWO, ..settings(Mode::Balanced, seed, 8_000) },
            &Unattended,
        )
        .unwrap()
    };
    assert_eq!(run(1), run(1));
    assert_ne!(run(1).timetable, run(2).timetable);
}

#[test]
fn a_run_that_the_clock_ends_stays_within_its_time_and_replays() {
    let (tallied, script) = (term(), Script::cancelling_after(u64::MAX));
    let budget = Budget::Limits { time: Some(Duration::from_millis(600)), iterations: None };
    let solution =
        solve(&tallied, &Settings { budget, threads: TWO, ..Settings::default() }, &script)
            .unwrap();
    assert!(script.elapsed() <= Duration::from_millis(600));
    assert_replays(&tallied, &solution);
}

#[test]
fn a_cancelled_run_keeps_its_best_so_far_and_replays() {
    let (tallied, script) = (term(), Script::cancelling_after(12));
    let solution = solve(&tallied, &settings(Mode::Balanced, 1, 400_000), &script).unwrap();
    assert!(solution.summary.run.iterations < 20_000);
    assert_eq!(violations(&tallied, &solution.timetable), []);

    let (figures, reports) = (solution.summary.figures, script.reports.into_inner().unwrap());
    assert!(!reports.is_empty());
    assert!(
        reports
            .iter()
            .all(|report| (figures.unplaced, figures.cost) <= (report.unplaced, report.cost))
    );
    assert_replays(&tallied, &solution);
}
