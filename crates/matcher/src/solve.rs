//! One solve: from a request to a recorded draft.

use std::convert::Infallible;
use std::num::NonZeroUsize;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use aula_log::{Guard, keys, random_id};
use aula_matching::NoMatching;
use aula_proto::names;
use aula_proto::records::{Contents, DraftMade};
use aula_proto::v1::{
    CourseTally, Draft, ExportTallyRequest, Operation, SolveTermRequest, Stamp, TalliedTerm,
    Timetable,
};
use aula_runtime::client::{Aggregator, gather};
use aula_runtime::{Error, Result, Shutdown, blocking};
use aula_solver::{Control, Progress, Solution};

use crate::operation::Handle;

/// No solve holds a matcher for longer: it is then cancelled, and keeps its best so far.
pub(crate) const MAX_SOLVE_TIME: Duration = Duration::from_hours(12);

/// How often progress is recorded and a cancel is noticed. Each time is a synced write.
const REPORT_INTERVAL: Duration = Duration::from_millis(250);

/// The search's view of its operation.
struct Link {
    started: Instant,
    stop: Shutdown,
    progress: Mutex<Progress>,
}

impl Control for Link {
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

/// Dropping this future stops the search.
pub(crate) async fn solve(
    handle: &Handle,
    operation: &Operation,
    request: SolveTermRequest,
    mut aggregator: Aggregator,
) -> Result<Draft> {
    let (started, stop) = (Instant::now(), Shutdown::new());
    let _stop_on_drop = stop.clone().drop_guard();
    let link = Arc::new(Link { started, stop, progress: Mutex::default() });

    let name = names::TALLY.name([handle.term.id()]);
    let export = ExportTallyRequest { name, include_inputs: true, ..Default::default() };
    let inputs = gather(aggregator.export_tally(export)).await?;
    let searcher = Arc::clone(&link);
    let (draft, contents) = tokio::select! {
        found = blocking(move || search(inputs, request, &searcher)) => found??,
        never = relay(handle, &link) => match never {},
    };

    let actor = operation.created.as_ref().map_or("", |stamp| &stamp.actor);
    let name = names::DRAFT.name([handle.term.id(), &handle.id]);
    record(handle, Draft { name, created: Some(Stamp::now(actor)), ..draft }, &contents).await
}

fn search(
    mut inputs: TalliedTerm,
    request: SolveTermRequest,
    link: &Link,
) -> Result<(Draft, Contents)> {
    let cores = std::thread::available_parallelism().unwrap_or(NonZeroUsize::MIN);
    let settings = request.settings.unwrap_or_default().into_settings(cores)?;
    let mut read = inputs.inputs().map_err(|faults| Error::Internal(faults.to_string()))?;
    if let Some(outside) = &request.delta {
        read.delta = outside.to_delta(&read.term)?;
        // The draft keeps the votes that it was made from.
        let replacements = CourseTally::of_delta(&read.term, &read.delta);
        std::iter::zip(&mut inputs.courses, replacements)
            .for_each(|(old, new)| old.delta = new.delta);
    }
    let tallied = read.into_tallied();

    let Solution { timetable, summary } =
        aula_solver::solve(&tallied, &settings, link).map_err(|error| match error {
            NoMatching::NoneExists(_) => Error::NoMatching(error.to_string()),
            _ => Error::invalid("settings.matching", error),
        })?;
    let timetable = Timetable::new(&tallied, &timetable, &summary.unplaced_sections);
    let draft = Draft {
        position: inputs.tally.as_ref().map_or(0, |tally| tally.position),
        cancelled: link.is_cancelled(),
        outside_delta: request.delta.is_some(),
        ..summary.into()
    };
    Ok((draft, Contents { timetable: Some(timetable), inputs: Some(inputs) }))
}

/// Carries progress to the operation, and a cancel from it. The search outlasts a broker's absence.
async fn relay(handle: &Handle, link: &Link) -> Infallible {
    loop {
        let progress = *link.progress.lock().unwrap_or_else(PoisonError::into_inner);
        let is_wanted = match handle.change(|op, _| op.progress = Some(progress.into())).await {
            Ok(operation) => !operation.cancel_requested && !operation.done,
            Err(error) => error.is_transient(),
        };
        if !is_wanted || link.elapsed() > MAX_SOLVE_TIME {
            link.stop.cancel();
        }
        tokio::time::sleep(REPORT_INTERVAL).await;
    }
}

/// If two matchers have run one solve, the first to record a draft makes the only one.
async fn record(handle: &Handle, draft: Draft, contents: &Contents) -> Result<Draft> {
    let (term, key) = (&handle.term, keys::draft(&handle.id));
    let made = DraftMade { draft: Some(draft), contents: random_id() };
    term.append(&keys::draft_contents(&made.contents), contents, Guard::None).await?;
    let made = match term.append(&key, &made, Guard::Absent).await {
        Ok(_) => made,
        Err(aula_log::Error::Conflict) => term.referred(&key).await?,
        Err(error) => return Err(error.into()),
    };
    Ok(made.draft.unwrap_or_default())
}
