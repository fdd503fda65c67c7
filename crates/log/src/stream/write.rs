//! Writing a record once, whichever nodes answer.
//!
//! A deposed leader that has not yet heard of its successor is sent each write too, and its refusal
//! can arrive before the true leader's confirmation. So a refusal is believed only if it shows that
//! the guard has been passed. After any other the write is sent again, under the same id.

use std::error::Error as _;
use std::time::Duration;

use async_nats::HeaderMap;
use async_nats::header::{NATS_EXPECTED_LAST_SUBJECT_SEQUENCE, NATS_MESSAGE_ID};
use async_nats::jetstream::context::{PublishError, PublishErrorKind};
use async_nats::jetstream::{self, ErrorCode};
use aula_ids::random_id;
use bytes::Bytes;
use prost::Message;
use tokio::time::{Instant, sleep};

use super::RecordStream;
use crate::connection::BROKER_TIMEOUT;
use crate::format::Format;
use crate::{Error, Log, Result, envelope};

/// Makes the expected sequence that of another subject than the message's own.
const GUARDED_SUBJECT_HEADER: &str = "Nats-Expected-Last-Subject-Sequence-Subject";

/// The pause while a cluster replicates another guarded write: about the time that takes.
const IN_FLIGHT_PAUSE: Duration = Duration::from_millis(1);

/// Each pause grows by this share of the wait so far, which spares a cluster that has stalled.
const PAUSE_GROWTH: u32 = 16;

impl RecordStream {
    /// Writes a record, and returns its position once it is on disk. With a guard, it is written
    /// only if the last record under the guard's key has that position, where 0 is none.
    pub(crate) async fn append(
        &self,
        key: &str,
        record: &impl Message,
        format: Format,
        guard: Option<(&str, u64)>,
    ) -> Result<u64> {
        let envelope::Encoded { parts, headers, payload } = envelope::seal(record, format);
        for (key, part) in parts {
            self.publish(&key, HeaderMap::new(), part, None).await?;
        }
        self.publish(key, headers, payload, guard).await
    }

    pub(crate) async fn publish(
        &self,
        key: &str,
        mut headers: HeaderMap,
        payload: Bytes,
        guard: Option<(&str, u64)>,
    ) -> Result<u64> {
        if let Some((guarded, position)) = guard {
            headers.insert(NATS_EXPECTED_LAST_SUBJECT_SEQUENCE, position.to_string());
            headers.insert(GUARDED_SUBJECT_HEADER, self.subject(guarded));
            headers.insert(NATS_MESSAGE_ID, random_id());
        }
        let (expected, started) = (guard.map(|(_, position)| position), Instant::now());
        loop {
            let sent = self.log.publish(self.subject(key), headers.clone(), payload.clone());
            let error = match sent.await? {
                Ok(position) => return Ok(position),
                Err(error) => error,
            };
            match error_code(&error) {
                Some(ErrorCode::STREAM_WRONG_LAST_SEQUENCE) if last_position(&error) > expected => {
                    return Err(Error::Conflict);
                }
                Some(
                    ErrorCode::STREAM_WRONG_LAST_SEQUENCE
                    | ErrorCode::STREAM_WRONG_LAST_SEQUENCE_CONSTANT
                    | ErrorCode::STREAM_EXPECTED_LAST_SEQ_PER_SUBJECT_NOT_READY
                    | ErrorCode::STREAM_DUPLICATE_MESSAGE_CONFLICT,
                ) if started.elapsed() < BROKER_TIMEOUT => {
                    sleep(IN_FLIGHT_PAUSE + started.elapsed() / PAUSE_GROWTH).await;
                }
                _ if error.kind() == PublishErrorKind::StreamNotFound => {
                    return Err(self.explain("no server leads the stream").await);
                }
                _ => return Err(Error::unavailable(error)),
            }
        }
    }
}

impl Log {
    /// Sends a message, and waits for the broker's verdict on it.
    pub(crate) async fn publish(
        &self,
        subject: String,
        headers: HeaderMap,
        payload: Bytes,
    ) -> Result<Result<u64, PublishError>> {
        let sent = self.connected()?.publish_with_headers(subject, headers, payload).await;
        let verdict = self.answer(sent.map_err(Error::unavailable)?.into_future()).await?;
        Ok(verdict.map(|confirmation| confirmation.sequence))
    }
}

pub(crate) fn error_code(error: &PublishError) -> Option<ErrorCode> {
    Some(error.source()?.downcast_ref::<jetstream::Error>()?.error_code())
}

/// The guarded key's last position on the node that refused, parsed from the error's text.
fn last_position(error: &PublishError) -> Option<u64> {
    let words = error.source()?.to_string();
    words.strip_prefix("wrong last sequence: ")?.split(' ').next()?.parse().ok()
}
