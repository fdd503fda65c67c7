//! Following a stream.
//!
//! A reader asks for the message after its own position, and the broker's announcements only tell
//! it when to ask. So there is no consumer to lose in a failover, and a slow reader holds nothing.

use std::marker::PhantomData;
use std::time::Duration;

use async_nats::header::NATS_SEQUENCE;
use async_nats::jetstream::message::StreamMessage;
use async_nats::{HeaderMap, Subscriber};
use aula_proto::records::cast::Act;
use aula_proto::records::{BallotBatch, RankingChanged, TermChanged};
use futures_util::StreamExt;
use prost::Message;
use tokio::time::timeout;

use crate::stream::RecordStream;
use crate::{Error, Result, Stored, envelope, keys};

/// Announcements are lost while a connection is down, so a reader also asks this often.
const POLL_INTERVAL: Duration = Duration::from_secs(1);

pub struct Tail<M> {
    stream: RecordStream,
    key: String,
    position: u64,
    announcements: Subscriber,
    /// Whether the leader may hold more than has been announced, as it does during a replay.
    is_behind: bool,
    record: PhantomData<fn() -> M>,
}

impl<M> Tail<M> {
    pub(crate) async fn new(stream: RecordStream, key: &str, position: u64) -> Result<Self> {
        let client = stream.log.connected()?.client();
        let announcements =
            client.subscribe(stream.announcements(key)).await.map_err(Error::unavailable)?;
        let key = key.to_owned();
        Ok(Self { stream, key, position, announcements, is_behind: true, record: PhantomData })
    }

    /// Waits for the next record. After an error, the next call tries the same record again.
    pub async fn next(&mut self) -> Result<Stored<M>>
    where
        M: Message + Default,
    {
        let message = self.peek().await?;
        let stored = self.stream.open(&message).await?;
        self.position = stored.position;
        Ok(stored)
    }

    async fn peek(&mut self) -> Result<StreamMessage> {
        loop {
            let (was_behind, mut announced) = (std::mem::replace(&mut self.is_behind, true), None);
            if !was_behind {
                announced = timeout(POLL_INTERVAL, self.announced()).await.ok().flatten();
            }
            let found = if was_behind || announced.is_some() {
                self.stream.next_expected(&self.key, self.position).await?
            } else {
                self.stream.next(&self.key, self.position).await?
            };
            self.is_behind = found.as_ref().is_some_and(|next| Some(next.sequence) != announced);
            if let Some(message) = found {
                return Ok(message);
            }
        }
    }

    /// Waits for news of a later message, and gives its position.
    async fn announced(&mut self) -> Option<u64> {
        loop {
            let headers = self.announcements.next().await?.headers?;
            let position = headers.get(NATS_SEQUENCE)?.as_str().parse().ok()?;
            if position > self.position {
                return Some(position);
            }
        }
    }
}

/// A message of a term's log.
#[derive(Debug, Clone, PartialEq)]
pub enum Event {
    Term(Box<TermChanged>),
    Ballots(BallotBatch),
    Ranking(RankingChanged),
    /// A catalogue, a roll or a part, which counts only once a later record names it.
    Staged,
}

impl Event {
    /// Reads the record that a message under `key` ends, or says why it cannot.
    pub(crate) fn open(key: &str, headers: &HeaderMap, body: &[u8]) -> Result<Self, String> {
        Ok(match key.split('.').next().unwrap_or_default() {
            keys::TERM => Self::Term(envelope::open(headers, body)?),
            keys::BALLOTS => {
                let batch: BallotBatch = envelope::open(headers, body)?;
                if batch.casts.iter().any(|cast| cast.act() == Act::Unspecified) {
                    return Err("it has an unknown act; upgrade Aula".to_owned());
                }
                Self::Ballots(batch)
            }
            keys::RANKING => Self::Ranking(envelope::open(headers, body)?),
            keys::CATALOGUE | keys::PART | keys::ROLL => Self::Staged,
            kind => return Err(format!("this release knows no `{kind}` record; upgrade Aula")),
        })
    }
}

/// A term's whole log, with no gap.
pub struct Events(pub(crate) Tail<Event>);

impl Events {
    /// Waits for the next event. After an error, the next call tries the same one again.
    pub async fn next(&mut self) -> Result<Stored<Event>> {
        let mut message = self.0.peek().await?;
        let Tail { stream, key, position, .. } = &mut self.0;
        let expected = *position + 1;
        if message.sequence != expected {
            // Perhaps only the replica that answered has lost it.
            message = stream.at(key, expected).await?;
        }
        let key = stream.key_of(&message);
        let is_staged = [keys::CATALOGUE, keys::ROLL].contains(&key);
        let body = if is_staged { Vec::new() } else { stream.body(&message).await? };
        let record = Event::open(key, &message.headers, &body)
            .map_err(|cause| stream.unreadable(expected, cause))?;
        *position = expected;
        let traceparent = envelope::traceparent(&message.headers);
        Ok(Stored { position: expected, record, traceparent })
    }
}
