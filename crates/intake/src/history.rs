//! Exporting all that is stored for a term, and making the term again from that.

use aula_log::{TermLog, keys};
use aula_proto::names;
use aula_proto::records::Job;
use aula_proto::v1::{ExportHistoryRequest, History, RestoreTermRequest, Stamp, Term};
use aula_runtime::{Caller, Error, Replies, Result, until};
use futures_util::{StreamExt, stream};
use tonic::Streaming;

use crate::Intake;
use crate::parts::{next_part, no_more_parts};

impl Intake {
    pub(crate) async fn history(
        &self,
        caller: Caller,
        ExportHistoryRequest { name, log_only }: ExportHistoryRequest,
    ) -> Result<Replies<History>> {
        let [term_id] = names::TERM.parse("name", &name)?;
        // Nothing is decoded, so that a damaged term can still be saved.
        let messages = aula_runtime::find_term(&self.log, &term_id).await?.export(log_only);
        let parts =
            messages.map(|message| Ok(History { messages: vec![message?], ..History::default() }));
        let first = History { term_id, exported: Some(Stamp::now(&caller.id)), messages: vec![] };
        Ok(until(&self.shutdown, stream::iter([Ok(first)]).chain(parts)))
    }

    pub(crate) async fn restore(
        &self,
        caller: Caller,
        mut parts: Streaming<RestoreTermRequest>,
    ) -> Result<Term> {
        let first = next_part(&mut parts).await?;
        let id = first.history.as_ref().map(|history| history.term_id.clone()).unwrap_or_default();
        names::check_id("history.term_id", &id)?;
        let restored = self.log.restore_term(&id, &caller.id, |term| fill(term, first, parts));
        let restored = restored.await.map_err(|error| match error {
            Error::Log(error @ aula_log::Error::Unreadable { .. }) => {
                Error::invalid("history", error)
            }
            error => error,
        })?;
        let term = restored.ok_or_else(|| Error::AlreadyExists(names::TERM.name([&id])))?;
        self.views.forget(&id);
        if let Err(error) = self.requeue(&term).await {
            tracing::warn!(term = id, %error, "a restored term's unfinished solves are not queued");
        }
        Ok(self.current(&id).await?.into_term())
    }

    /// The work queue is no part of a history.
    async fn requeue(&self, term: &TermLog) -> Result<()> {
        for asked in term.page(&keys::solve_requests(), 0, usize::MAX).await? {
            let id = asked.record.request_id;
            let Some(last) = term.last(&keys::operation(&id)).await? else { continue };
            let Some(operation) = last.record.operation.filter(|it| !it.done) else { continue };
            let (term_id, created) = (term.id().to_owned(), operation.created);
            let first = Job { term: term_id, operation: id, created, racer: 0 };
            // Queueing a finished seed is harmless: its job only checks whether the race is over.
            for racer in 0..last.record.racers.len().max(1) as u32 {
                self.log.enqueue(term, &Job { racer, ..first.clone() }).await?;
            }
        }
        Ok(())
    }
}

async fn fill(
    term: TermLog,
    mut part: RestoreTermRequest,
    mut parts: Streaming<RestoreTermRequest>,
) -> Result<()> {
    loop {
        for message in part.history.unwrap_or_default().messages {
            term.put_back(message).await?;
        }
        if part.complete {
            break;
        }
        part = next_part(&mut parts).await?;
    }
    no_more_parts(&mut parts).await?;
    let empty = || Error::invalid("history", "it holds no term; send all that was exported");
    let state = term.last(&keys::term()).await?.ok_or_else(empty)?.record;
    Ok(term.model(&state).await.map(drop)?)
}
