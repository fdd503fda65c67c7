//! One stream of records, and the only code that reads and writes JetStream's messages.

mod leader;
mod write;

use std::time::Duration;

use async_nats::jetstream::message::StreamMessage;
use async_nats::jetstream::stream::{
    Config, DiscardPolicy, RawMessageError, RawMessageErrorKind, Republish, Stream,
};
use async_nats::jetstream::{self, ErrorCode};
use prost::Message;
use tokio::time::{Instant, timeout};

use crate::{Error, Log, Result, envelope};
pub(crate) use write::error_code;

/// A replica that takes longer than this may be frozen, and the leader is asked instead.
const REPLICA_TIMEOUT: Duration = Duration::from_secs(1);

/// Then only the leader is asked for this long. The cluster gives a frozen node its share of the
/// reads for a minute or more, and a reader who waited on each would fall far behind.
const REPLICA_BACKOFF: Duration = Duration::from_secs(30);

/// A record as it was read.
#[derive(Debug, Clone, PartialEq)]
pub struct Stored<M> {
    /// Its sequence in its stream.
    pub position: u64,
    pub record: M,
    /// The trace that it was written in.
    pub traceparent: Option<String>,
}

/// A stream, whose subjects are a prefix and then a key.
#[derive(Clone)]
pub(crate) struct RecordStream {
    pub log: Log,
    pub name: String,
    pub prefix: String,
    /// Whether a key keeps all its records, or only its last.
    pub keeps_history: bool,
}

impl RecordStream {
    pub(crate) async fn create(&self) -> Result<()> {
        let config = Config {
            name: self.name.clone(),
            subjects: vec![self.subject(">")],
            max_messages_per_subject: if self.keeps_history { -1 } else { 1 },
            // Should an operator cap its size, it refuses new records and keeps those confirmed.
            discard: DiscardPolicy::New,
            num_replicas: self.log.replicas,
            allow_direct: true,
            republish: Some(Republish {
                source: self.subject(">"),
                destination: self.announcements(">"),
                headers_only: true,
            }),
            ..Config::default()
        };
        self.log.create_stream(config).await
    }

    pub(crate) async fn delete(&self) -> Result<()> {
        match self.log.connected()?.delete_stream(&self.name).await {
            Ok(_) => Ok(()),
            Err(error) => match self.explain(error).await {
                Error::Gone => Ok(()),
                error => Err(error),
            },
        }
    }

    pub(crate) fn subject(&self, key: &str) -> String {
        format!("aula.{}.{key}", self.prefix)
    }

    pub(crate) fn key_of<'a>(&self, message: &'a StreamMessage) -> &'a str {
        message.subject.strip_prefix(&self.subject("")).unwrap_or_default()
    }

    /// Where the broker announces each message once it is stored.
    pub(crate) fn announcements(&self, key: &str) -> String {
        format!("aula.stored.{}.{key}", self.prefix)
    }

    /// Drops every message up to and including `position`.
    pub(crate) async fn purge_through(&self, position: u64) -> Result<()> {
        let purged = self.handle().await?.purge().sequence(position + 1).await;
        purged.map(drop).map_err(Error::unavailable)
    }

    /// The last message under `key`, from the stream's leader.
    pub(crate) async fn last(&self, key: &str) -> Result<Option<StreamMessage>> {
        let (stream, subject) = (self.handle().await?, self.subject(key));
        found(self.log.answer(stream.get_last_raw_message_by_subject(&subject)).await?)
    }

    /// The first message under `key` after `position`, from the stream's leader.
    pub(crate) async fn next(&self, key: &str, position: u64) -> Result<Option<StreamMessage>> {
        let (stream, from) = (self.handle().await?, position.saturating_add(1));
        let asked = stream.get_first_raw_message_by_subject(self.subject(key), from);
        found(self.log.answer(asked).await?)
    }

    /// As [`Self::next`], and cheaper if the message is there.
    pub(crate) async fn next_expected(
        &self,
        key: &str,
        position: u64,
    ) -> Result<Option<StreamMessage>> {
        match self.next_from_replica(key, position).await {
            Some(message) => Ok(Some(message)),
            None => self.next(key, position).await,
        }
    }

    /// As [`Self::next`], but cheaper: any replica answers, so it may miss a new message.
    async fn next_from_replica(&self, key: &str, position: u64) -> Option<StreamMessage> {
        if Instant::now() < *self.log.replica_reads_from.borrow() {
            return None;
        }
        let stream = self.handle().await.ok()?;
        let asked = stream.direct_get_next_for_subject(self.subject(key), Some(position + 1));
        let rest =
            |_: &_| _ = self.log.replica_reads_from.send_replace(Instant::now() + REPLICA_BACKOFF);
        timeout(REPLICA_TIMEOUT, asked).await.inspect_err(rest).ok()?.ok()
    }

    /// Up to `limit` records under `key` after `position`.
    pub(crate) async fn page<M: Message + Default>(
        &self,
        key: &str,
        mut position: u64,
        limit: usize,
    ) -> Result<Vec<Stored<M>>> {
        let mut page = Vec::new();
        while page.len() < limit
            && let Some(message) = self.next(key, position).await?
        {
            position = message.sequence;
            page.push(self.open(&message).await?);
        }
        Ok(page)
    }

    pub(crate) async fn read<M: Message + Default>(&self, key: &str) -> Result<Option<Stored<M>>> {
        match self.last(key).await? {
            Some(message) => self.open(&message).await.map(Some),
            None => Ok(None),
        }
    }

    /// Gathers and decodes the record that `message` ends.
    pub(crate) async fn open<M: Message + Default>(
        &self,
        message: &StreamMessage,
    ) -> Result<Stored<M>> {
        let position = message.sequence;
        let record = envelope::open(&message.headers, &self.body(message).await?)
            .map_err(|cause| self.unreadable(position, cause))?;
        Ok(Stored { position, record, traceparent: envelope::traceparent(&message.headers) })
    }

    /// The bytes of the record that `message` ends.
    pub(crate) async fn body(&self, message: &StreamMessage) -> Result<Vec<u8>> {
        let position = message.sequence;
        let mut body = message.payload.to_vec();
        for key in envelope::parts(&message.headers) {
            let part = match self.next_from_replica(&key, 0).await {
                Some(part) => Some(part),
                None => self.next_confirmed(&key, 0).await?,
            };
            let part = part.ok_or_else(|| self.unreadable(position, "a part of it is missing"))?;
            body.extend_from_slice(&part.payload);
        }
        Ok(body)
    }

    pub(crate) fn unreadable(&self, position: u64, cause: impl ToString) -> Error {
        Error::Unreadable { stream: self.name.clone(), position, cause: cause.to_string() }
    }

    async fn handle(&self) -> Result<Stream<()>> {
        self.log.connected()?.get_stream_no_info(&self.name).await.map_err(Error::unavailable)
    }

    /// Tells a stream that is deleted from one that cannot be reached.
    async fn explain(&self, cause: impl ToString) -> Error {
        match self.last(crate::keys::TERM).await {
            Err(Error::Gone) => Error::Gone,
            _ => Error::Unavailable(cause.to_string()),
        }
    }
}

impl Log {
    /// Leaves an existing stream as it is, so that an operator's changes to it stay.
    pub(crate) async fn create_stream(&self, config: Config) -> Result<()> {
        let created = self.connected()?.get_or_create_stream(config).await;
        created.map(drop).map_err(|error| match error.kind() {
            jetstream::context::CreateStreamErrorKind::JetStream(cause)
                if cause.error_code() == ErrorCode::STREAM_REPLICAS_NOT_SUPPORTED =>
            {
                Error::Unsuitable("it is a single server, and can keep only one replica".to_owned())
            }
            _ => Error::unavailable(error),
        })
    }
}

fn found(reply: Result<StreamMessage, RawMessageError>) -> Result<Option<StreamMessage>> {
    reply.map(Some).or_else(|error| match error.kind() {
        RawMessageErrorKind::NoMessageFound => Ok(None),
        RawMessageErrorKind::JetStream(cause)
            if cause.error_code() == ErrorCode::STREAM_NOT_FOUND =>
        {
            Err(Error::Gone)
        }
        _ => Err(Error::unavailable(error)),
    })
}
