//! One solve: from a request to a recorded draft.

use std::convert::Infallible;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use aula_log::{Guard, Log, TermLog, keys, random_id};
use aula_proto::names;
use aula_proto::records::{Contents, DraftMade};
use aula_proto::v1::{Draft, Operation, SolveTermRequest, Stamp};
use aula_runtime::client::Aggregator;
use aula_runtime::{Result, Shutdown, blocking};
use aula_solver::{Control, Progress};

use crate::operation::Handle;
use crate::search::Search;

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
    log: &Log,
    handle: &Handle,
    operation: &Operation,
    request: SolveTermRequest,
    aggregator: Aggregator,
) -> Result<Draft> {
    let (started, stop) = (Instant::now(), Shutdown::new());
    let _stop_on_drop = stop.clone().drop_guard();
    let link = Arc::new(Link { started, stop, progress: Mutex::default() });

    let search = Search::gather(log, aggregator, handle.term.id(), request).await?;
    let searcher = Arc::clone(&link);
    let (draft, contents) = tokio::select! {
        found = blocking(move || search.run(&*searcher)) => found??,
        never = relay(handle, &link) => match never {},
    };

    let actor = operation.created.as_ref().map_or("", |stamp| &stamp.actor);
    record(&handle.term, &handle.id, actor, draft, &contents).await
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

/// If two matchers have made one draft, the first to record it makes the only one.
pub(crate) async fn record(
    term: &TermLog,
    id: &str,
    actor: &str,
    draft: Draft,
    contents: &Contents,
) -> Result<Draft> {
    let (name, key) = (names::DRAFT.name([term.id(), id]), keys::draft(id));
    let draft = Draft { name, created: Some(Stamp::now(actor)), ..draft };
    let made = DraftMade { draft: Some(draft), contents: random_id() };
    term.append(&keys::draft_contents(&made.contents), contents, Guard::None).await?;
    let made = match term.append(&key, &made, Guard::Absent).await {
        Ok(_) => made,
        Err(aula_log::Error::Conflict) => term.referred(&key).await?,
        Err(error) => return Err(error.into()),
    };
    Ok(made.draft.unwrap_or_default())
}
