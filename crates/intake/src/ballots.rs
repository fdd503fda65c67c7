//! The calls on ballots.

use std::time::Duration;

use aula_ids::trace;
use aula_proto::records::Cast;
use aula_proto::records::cast::Act;
use aula_proto::v1::import_result::Result as Verdict;
use aula_proto::v1::{
    Ballot, BatchGetBallotsRequest, GetBallotRequest, ImportBallotsRequest, ImportBallotsResponse,
    ImportResult, ImportedBallot, Receipt, SubmitBallotRequest, WithdrawBallotRequest,
};
use aula_proto::{MAX_BATCH_BALLOTS, Violations, names, time};
use aula_runtime::{Caller, Error, Replies, Result, Role, until};
use futures_util::StreamExt;
use jiff::{SignedDuration, Timestamp};
use tonic::Streaming;

use crate::Intake;
use crate::parts::unreadable_part;

/// How far ahead a caller's clock may be. A ballot from the future would outrank the student's
/// next ones until its time came.
const MAX_CLOCK_LEAD: SignedDuration = SignedDuration::from_mins(5);

/// Lets one batch of an import be checked while another is written and a third is counted.
const BATCHES_IN_FLIGHT: usize = 3;

/// An import wants its outcomes, and can wait for an aggregator that is catching up.
const IMPORT_PATIENCE: Duration = Duration::from_secs(60);

/// Enough to mend a ballot, while the results of a batch of bad ones fit a client's 4 MiB.
const MAX_RESULT_VIOLATIONS: usize = 3;

impl Intake {
    pub(crate) async fn submit(
        &self,
        caller: Caller,
        request: SubmitBallotRequest,
    ) -> Result<Receipt> {
        let Ballot { name, choices, cast_time, details, .. } = request.ballot.unwrap_or_default();
        let [id, student] = names::BALLOT.parse("ballot.name", &name)?;
        let cast_nanos = cast_nanos("ballot.cast_time", cast_time)?;
        let cast = Cast { choices, details, ..direct(caller, Act::Submit, student, cast_nanos)? };
        self.cast(id, cast).await.map_err(|error| match error {
            Error::Invalid(Violations(mut faults)) => {
                faults.iter_mut().for_each(|fault| fault.field.insert_str(0, "ballot."));
                Violations(faults).into()
            }
            error => error,
        })
    }

    pub(crate) async fn withdraw(
        &self,
        caller: Caller,
        request: WithdrawBallotRequest,
    ) -> Result<Receipt> {
        let [id, student] = names::BALLOT.parse("name", &request.name)?;
        let cast_nanos = cast_nanos("cast_time", request.cast_time)?;
        self.cast(id, direct(caller, Act::Withdraw, student, cast_nanos)?).await
    }

    pub(crate) async fn ballot(&self, caller: Caller, request: GetBallotRequest) -> Result<Ballot> {
        let GetBallotRequest { name, min_position } = request;
        let [id, student] = names::BALLOT.parse("name", &name)?;
        caller.must_be(Role::Student, &student)?;
        let parent = names::TERM.name([&id]);
        let request = BatchGetBallotsRequest {
            parent,
            students: vec![student],
            min_position,
            brief_position: 0,
        };
        let found = self.aggregator.clone().batch_get_ballots(request).await?.into_inner().ballots;
        found.into_iter().find(|ballot| !ballot.withdrawn).ok_or(Error::NotFound(name))
    }

    pub(crate) fn import_batches(
        &self,
        caller: Caller,
        batches: Streaming<ImportBallotsRequest>,
    ) -> Replies<ImportBallotsResponse> {
        let (intake, traceparent) = (self.clone(), trace::current());
        let results = batches.map(move |batch| {
            let (intake, actor) = (intake.clone(), caller.id.clone());
            trace::scope(traceparent.clone(), async move {
                intake.import_batch(actor, batch.map_err(unreadable_part)?).await
            })
        });
        until(&self.shutdown, results.buffered(BATCHES_IN_FLIGHT))
    }

    async fn import_batch(
        &self,
        actor: String,
        batch: ImportBallotsRequest,
    ) -> Result<ImportBallotsResponse> {
        let [id] = names::TERM.parse("parent", &batch.parent)?;
        let cast_nanos = cast_nanos("cast_time", batch.cast_time)?;
        if batch.ballots.len() > MAX_BATCH_BALLOTS {
            let cause = format!("the limit is {MAX_BATCH_BALLOTS}; send them in several requests");
            return Err(Error::invalid("ballots", cause));
        }
        let students: Vec<_> = batch.ballots.iter().map(|ballot| ballot.student.clone()).collect();
        let casts = batch.ballots.into_iter().map(
            |ImportedBallot { student, choices, remove, details }| {
                let act = if remove { Act::Remove } else { Act::Import }.into();
                let (actor, traceparent) = (actor.clone(), String::new());
                Cast { act, student, choices, cast_nanos, actor, traceparent, details }
            },
        );
        let recorded = self.record(&id, casts.collect()).await?;
        let receipts = self.receipts(&id, recorded, IMPORT_PATIENCE).await;
        let results = students
            .into_iter()
            .zip(receipts)
            .map(|(student, receipt)| ImportResult { student, result: Some(verdict(receipt)) });
        Ok(ImportBallotsResponse { results: results.collect() })
    }
}

fn verdict(receipt: Result<Receipt>) -> Verdict {
    match receipt {
        Ok(receipt) => Verdict::Receipt(receipt),
        Err(Error::Invalid(Violations(mut faults))) => {
            faults.truncate(MAX_RESULT_VIOLATIONS);
            Verdict::Failure(Error::from(Violations(faults)).into())
        }
        Err(error) => Verdict::Failure(error.into()),
    }
}

/// An act of a student's own, with no choices.
fn direct(caller: Caller, act: Act, student: String, cast_nanos: i64) -> Result<Cast> {
    caller.must_be(Role::Student, &student)?;
    let (act, traceparent) = (act.into(), trace::current().unwrap_or_default());
    Ok(Cast { act, student, cast_nanos, actor: caller.id, traceparent, ..Cast::default() })
}

fn cast_nanos(field: &str, cast_time: Option<prost_types::Timestamp>) -> Result<i64> {
    let nanos = cast_time.and_then(time::nanos).filter(|&nanos| nanos > 0).ok_or_else(|| {
        Error::invalid(field, "set it to the present time, and keep it the same in a retry")
    })?;
    let now = Timestamp::now();
    if i128::from(nanos) > now.as_nanosecond() + MAX_CLOCK_LEAD.as_nanos() {
        let cause = format!("it is over {MAX_CLOCK_LEAD:#} after the server's {now:.0}");
        return Err(Error::invalid(field, format!("{cause}; correct the caller's clock")));
    }
    Ok(nanos)
}
