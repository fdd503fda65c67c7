//! Drafts that a term gets unasked.
//!
//! Every matcher looks at every term. A round starts with a guarded write of the policy's record,
//! so only one of them starts it. None starts while the last is unfinished, which makes one draft of
//! a burst.

use std::collections::HashMap;
use std::convert::Infallible;
use std::time::Duration;

use aula_ids::random_id;
use aula_log::{Guard, Log, Stored, TermLog, keys};
use aula_proto::names::{self, LATEST};
use aula_proto::records::DraftPolicyChanged;
use aula_proto::time;
use aula_proto::v1::operation::Result as Ending;
use aula_proto::v1::{DraftPolicy, SolveTermRequest, Stamp};
use aula_runtime::{Caller, Error, Result, find_term};
use jiff::Timestamp;

use crate::queue::{check_settings, id_for, queue};

/// How often the terms are looked at, and so the shortest interval. A look is a few reads a term.
const TICK: Duration = Duration::from_secs(2);

/// Who asked for an automatic draft.
const ACTOR: &str = "automatic";

pub(crate) async fn policy(log: &Log, name: String) -> Result<DraftPolicy> {
    let [term] = names::DRAFT_POLICY.parse("name", &name)?;
    let last = find_term(log, &term).await?.last(&keys::draft_policy()).await?;
    Ok(DraftPolicy { name, ..last.and_then(|last| last.record.policy).unwrap_or_default() })
}

pub(crate) async fn set_policy(
    log: &Log,
    caller: Caller,
    policy: DraftPolicy,
) -> Result<DraftPolicy> {
    let [term] = names::DRAFT_POLICY.parse("policy.name", &policy.name)?;
    check_settings(policy.settings.as_ref())?;
    if policy.interval.is_some() && interval(&policy).is_none_or(|interval| interval < TICK) {
        let cause = format!("the least is {} seconds; give more, or leave it out", TICK.as_secs());
        return Err(Error::invalid("policy.interval", cause));
    }
    let term = find_term(log, &term).await?;
    let policy = DraftPolicy { updated: Some(Stamp::now(&caller.id)), ..policy };
    loop {
        let last = term.last(&keys::draft_policy()).await?;
        let (after, round) =
            last.map(|last| (last.position, last.record.round)).unwrap_or_default();
        if write(&term, &policy, round, after).await? {
            return Ok(policy);
        }
    }
}

fn interval(policy: &DraftPolicy) -> Option<Duration> {
    policy.interval?.try_into().ok()
}

/// Counts ballots and time from now. False if the last record is no longer the one `after`.
async fn write(term: &TermLog, policy: &DraftPolicy, round: String, after: u64) -> Result<bool> {
    let (position, time) = (term.head().await?, Some(time::encode(Timestamp::now())));
    let record = DraftPolicyChanged { policy: Some(policy.clone()), position, time, round };
    match term.append(&keys::draft_policy(), &record, Guard::After(after)).await {
        Ok(_) => Ok(true),
        Err(aula_log::Error::Conflict) => Ok(false),
        Err(error) => Err(error.into()),
    }
}

/// Starts each round that falls due.
pub(crate) async fn schedule(log: Log) -> Infallible {
    let mut counts: HashMap<String, Count> = HashMap::new();
    loop {
        tokio::time::sleep(TICK).await;
        // The worker reports a broker that is away.
        let Ok(terms) = log.terms(0, usize::MAX).await else { continue };
        counts.retain(|uid, _| terms.iter().any(|(_, term)| term.uid() == uid));
        for (_, term) in terms {
            let count = counts.entry(term.uid().to_owned()).or_default();
            match look(&log, &term, count).await {
                Ok(()) | Err(Error::Log(aula_log::Error::Gone)) => {}
                Err(error) => tracing::warn!(term = term.id(), %error, "cannot start a draft"),
            }
        }
    }
}

async fn look(log: &Log, term: &TermLog, count: &mut Count) -> Result<()> {
    let Some(Stored { position: after, record, .. }) = term.last(&keys::draft_policy()).await?
    else {
        return Ok(());
    };
    let (policy, mut covered) = (record.policy.unwrap_or_default(), record.position);
    if policy.ballots == 0 && policy.interval.is_none() {
        return Ok(());
    }
    if !record.round.is_empty() {
        let last = term.last(&keys::operation(&id_for(&record.round)?)).await?;
        let Some(operation) = last.and_then(|last| last.record.operation) else {
            // Its matcher died before it was queued, or the queue was full.
            return start(log, term, policy, record.round).await;
        };
        match operation.result {
            None => return Ok(()),
            Some(Ending::Draft(draft)) => covered = covered.max(draft.position),
            Some(Ending::Failure(_)) => {}
        }
    }

    let waited =
        record.time.and_then(time::decode).map(|then| Timestamp::now().duration_since(then));
    let waited = waited.and_then(|waited| Duration::try_from(waited).ok()).unwrap_or_default();
    let is_late = interval(&policy).is_some_and(|interval| waited >= interval);
    let is_due = (is_late && term.head().await? > covered)
        || (policy.ballots > 0 && count.reaches(term, covered, policy.ballots as usize).await?);
    let round = random_id();
    if is_due && write(term, &policy, round.clone(), after).await? {
        start(log, term, policy, round).await?;
    }
    Ok(())
}

/// Queues a round's solve, from the newest version if there is one. A repeat queues nothing new.
async fn start(log: &Log, term: &TermLog, policy: DraftPolicy, round: String) -> Result<()> {
    let published = term.last(&keys::versions()).await?;
    let request = SolveTermRequest {
        name: names::TERM.name([term.id()]),
        settings: policy.settings,
        request_id: round,
        start: published.map(|_| names::VERSION.name([term.id(), LATEST])).unwrap_or_default(),
        ..SolveTermRequest::default()
    };
    queue(log, ACTOR, request).await.map(drop)
}

/// The ballots between two positions of a log, so that each record is read once.
#[derive(Default)]
struct Count {
    since: u64,
    through: u64,
    ballots: usize,
}

impl Count {
    async fn reaches(&mut self, term: &TermLog, since: u64, enough: usize) -> Result<bool> {
        if self.since != since {
            *self = Self { since, through: since, ballots: 0 };
        }
        while self.ballots < enough
            && let Some(batch) = term.page(&keys::ballots(), self.through, 1).await?.pop()
        {
            self.through = batch.position;
            self.ballots += batch.record.casts.len();
        }
        Ok(self.ballots >= enough)
    }
}
