//! Those who send ballots, and retry old ones whether or not they were confirmed.

use std::slice;
use std::time::{Duration, SystemTime};

use aula_proto::names;
use aula_proto::v1::import_result::Result as Verdict;
use aula_proto::v1::receipt::Outcome;
use aula_proto::v1::*;
use fastrand::Rng;
use futures_util::stream;
use itertools::Itertools;
use tokio::time::sleep;
use tonic::Status;

use super::{THINK_TIME, Workload, any, call};
use crate::api::{Api, TERM, at, imported};
use crate::faults::checker::{Act, Answer, Attempt};

/// Few, so that each replaces their ballot many times.
const STUDENTS_PER_VOTER: usize = 4;

const STUDENTS_PER_IMPORT: usize = 50;

/// How far back a retry may reach.
const RETRIED_CALLS: usize = 32;

/// After a call that failed, so that an outage is spent waiting.
const RETRY_PAUSE: Duration = Duration::from_millis(500);

impl Workload {
    /// Casts, replaces and withdraws ballots, one at a time.
    pub(in crate::faults) async fn vote(&self, voter: usize, mut rng: Rng) {
        let mut earlier = Vec::new();
        for tick in 1.. {
            let student = format!("{voter}-{}", rng.usize(..STUDENTS_PER_VOTER));
            let act = act(&mut rng, student, tick);
            let act = or_a_retry(&mut rng, &mut earlier, act);
            let sent = send(any(&mut rng, &self.intakes), &act);
            if self.attempt(slice::from_ref(&act), async { Ok(vec![sent.await?]) }).await {
                self.confirmed.send_modify(|count| *count += 1);
            }
            next_beat().await;
        }
    }

    /// Imports and removes the ballots of students who never vote themselves.
    pub(in crate::faults) async fn import(&self, mut rng: Rng) {
        let mut earlier = Vec::new();
        for tick in 1.. {
            let students = (0..STUDENTS_PER_IMPORT).map(|student| format!("imported-{student}"));
            let acts = students.map(|student| act(&mut rng, student, tick)).collect_vec();
            let acts = or_a_retry(&mut rng, &mut earlier, acts);
            self.attempt(&acts, import(any(&mut rng, &self.intakes), &acts)).await;
            next_beat().await;
        }
    }

    /// Makes a call that carries `acts`, and says whether they were confirmed.
    async fn attempt(
        &self,
        acts: &[Act],
        sent: impl Future<Output = Result<Vec<Receipt>, Status>>,
    ) -> bool {
        // Written down first, since the run may end while the call is under way.
        let first = self.history.borrow().attempts.len();
        let attempts = acts.iter().map(|act| Attempt { act: act.clone(), answer: Answer::None });
        self.history.borrow_mut().attempts.extend(attempts);

        let Some(reply) = call(self, sent).await else {
            sleep(RETRY_PAUSE).await;
            return false;
        };
        let attempts = &mut self.history.borrow_mut().attempts[first..][..acts.len()];
        let Ok(receipts) = reply else {
            attempts.iter_mut().for_each(|attempt| attempt.answer = Answer::Refused);
            return false;
        };
        for (attempt, receipt) in attempts.iter_mut().zip_eq(receipts) {
            self.newest.update(|newest| newest.max(receipt.position));
            let counted = receipt.outcome() == Outcome::Counted;
            attempt.answer = Answer::Confirmed { position: receipt.position, counted };
        }
        true
    }
}

/// All send on one beat, so that their ballots race each other and the faults at little cost.
async fn next_beat() {
    let past = SystemTime::UNIX_EPOCH.elapsed().unwrap().as_nanos() % THINK_TIME.as_nanos();
    sleep(THINK_TIME - Duration::from_nanos(past as u64)).await;
}

fn act(rng: &mut Rng, student: String, tick: i64) -> Act {
    let (mut hours, courses) = ([9, 10, 11], rng.usize(..=3));
    rng.shuffle(&mut hours);
    let votes = ["A", "B", "C"].iter().zip(hours).take(courses);
    Act { student, tick, votes: votes.map(|(course, hour)| format!("{course}@{hour}")).join(" ") }
}

/// One time in four, an earlier call takes the place of the new one.
fn or_a_retry<T: Clone>(rng: &mut Rng, earlier: &mut Vec<T>, new: T) -> T {
    if !earlier.is_empty() && rng.u8(..4) == 0 {
        let recent = earlier.len().saturating_sub(RETRIED_CALLS)..earlier.len();
        return earlier[rng.usize(recent)].clone();
    }
    earlier.push(new.clone());
    new
}

async fn send(api: &Api, Act { student, tick, votes }: &Act) -> Result<Receipt, Status> {
    if !votes.is_empty() {
        return api.vote(student, votes, *tick).await;
    }
    let request =
        WithdrawBallotRequest { name: names::BALLOT.name(["t", student]), cast_time: at(*tick) };
    Ok(api.0.intake().withdraw_ballot(request).await?.into_inner())
}

async fn import(api: &Api, acts: &[Act]) -> Result<Vec<Receipt>, Status> {
    let ballots = acts.iter().map(|Act { student, votes, .. }| ImportedBallot {
        remove: votes.is_empty(),
        ..imported(student, votes)
    });
    let (cast_time, ballots) = (at(acts[0].tick), ballots.collect());
    let request = ImportBallotsRequest { parent: TERM.into(), cast_time, ballots };
    let mut responses = api.0.intake().import_ballots(stream::iter([request])).await?.into_inner();
    let response = responses.message().await?.ok_or_else(|| Status::unknown("it was cut short"))?;
    let receipts = response.results.into_iter().map(|imported| match imported.result {
        Some(Verdict::Receipt(receipt)) => receipt,
        refused => panic!("a sound ballot got {refused:?}"),
    });
    Ok(receipts.collect())
}
