//! The solves that wait for a matcher.

use std::time::Duration;

use async_nats::header::NATS_MESSAGE_ID;
use async_nats::jetstream::consumer::{PullConsumer, pull};
use async_nats::jetstream::stream::{Config, DiscardPolicy, RetentionPolicy};
use async_nats::jetstream::{AckKind, ErrorCode, Message};
use aula_ids::digest;
use aula_proto::records::Job;
use futures_util::StreamExt;

use crate::format::Format;
use crate::stream::error_code;
use crate::{Error, Log, Result, TermLog, envelope};

/// Hours of work for a few matchers. More than this is a runaway caller.
pub(crate) const MAX_QUEUED_SOLVES: usize = 256;

const STREAM: &str = "AULA_SOLVES";
const SUBJECT: &str = "aula.solves";
const CONSUMER: &str = "matchers";

/// A job goes to another matcher once its own has been silent for this long.
const LEASE: Duration = Duration::from_secs(15);

/// How long one request for a job waits. A request is lost with its connection, so it is short.
const PULL_WAIT: Duration = Duration::from_secs(2);

impl Log {
    pub(crate) async fn create_queue(&self) -> Result<()> {
        self.create_stream(Config {
            name: STREAM.to_owned(),
            subjects: vec![SUBJECT.to_owned()],
            retention: RetentionPolicy::WorkQueue,
            max_messages: MAX_QUEUED_SOLVES as i64,
            discard: DiscardPolicy::New,
            num_replicas: self.replicas,
            ..Config::default()
        })
        .await
    }

    /// Queues a search. A quick retry queues it once; a late one may queue it twice.
    pub async fn enqueue(&self, term: &TermLog, job: &Job) -> Result<()> {
        let envelope::Encoded { mut headers, payload, .. } = envelope::seal(job, Format::First);
        let id = format!("{}.{}.{}", term.uid(), digest(&job.operation), job.racer);
        headers.insert(NATS_MESSAGE_ID, id);
        match self.publish(SUBJECT.to_owned(), headers, payload).await? {
            Ok(_) => Ok(()),
            Err(error)
                if error_code(&error) == Some(ErrorCode::STREAM_STORE_FAILED)
                    && error.to_string().contains("maximum messages") =>
            {
                Err(Error::QueueFull)
            }
            Err(error) => Err(Error::unavailable(error)),
        }
    }

    /// Joins the matchers that share the queue.
    pub async fn queue(&self) -> Result<Queue> {
        let config = pull::Config {
            durable_name: Some(CONSUMER.to_owned()),
            ack_wait: LEASE,
            ..pull::Config::default()
        };
        let consumer = self.connected()?.create_consumer_on_stream(config, STREAM).await;
        consumer.map(Queue).map_err(Error::unavailable)
    }
}

pub struct Queue(PullConsumer);

impl Queue {
    /// The jobs that no matcher has taken yet.
    pub async fn waiting(&self) -> Result<u64> {
        Ok(self.0.get_info().await.map_err(Error::unavailable)?.num_pending)
    }

    /// The next job, if one comes within a short wait.
    pub async fn take(&self) -> Result<Option<Lease>> {
        let pull = self.0.batch().max_messages(1).expires(PULL_WAIT).messages();
        let Some(message) = pull.await.map_err(Error::unavailable)?.next().await else {
            return Ok(None);
        };
        let message = message.map_err(Error::unavailable)?;
        let headers = message.headers.clone().unwrap_or_default();
        let job =
            envelope::open(&headers, &message.payload).map_err(|cause| Error::Unreadable {
                stream: STREAM.to_owned(),
                position: message.info().map_or(0, |info| info.stream_sequence),
                cause,
            })?;
        Ok(Some(Lease { job, traceparent: envelope::traceparent(&headers), message }))
    }
}

/// A job that this process holds. If it is dropped, the job goes to another in time.
pub struct Lease {
    pub job: Job,
    /// The trace of the request for it.
    pub traceparent: Option<String>,
    message: Message,
}

impl Lease {
    /// Holds the job for as long as it is polled.
    pub async fn keep(&self) -> std::convert::Infallible {
        loop {
            tokio::time::sleep(LEASE / 5).await;
            self.send(AckKind::Progress).await;
        }
    }

    pub async fn finish(self) {
        self.send(AckKind::Ack).await;
    }

    /// Offers the job to the next matcher after `delay`.
    pub async fn hand_back(self, delay: Duration) {
        self.send(AckKind::Nak(Some(delay))).await;
    }

    /// If it is lost, the job is offered again, and its operation shows whether it is done.
    async fn send(&self, kind: AckKind) {
        if let Err(error) = self.message.double_ack_with(kind).await {
            tracing::warn!(%error, "the broker did not hear about a solve");
        }
    }
}
