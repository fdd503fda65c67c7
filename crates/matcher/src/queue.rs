//! Checking a request for a solve, and queueing it.

use std::num::NonZeroUsize;

use aula_ids::{digest, random_id};
use aula_log::{Guard, Log, StoredTimetable, keys};
use aula_proto::names;
use aula_proto::records::Job;
use aula_proto::v1::{Operation, SolveSettings, SolveTermRequest, Stamp};
use aula_runtime::{Error, Result, find_term};
use aula_solver::Budget;

use crate::operation::OperationHandle;
use crate::race::{MAX_SEEDS, seeds};
use crate::solve::MAX_SOLVE_TIME;
use crate::what_if;

pub(crate) async fn queue(
    log: &Log,
    actor: &str,
    mut request: SolveTermRequest,
) -> Result<Operation> {
    let [term] = names::TERM.parse("name", &request.name)?;
    check_settings(request.settings.as_ref())?;
    what_if::check(&request)?;
    let id = id_for(&request.request_id)?;
    let term = find_term(log, &term).await?;
    // The queue forgets a job's id after two minutes, and would give its search a second matcher.
    if let Some(retried) = term.last(&keys::operation(&id)).await? {
        return Ok(retried.record.operation.unwrap_or_default());
    }
    let end = term.head().await?;
    if request.min_position > end {
        return Err(Error::PastTheEnd { asked: request.min_position, end });
    }
    if !request.start.is_empty() {
        let start = StoredTimetable::find(log, "start", &request.start).await?;
        if start.term.uid() != term.uid() {
            return Err(Error::invalid("start", "it is another term's; name one of this term's"));
        }
        // `latest` may be another by the time that the solve runs.
        request.start = start.name().to_owned();
    }

    // The stored request carries its operation's id, so that a list can find the operation.
    request.request_id.clone_from(&id);
    match term.append(&keys::solve_request(&id), &request, Guard::Absent).await {
        Ok(_) | Err(aula_log::Error::Conflict) => {}
        Err(error) => return Err(error.into()),
    }
    let created = Some(Stamp::now(actor));
    let job = Job { term: term.id().to_owned(), operation: id.clone(), created, racer: 0 };
    log.enqueue(&term, &job).await?;
    let handle = OperationHandle { term, id };
    handle.create(&job).await?;
    Ok(handle.read().await?.record.operation.unwrap_or_default())
}

/// The id of what a request makes, which its retries share.
pub(crate) fn id_for(request_id: &str) -> Result<String> {
    if request_id.is_empty() {
        return Ok(random_id());
    }
    names::check_id("request_id", request_id)?;
    Ok(digest(request_id))
}

pub(crate) fn check_settings(settings: Option<&SolveSettings>) -> Result<()> {
    match settings.cloned().unwrap_or_default().into_settings(NonZeroUsize::MIN)?.budget {
        Budget::Limits { time: Some(time), .. } if time > MAX_SOLVE_TIME => {
            let cause = format!("the limit is {} seconds; ask for less", MAX_SOLVE_TIME.as_secs());
            Err(Error::invalid("settings.time_limit", cause))
        }
        Budget::Replay(_) if seeds(settings) > 1 => {
            Err(Error::invalid("settings.seeds", "a replay has one seed; give the run's own"))
        }
        _ if seeds(settings) > MAX_SEEDS => {
            let cause = format!("the limit is {MAX_SEEDS}; ask for fewer");
            Err(Error::invalid("settings.seeds", cause))
        }
        _ => Ok(()),
    }
}
