//! Following a stream.
//!
//! A reader asks for the message after its own position, and the broker's announcements only tell
//! it when to ask. So there is no consumer to lose in a failover, and a slow reader holds nothing.

use std::marker::PhantomData;
use std::time::Duration;

use async_nats::Subscriber;
use async_nats::header::NATS_SEQUENCE;
use async_nats::jetstream::message::StreamMessage;
use aula_proto::records::{BallotBatch, RankingChanged, TermChanged};
use futures_util::StreamExt;
use prost::Message;

use crate::shelf::Shelf;
use crate::{Error, Result, Stored, keys};

/// Announcements are lost while a connection is down, so a reader also asks this often.
const POLL_INTERVAL: Duration = Duration::from_secs(1);

pub struct Tail<M> {
    shelf: Shelf,
    key: String,
    position: u64,
    announcements: Subscriber,
    record: PhantomData<fn() -> M>,
}

impl<M> Tail<M> {
    pub(crate) async fn new(shelf: Shelf, key: &str, position: u64) -> Result<Self> {
        let client = shelf.log.connected()?.client();
        let announcements =
            client.subscribe(shelf.announcements(key)).await.map_err(Error::unavailable)?;
        Ok(Self { shelf, key: key.to_owned(), position, announcements, record: PhantomData })
    }

    /// Waits for the next record. After an error, the next call tries the same record again.
    pub async fn next(&mut self) -> Result<Stored<M>>
    where
        M: Message + Default,
    {
        let message = self.peek().await?;
        let stored = self.shelf.open(&message).await?;
        self.position = stored.position;
        Ok(stored)
    }

    async fn peek(&mut self) -> Result<StreamMessage> {
        let mut found = self.shelf.next_nearby(&self.key, self.position).await;
        loop {
            if let Some(message) = found {
                return Ok(message);
            }
            let _ = tokio::time::timeout(POLL_INTERVAL, self.announced()).await;
            found = self.shelf.next(&self.key, self.position).await?;
        }
    }

    async fn announced(&mut self) {
        while let Some(announcement) = self.announcements.next().await {
            let headers = announcement.headers.unwrap_or_default();
            let position = headers.get(NATS_SEQUENCE).and_then(|text| text.as_str().parse().ok());
            if position.is_none_or(|position: u64| position > self.position) {
                return;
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
    /// A catalogue or a part, which counts only once a later record names it.
    Staged,
}

/// A term's whole log, with no gap.
pub struct Events(pub(crate) Tail<Event>);

impl Events {
    /// Waits for the next event. After an error, the next call tries the same one again.
    pub async fn next(&mut self) -> Result<Stored<Event>> {
        let mut message = self.0.peek().await?;
        let Tail { shelf, key, position, .. } = &mut self.0;
        let expected = *position + 1;
        if message.sequence != expected {
            // Perhaps only the replica that answered has lost it.
            let next = shelf.next(key, *position).await?.filter(|next| next.sequence == expected);
            message = next.ok_or_else(|| shelf.unreadable(expected, "it is missing"))?;
        }
        let record = match shelf.key_of(&message).split('.').next().unwrap_or_default() {
            keys::TERM => Event::Term(shelf.open(&message).await?.record),
            keys::BALLOTS => Event::Ballots(shelf.open(&message).await?.record),
            keys::RANKING => Event::Ranking(shelf.open(&message).await?.record),
            keys::CATALOGUE | keys::PART => Event::Staged,
            kind => {
                let cause = format!("this release knows no `{kind}` record; upgrade Aula");
                return Err(shelf.unreadable(expected, cause));
            }
        };
        *position = expected;
        let traceparent = crate::envelope::traceparent(&message.headers);
        Ok(Stored { position: expected, record, traceparent })
    }
}
