//! Folds each term's log into its tally and the ballots that stand.
//!
//! The fold is a pure function of the log, so every replica reaches the same state and none leads.

mod ballots;
mod export;
mod fold;
mod follower;
mod lag;
mod recount;
mod service;
mod snapshots;
mod summary;

use std::collections::HashMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use aula_log::{Log, TermLog, keys};
use aula_proto::v1::aggregator_service_server::{AggregatorService, AggregatorServiceServer};
use aula_proto::v1::window::State;
use aula_runtime::client::MAX_MESSAGE_BYTES;
use aula_runtime::{Result, Shutdown, find_term};

use follower::Follower;
pub use recount::Recount;

/// The service, once it has caught up with every term that is taking ballots. The others are
/// loaded when they are first asked for.
pub async fn service(
    log: Log,
    shutdown: Shutdown,
) -> Result<AggregatorServiceServer<impl AggregatorService>> {
    let abandoned = Shutdown::new();
    let unless_started = abandoned.clone().drop_guard();
    let aggregator = Aggregator { log, shutdown, abandoned, followers: Arc::default() };
    for (_, term) in aggregator.log.terms(0, usize::MAX).await? {
        // A damaged term fails its own calls, and keeps no other from being served.
        match aggregator.preload(term).await {
            Err(error) if error.is_transient() => return Err(error),
            _ => {}
        }
    }
    unless_started.disarm();
    tokio::spawn(aggregator.clone().report_lag());
    Ok(AggregatorServiceServer::new(aggregator).max_decoding_message_size(MAX_MESSAGE_BYTES))
}

#[derive(Clone)]
struct Aggregator {
    log: Log,
    shutdown: Shutdown,
    /// Ends the followers of a start that has failed, since the next one has its own.
    abandoned: Shutdown,
    /// By the term's uid.
    followers: Arc<Mutex<HashMap<String, Follower>>>,
}

impl Aggregator {
    async fn preload(&self, term: TermLog) -> Result<()> {
        let window = term.last(&keys::term()).await?.and_then(|last| last.record.window);
        if window.is_some_and(|window| window.state() != State::Closed) {
            self.follow(term).reach(0).await?;
        }
        Ok(())
    }

    /// A term's follower, once it has folded `position`, or with 0 all that is confirmed.
    async fn reach(&self, id: &str, position: u64) -> Result<Follower> {
        let follower = self.follow(find_term(&self.log, id).await?);
        follower.reach(position).await.map(|()| follower)
    }

    fn follow(&self, term: TermLog) -> Follower {
        let uid = term.uid().to_owned();
        let mut followers = self.followers();
        let start = || {
            let ((follower, work), aggregator) = (Follower::new(term), self.clone());
            let uid = uid.clone();
            tokio::spawn(async move {
                aggregator.abandoned.run_until_cancelled(work).await;
                aggregator.followers().remove(&uid);
            });
            follower
        };
        followers.entry(uid.clone()).or_insert_with(start).clone()
    }

    fn followers(&self) -> MutexGuard<'_, HashMap<String, Follower>> {
        self.followers.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
