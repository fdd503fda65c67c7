//! A term's messages out of the broker: copying them, putting them back, and reading the copy.
//!
//! They are copied as they are stored, so a new kind of record needs nothing here.

use std::sync::Arc;

use async_nats::jetstream::message::StreamMessage;
use async_nats::{HeaderMap, HeaderName, HeaderValue};
use aula_ids::trace;
use aula_proto::v1::{History, StoredHeader, StoredMessage};
use futures_util::{Stream, StreamExt, TryStreamExt, stream};
use prost::Message;

use crate::keys::Kind;
use crate::stream::RecordStream;
use crate::{Error, Event, Key, Result, Stored, TermLog, envelope};

/// Far longer than any key of ours, and well inside the broker's limit on a subject.
const MAX_KEY_BYTES: usize = 256;

/// The streams of a history. A record refers only to its own stream and those after it here, which
/// are read later, so a copy that is made during voting lacks nothing that it refers to.
fn kinds() -> impl Iterator<Item = Kind> {
    Kind::ALL.into_iter().rev().filter(|&kind| kind != Kind::Snapshots)
}

impl TermLog {
    /// Every message but the snapshots, which can be rebuilt.
    pub fn export(&self, log_only: bool) -> impl Stream<Item = Result<StoredMessage>> + use<> {
        let kinds = kinds().filter(|&kind| kind == Kind::Log || !log_only);
        let copies: Vec<_> = kinds.map(|kind| copy(kind, self.stream(kind))).collect();
        stream::iter(copies).flatten()
    }

    /// Writes a message of a history into a term that holds those before it.
    pub async fn put_back(&self, message: StoredMessage) -> Result<()> {
        let refuse = |cause| unreadable(&message.stream, message.position, cause);
        let kind = kinds().find(|kind| kind.name() == message.stream);
        let kind = kind.ok_or_else(|| refuse("this release knows no such stream; upgrade Aula"))?;
        let is_plain = |c: char| c.is_ascii_alphanumeric() || "-_".contains(c);
        let mut words = message.key.split('.');
        if message.key.len() > MAX_KEY_BYTES
            || !words.all(|word| !word.is_empty() && word.chars().all(is_plain))
        {
            return Err(refuse("its key is not one that Aula writes"));
        }
        let (headers, payload) = (headers(&message)?, message.payload.clone().into());
        let position = self.stream(kind).publish(&message.key, headers, payload, None).await?;
        // Receipts, drafts and other records name positions in the log, and in no other stream.
        if kind == Kind::Log && position != message.position {
            return Err(unreadable(&message.stream, position, "it is missing"));
        }
        Ok(())
    }
}

fn copy(kind: Kind, stream: RecordStream) -> impl Stream<Item = Result<StoredMessage>> {
    let stream = Arc::new(stream);
    let messages = stream::once(async move {
        let end = stream.head().await?;
        Ok::<_, Error>(stream::try_unfold(0, move |position| {
            let stream = Arc::clone(&stream);
            async move {
                let next = match kind {
                    Kind::Log if position == end => None,
                    Kind::Log => Some(stream.at(">", position + 1).await?),
                    // A record that is replaced meanwhile moves past the end.
                    _ => stream.next_confirmed(">", position).await?,
                };
                Ok(next.map(|next| (stored(kind, &stream, &next), next.sequence)))
            }
        }))
    });
    messages.try_flatten()
}

fn stored(kind: Kind, stream: &RecordStream, message: &StreamMessage) -> StoredMessage {
    let headers = message.headers.iter().filter_map(|(name, values)| {
        let header = StoredHeader { name: name.to_string(), value: values.first()?.to_string() };
        is_ours(&header.name).then_some(header)
    });
    let mut headers: Vec<_> = headers.collect();
    headers.sort_by(|a, b| a.name.cmp(&b.name));
    StoredMessage {
        stream: kind.name().to_owned(),
        position: message.sequence,
        key: stream.key_of(message).to_owned(),
        headers,
        payload: message.payload.to_vec(),
    }
}

/// The broker's own headers are orders to it, such as a guard, and no part of the record.
fn is_ours(header: &str) -> bool {
    header.starts_with("Aula-") || header == trace::HEADER
}

fn headers(message: &StoredMessage) -> Result<HeaderMap> {
    let mut headers = HeaderMap::new();
    for StoredHeader { name, value } in &message.headers {
        match (name.parse::<HeaderName>(), value.parse::<HeaderValue>()) {
            (Ok(parsed), Ok(value)) if is_ours(name) => headers.insert(parsed, value),
            _ => {
                let cause = "it has a header that Aula does not write";
                return Err(unreadable(&message.stream, message.position, cause));
            }
        }
    }
    Ok(headers)
}

impl<M: Message + Default> Key<M> {
    /// The records under this key in a history, in order.
    pub fn read_all<'a>(
        &self,
        history: &'a History,
    ) -> impl Iterator<Item = Result<Stored<M>>> + use<'a, M> {
        let subject = self.subject.clone();
        let matches = move |key: &str| match subject.strip_suffix('*') {
            Some(start) => key.starts_with(start),
            None => key == subject,
        };
        let found = of_kind(history, self.kind).filter(move |(_, message)| matches(&message.key));
        found.map(|(before, message)| open(before, message, envelope::open))
    }

    /// The last record under this key in a history, which another record refers to.
    pub fn read_referred(&self, history: &History) -> Result<M> {
        let missing = || unreadable(self.kind.name(), 0, format!("{} is missing", self.subject));
        Ok(self.read_all(history).last().ok_or_else(missing)??.record)
    }
}

impl Event {
    /// A history's whole log, with no gap.
    pub fn read_all(history: &History) -> impl Iterator<Item = Result<Stored<Self>>> {
        of_kind(history, Kind::Log).zip(1..).map(|((before, message), expected)| {
            if message.position != expected {
                return Err(unreadable(&message.stream, expected, "it is missing"));
            }
            open(before, message, |headers, body| Self::open(&message.key, headers, body))
        })
    }
}

/// A stream's messages, each with all that comes before it in the history.
fn of_kind(
    history: &History,
    kind: Kind,
) -> impl Iterator<Item = (&[StoredMessage], &StoredMessage)> {
    let all = history.messages.iter().enumerate();
    all.filter(move |(_, message)| message.stream == kind.name())
        .map(|(index, message)| (&history.messages[..index], message))
}

/// Gathers and decodes the record that `message` ends.
fn open<M>(
    before: &[StoredMessage],
    message: &StoredMessage,
    decode: impl FnOnce(&HeaderMap, &[u8]) -> Result<M, String>,
) -> Result<Stored<M>> {
    let StoredMessage { stream, position, .. } = message;
    let (headers, mut body) = (headers(message)?, message.payload.clone());
    for key in envelope::parts(&headers) {
        let part = before.iter().rfind(|part| part.key == key);
        let part = part.ok_or_else(|| unreadable(stream, *position, "a part of it is missing"))?;
        body.extend_from_slice(&part.payload);
    }
    let record = decode(&headers, &body).map_err(|cause| unreadable(stream, *position, cause))?;
    Ok(Stored { position: *position, record, traceparent: envelope::traceparent(&headers) })
}

fn unreadable(stream: &str, position: u64, cause: impl ToString) -> Error {
    Error::Unreadable { stream: stream.to_owned(), position, cause: cause.to_string() }
}
