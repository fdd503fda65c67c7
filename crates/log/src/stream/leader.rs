//! Answers that must not be stale.
//!
//! A cluster does not put reads through its consensus. A follower describes a stream that has no
//! leader, and a leader that is cut off goes on answering for some seconds.

use std::time::Duration;

use async_nats::jetstream::message::StreamMessage;
use async_nats::jetstream::stream::ClusterInfo;
use tokio::time::{Instant, sleep};

use super::RecordStream;
use crate::connection::BROKER_TIMEOUT;
use crate::{Error, Result};

/// A follower calls no election until 4 s after it has last heard from its leader, so a leader that
/// has heard from a majority within this time has no successor.
const LEASE: Duration = Duration::from_secs(3);

/// Between questions to a stream whose leader is in doubt.
const ELECTION_PAUSE: Duration = Duration::from_millis(50);

impl RecordStream {
    /// The position of the last message, from a leader that still holds its lease.
    pub(crate) async fn head(&self) -> Result<u64> {
        let deadline = Instant::now() + BROKER_TIMEOUT;
        while Instant::now() < deadline {
            match self.log.answer(self.handle().await?.get_info()).await? {
                Ok(info) if info.cluster.as_ref().is_none_or(is_from_leader) => {
                    return Ok(info.state.last_sequence);
                }
                Ok(_) => sleep(ELECTION_PAUSE).await,
                Err(error) => return Err(self.explain(error).await),
            }
        }
        Err(Error::unavailable("no server leads the stream"))
    }

    /// As [`Self::next`], for a message that should exist: "not found" is believed only from a
    /// leader that has just shown that it holds its lease.
    pub(crate) async fn next_confirmed(
        &self,
        key: &str,
        position: u64,
    ) -> Result<Option<StreamMessage>> {
        if let Some(message) = self.next(key, position).await? {
            return Ok(Some(message));
        }
        self.head().await?;
        self.next(key, position).await
    }

    /// The message that should be at `position`, under `key`.
    pub(crate) async fn at(&self, key: &str, position: u64) -> Result<StreamMessage> {
        let found = self.next_confirmed(key, position.saturating_sub(1)).await?;
        let found = found.filter(|message| message.sequence == position);
        found.ok_or_else(|| self.unreadable(position, "it is missing"))
    }
}

/// The server that answers lists every replica but itself, with the time since it heard from each,
/// which is zero if it never has.
fn is_from_leader(ClusterInfo { leader, replicas, .. }: &ClusterInfo) -> bool {
    let leads = |leader: &String| replicas.iter().all(|replica| replica.name != *leader);
    let heard =
        replicas.iter().filter(|replica| !replica.active.is_zero() && replica.active < LEASE);
    replicas.is_empty()
        || (leader.as_ref().is_some_and(leads) && 2 * heard.count() >= replicas.len())
}

#[cfg(test)]
mod tests {
    use async_nats::jetstream::stream::PeerInfo;

    use super::*;

    #[test]
    fn only_a_leader_with_a_majority_is_believed() {
        let believed = |leader: Option<&str>, silences: &[(&str, u64)]| {
            let replica = |&(name, seconds): &(&str, u64)| PeerInfo {
                name: name.to_owned(),
                active: Duration::from_secs(seconds),
                ..PeerInfo::default()
            };
            let replicas = silences.iter().map(replica).collect();
            let leader = leader.map(str::to_owned);
            is_from_leader(&ClusterInfo { leader, replicas, ..ClusterInfo::default() })
        };
        assert!(believed(Some("a"), &[]), "a single server");
        assert!(believed(Some("a"), &[("b", 1), ("c", 60)]));
        assert!(!believed(Some("a"), &[("b", 5), ("c", 0)]), "a leader that is cut off");
        assert!(!believed(Some("b"), &[("b", 1), ("c", 1)]), "a follower");
        assert!(!believed(None, &[("b", 1), ("c", 1)]), "an election");
        assert!(!believed(Some("a"), &[("b", 1), ("c", 9), ("d", 9), ("e", 9)]), "two of five");
    }
}
