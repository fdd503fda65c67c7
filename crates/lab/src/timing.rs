//! Clocks. They count the process's CPU time, so that a busy machine favours no method.

use std::time::Duration;

use aula_solver::{Control, Progress};
use cpu_time::ProcessTime;

pub(crate) fn timed<T>(work: impl FnOnce() -> T) -> (Duration, T) {
    let start = ProcessTime::now();
    let result = work();
    (start.elapsed(), result)
}

/// The median time of several runs.
pub(crate) fn median<T>(runs: usize, mut work: impl FnMut() -> T) -> Duration {
    middle((0..runs).map(|_| timed(|| std::hint::black_box(work())).0).collect())
}

pub(crate) fn middle(mut times: Vec<Duration>) -> Duration {
    times.sort_unstable();
    times[times.len() / 2]
}

/// The time that a method may take, from when this was made.
pub(crate) struct Allowance {
    start: ProcessTime,
    pub limit: Duration,
}

impl Allowance {
    pub(crate) fn new(limit: Duration) -> Self {
        Self { start: ProcessTime::now(), limit }
    }

    pub(crate) fn is_spent(&self) -> bool {
        self.elapsed() >= self.limit
    }
}

impl Control for Allowance {
    fn elapsed(&self) -> Duration {
        self.start.elapsed()
    }

    fn is_cancelled(&self) -> bool {
        false
    }

    fn report(&self, _: Progress) {}
}
