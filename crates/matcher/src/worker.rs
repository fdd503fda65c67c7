//! Takes searches from the queue, one at a time, since each uses every core that it is given.

use std::convert::Infallible;
use std::time::Duration;

use aula_log::{Lease, Log, Queue, keys};
use aula_proto::records::Job;
use aula_runtime::client::Aggregator;
use aula_runtime::telemetry::{METRICS, Span};
use aula_runtime::{Error, Result, Shutdown};

use crate::operation::{OperationHandle, end};
use crate::race::{self, SeedJob};
use crate::solve::solve;

/// Before trying again a broker or an aggregator that is away.
const RETRY_PAUSE: Duration = Duration::from_secs(1);

/// How often the queue is measured: more often than Prometheus asks.
const GAUGE_INTERVAL: Duration = Duration::from_secs(5);

/// How a search leaves a matcher.
const FINISHED: &str = "finished";
const FAILED: &str = "failed";
const HANDED_BACK: &str = "handed_back";

/// Solves until `shutdown`, and then hands any unfinished solve back.
pub(crate) async fn work(log: Log, aggregator: Aggregator, shutdown: Shutdown) {
    // Prometheus sees no rise in a series that is new.
    [FINISHED, FAILED, HANDED_BACK].into_iter().for_each(|outcome| count(outcome, 0));
    let worker = Worker { log, aggregator, shutdown };
    while let Err(error) = worker.join_queue().await {
        if worker.shutdown.is_cancelled() {
            return;
        }
        tracing::warn!(%error, "cannot take solves");
        tokio::time::sleep(RETRY_PAUSE).await;
    }
}

struct Worker {
    log: Log,
    aggregator: Aggregator,
    shutdown: Shutdown,
}

impl Worker {
    async fn join_queue(&self) -> Result<()> {
        let queue = self.log.queue().await?;
        tokio::select! {
            stopped = self.take_jobs(&queue) => stopped,
            never = measure(&queue) => match never {},
        }
    }

    async fn take_jobs(&self, queue: &Queue) -> Result<()> {
        while let Some(taken) = self.shutdown.run_until_cancelled(queue.take()).await {
            let Some(lease) = taken? else { continue };
            let mut span = Span::rare("solve", lease.traceparent.as_deref());
            span.set("aula.term", lease.job.term.clone());
            span.set("aula.operation", lease.job.operation.clone());
            span.set("aula.racer", i64::from(lease.job.racer));
            let outcome = span.scope(self.settle(lease)).await;
            span.set("aula.outcome", outcome);
            if outcome == FAILED {
                span.fail();
            }
            count(outcome, 1);
        }
        Ok(())
    }

    /// Does a job, and tells the queue how that went.
    async fn settle(&self, lease: Lease) -> &'static str {
        let ran = tokio::select! {
            ran = self.run(&lease.job) => ran,
            never = lease.keep() => match never {},
        };
        let (term, operation) = (&lease.job.term, &lease.job.operation);
        let outcome = match ran {
            Err(error) if error.is_transient() => {
                tracing::warn!(term, operation, %error, "handing a solve back");
                lease.hand_back(RETRY_PAUSE).await;
                return HANDED_BACK;
            }
            Err(error) if error.is_internal() => {
                tracing::error!(term, operation, %error, "a solve failed");
                FAILED
            }
            Err(error) => {
                tracing::info!(term, operation, %error, "a solve made no draft");
                FINISHED
            }
            Ok(()) => {
                tracing::info!(term, operation, "a search ended");
                FINISHED
            }
        };
        lease.finish().await;
        outcome
    }

    async fn run(&self, job: &Job) -> Result<()> {
        let term = self.log.term(&job.term).await?.ok_or(aula_log::Error::Gone)?;
        let request = term.last(&keys::solve_request(&job.operation)).await?;
        let request = request.ok_or(aula_log::Error::Gone)?.record;
        let handle = OperationHandle { term, id: job.operation.clone() };
        handle.create(job).await?;
        let seed_job =
            SeedJob { handle, job: job.clone(), seeds: race::seeds(request.settings.as_ref()) };

        let Some(state) = seed_job.claim().await.transpose() else {
            // An earlier matcher may have died between finishing and this.
            return race::conclude(&seed_job.handle).await.map(drop);
        };
        let racing = async {
            seed_job.call_next(&self.log, &state?).await?;
            seed_job
                .finish(solve(&self.log, &seed_job, request, self.aggregator.clone()).await?)
                .await?;
            race::conclude(&seed_job.handle).await.map(drop)
        };
        match self.shutdown.run_until_cancelled(racing).await.unwrap_or(Err(Error::Stopping)) {
            Ok(()) => Ok(()),
            Err(error) if error.is_transient() => seed_job.release().await.and(Err(error)),
            Err(error) => {
                seed_job.handle.change(|operation, _| end(operation, Err(error.clone()))).await?;
                Err(error)
            }
        }
    }
}

fn count(outcome: &'static str, searches: u64) {
    METRICS.solves.get_or_create(&[("outcome", outcome)]).inc_by(searches);
}

async fn measure(queue: &Queue) -> Infallible {
    loop {
        // Taking jobs reports a broker that is away.
        if let Ok(waiting) = queue.waiting().await {
            METRICS.solves_queued.set(waiting as i64);
        }
        tokio::time::sleep(GAUGE_INTERVAL).await;
    }
}
