//! One search, tied to its operation while it runs.

use std::convert::Infallible;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use aula_log::Log;
use aula_proto::v1::SolveTermRequest;
use aula_runtime::client::Aggregator;
use aula_runtime::telemetry::METRICS;
use aula_runtime::{Result, Shutdown, blocking};
use aula_solver::{Control, Progress};

use crate::race::SeedJob;
use crate::search::{Found, Search};

/// No solve holds a matcher for longer: it is then cancelled, and keeps its best so far.
pub(crate) const MAX_SOLVE_TIME: Duration = Duration::from_hours(12);

/// How often progress is recorded and a cancel is noticed. Each time is a synced write.
const REPORT_INTERVAL: Duration = Duration::from_millis(250);

/// The search's view of its operation.
struct SearchControl {
    started: Instant,
    stop: Shutdown,
    progress: Mutex<Progress>,
}

impl Control for SearchControl {
    fn elapsed(&self) -> Duration {
        self.started.elapsed()
    }

    fn is_cancelled(&self) -> bool {
        self.stop.is_cancelled()
    }

    fn report(&self, progress: Progress) {
        *self.progress.lock().unwrap_or_else(PoisonError::into_inner) = progress;
    }
}

/// Shows a search in the metrics, and stops it when it is dropped.
struct Running(Arc<SearchControl>);

impl Running {
    fn start() -> Self {
        METRICS.solves_running.inc();
        let (started, stop) = (Instant::now(), Shutdown::new());
        Self(Arc::new(SearchControl { started, stop, progress: Mutex::default() }))
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        self.0.stop.cancel();
        METRICS.solves_running.dec();
        measure(Progress::default());
    }
}

/// Dropping this future stops the search.
pub(crate) async fn solve(
    log: &Log,
    seed_job: &SeedJob,
    request: SolveTermRequest,
    aggregator: Aggregator,
) -> Result<Found> {
    let running = Running::start();
    let (search, control) = (Search::gather(log, aggregator, seed_job, request).await?, &running.0);
    let searcher = Arc::clone(control);
    tokio::select! {
        found = blocking(move || search.run(&*searcher)) => found?,
        never = relay(seed_job, control) => match never {},
    }
}

/// Carries progress to the operation, and a cancel from it. The search outlasts a broker's absence.
async fn relay(seed_job: &SeedJob, control: &SearchControl) -> Infallible {
    loop {
        let progress = *control.progress.lock().unwrap_or_else(PoisonError::into_inner);
        measure(progress);
        let is_wanted = match seed_job.report(progress.into()).await {
            Ok(operation) => !operation.cancel_requested && !operation.done,
            Err(error) => error.is_transient(),
        };
        if !is_wanted || control.elapsed() > MAX_SOLVE_TIME {
            control.stop.cancel();
        }
        tokio::time::sleep(REPORT_INTERVAL).await;
    }
}

fn measure(Progress { done, unplaced, cost, .. }: Progress) {
    METRICS.solve_progress.set(done);
    METRICS.solve_unplaced.set(unplaced as f64);
    METRICS.solve_cost.set(cost as f64);
}
