//! Writing ballots to the log, and learning what became of them.

use std::iter;
use std::sync::Arc;
use std::time::Duration;

use aula_log::{Guard, keys};
use aula_proto::records::cast::Act;
use aula_proto::records::{BallotBatch, Cast};
use aula_proto::v1::receipt::Outcome;
use aula_proto::v1::window::State;
use aula_proto::v1::{Ballot, BallotDetails, BatchGetBallotsRequest, Choice, Receipt, Source};
use aula_proto::{names, time};
use aula_runtime::telemetry::METRICS;
use aula_runtime::{Error, Result, blocking};
use itertools::{Either, Itertools};
use jiff::Timestamp;
use tokio::time::timeout;

use crate::view::View;
use crate::{Intake, window};

/// Ballots that were checked together. The valid ones are on disk.
pub(crate) struct Recorded {
    /// Whether each was valid.
    checks: Vec<Result<()>>,
    valid: Vec<Cast>,
    position: u64,
}

impl Intake {
    /// Writes the valid ballots as one record, on condition that the term has not changed since they
    /// were checked. So the broker confirms none after a close, and the fold counts all in the log.
    pub(crate) async fn record(&self, id: &str, mut casts: Vec<Cast>) -> Result<Recorded> {
        let mut cached = self.views.cached(id);
        loop {
            // A stale view is safe for accepting, since the write's guard would then fail. A
            // refusal writes nothing, so it needs a fresh view.
            let (view, is_fresh) = match cached.take() {
                Some(view) => (view, false),
                None => (self.view(id).await?, true),
            };
            let (current, now) = (&view.current, Timestamp::now());
            if window::due(current.window(), now).is_some() {
                continue;
            }
            if current.window().state() != State::Open {
                if is_fresh {
                    return Err(Error::WindowNotOpen(current.name()));
                }
                continue;
            }

            let against = Arc::clone(&view);
            let check_all =
                move || (casts.iter().map(|cast| check(&against, cast)).collect(), casts);
            let checks: Vec<_>;
            (checks, casts) = blocking(check_all).await?;
            if checks.iter().any(Result::is_err) && !is_fresh {
                let fresh = self.view(id).await?;
                if (fresh.current.log.uid(), fresh.current.position)
                    != (current.log.uid(), current.position)
                {
                    continue;
                }
            }
            let (valid, invalid) =
                iter::zip(casts, &checks).partition_map(|(cast, check)| match check {
                    Ok(()) => Either::Left(cast),
                    Err(_) => Either::Right(cast),
                });
            let batch = BallotBatch { time: Some(time::encode(now)), casts: valid };
            if batch.casts.is_empty() {
                return Ok(Recorded { checks, valid: batch.casts, position: current.position });
            }
            let guard = Guard::TermAt(current.position);
            match current.log.append(&keys::ballots(), &batch, guard).await {
                Ok(position) => {
                    METRICS.ballots_written.inc_by(batch.casts.len() as u64);
                    return Ok(Recorded { checks, valid: batch.casts, position });
                }
                Err(aula_log::Error::Conflict | aula_log::Error::Gone) => {
                    casts = in_order(&checks, batch.casts, invalid);
                }
                Err(error) => return Err(error.into()),
            }
        }
    }

    /// A receipt or a refusal for each ballot, in order. They are confirmed already, so an
    /// aggregator that does not answer within `patience` only makes the receipts say less.
    pub(crate) async fn receipts(
        &self,
        id: &str,
        Recorded { checks, valid, position }: Recorded,
        patience: Duration,
    ) -> impl Iterator<Item = Result<Receipt>> + use<> {
        // If no student is in the record twice, its position alone shows whose ballot counts, and
        // the aggregator need not send the choices back.
        let is_unambiguous = valid.iter().map(|cast| &cast.student).all_unique();
        let request = BatchGetBallotsRequest {
            parent: names::TERM.name([id]),
            students: valid.iter().map(|cast| cast.student.clone()).collect(),
            min_position: position,
            brief_position: if is_unambiguous { position } else { 0 },
        };
        let standing = self.standing_ballots(request, patience).await;
        let mut outcomes = iter::zip(valid, standing).map(move |(cast, stands)| {
            let is_own = is_unambiguous && stands.position == position;
            if is_own { Outcome::Counted } else { outcome(&cast, &stands) }
        });
        checks.into_iter().map(move |check| {
            check?;
            Ok(Receipt { position, outcome: outcomes.next().unwrap_or(Outcome::Recorded).into() })
        })
    }

    /// Empty if the aggregator does not answer in time.
    async fn standing_ballots(
        &self,
        request: BatchGetBallotsRequest,
        patience: Duration,
    ) -> Vec<Ballot> {
        // Refusals need no aggregator, and must not wait for one.
        if request.students.is_empty() {
            return Vec::new();
        }
        let (mut aggregator, position) = (self.aggregator.clone(), request.min_position);
        match timeout(patience, aggregator.batch_get_ballots(request)).await {
            Ok(Ok(response)) => response.into_inner().ballots,
            failed => {
                let code = failed.ok().and_then(Result::err).map(|status| status.code());
                tracing::warn!(?code, position, "the aggregator did not say which ballots stand");
                Vec::new()
            }
        }
    }
}

fn check(view: &View, cast: &Cast) -> Result<()> {
    names::check_id("student", &cast.student)?;
    let none = BallotDetails::default();
    let details = cast.details.as_ref().unwrap_or(&none);
    if !(cast.act().casts() || cast.choices.is_empty() && details.is_empty()) {
        let cause = "a removal has no choices or details; give one or the other";
        return Err(Error::invalid("remove", cause));
    }
    // A student who has left the roll can still take a ballot back.
    if cast.act().casts() && !view.voters.include(&cast.student) {
        return Err(Error::NotOnRoll(cast.student.clone()));
    }
    Ok(details.check(&view.model, &cast.choices)?)
}

/// Merges the valid and the invalid ballots back into their first order.
fn in_order(checks: &[Result<()>], valid: Vec<Cast>, invalid: Vec<Cast>) -> Vec<Cast> {
    let (mut valid, mut invalid) = (valid.into_iter(), invalid.into_iter());
    let next = |check: &Result<()>| if check.is_ok() { valid.next() } else { invalid.next() };
    checks.iter().filter_map(next).collect()
}

fn outcome(cast: &Cast, standing: &Ballot) -> Outcome {
    let act = cast.act();
    let stands = standing.cast_time.and_then(time::nanos) == Some(cast.cast_nanos)
        && (standing.source(), standing.withdrawn) == (act.source(), !act.casts())
        && standing.choices.iter().map(Choice::row).eq(cast.choices.iter().map(Choice::row))
        && cast.details.as_ref().zip(standing.details.as_ref()).is_none_or(|(a, b)| a == b);
    if stands {
        Outcome::Counted
    } else if act == Act::Import && standing.source() == Source::Direct {
        Outcome::KeptDirect
    } else {
        Outcome::Superseded
    }
}
