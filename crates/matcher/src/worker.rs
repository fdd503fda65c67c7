//! Takes solves from the queue, one at a time, since each uses every core that it is given.

use std::time::Duration;

use aula_log::{Lease, Log, keys, trace};
use aula_proto::v1::Progress;
use aula_runtime::client::Aggregator;
use aula_runtime::{Error, Result, Shutdown};

use crate::operation::{Handle, end};
use crate::solve::solve;

/// A solve that has killed this many matchers, as by exhausting their memory, would kill them all.
const MAX_ATTEMPTS: u32 = 3;

/// Before trying again a broker or an aggregator that is away.
const RETRY_PAUSE: Duration = Duration::from_secs(1);

/// Solves until `shutdown`, and then hands any unfinished solve back.
pub(crate) async fn work(log: Log, aggregator: Aggregator, shutdown: Shutdown) {
    let worker = Worker { log, aggregator, shutdown };
    while let Err(error) = worker.take_jobs().await {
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
    async fn take_jobs(&self) -> Result<()> {
        let queue = self.log.queue().await?;
        while let Some(taken) = self.shutdown.run_until_cancelled(queue.take()).await {
            let Some(lease) = taken? else { continue };
            let outcome = tokio::select! {
                outcome = trace::scope(lease.traceparent.clone(), self.run(&lease)) => outcome,
                never = lease.keep() => match never {},
            };
            let (term, operation) = (&lease.job.term, &lease.job.operation);
            match outcome {
                Err(error) if error.is_transient() => {
                    tracing::warn!(term, operation, %error, "handing a solve back");
                    lease.hand_back(RETRY_PAUSE).await;
                }
                Err(error) => {
                    tracing::warn!(term, operation, %error, "dropping a solve");
                    lease.finish().await;
                }
                Ok(()) => lease.finish().await,
            }
        }
        Ok(())
    }

    async fn run(&self, Lease { job, .. }: &Lease) -> Result<()> {
        let term = self.log.term(&job.term).await?.ok_or(aula_log::Error::Gone)?;
        let request = term.last(&keys::solve_request(&job.operation)).await?;
        let request = request.ok_or(aula_log::Error::Gone)?.record;
        let handle = Handle { term, id: job.operation.clone() };
        handle.create(job).await?;
        // An earlier matcher may have died between recording the draft and saying so.
        let made = handle.term.draft(&handle.id).await?.and_then(|made| made.draft);
        let claimed = handle.change(|operation, attempts| {
            *attempts += 1;
            operation.progress.get_or_insert(Progress::default());
            if let Some(draft) = &made {
                end(operation, Ok(draft.clone()));
            } else if *attempts > MAX_ATTEMPTS {
                let cause =
                    format!("{MAX_ATTEMPTS} matchers died on this solve; check their memory");
                end(operation, Err(Error::Internal(cause)));
            }
        });
        let operation = claimed.await?;
        if operation.done {
            return Ok(());
        }

        let solving = solve(&self.log, &handle, &operation, request, self.aggregator.clone());
        match self.shutdown.run_until_cancelled(solving).await.unwrap_or(Err(Error::Stopping)) {
            Err(error) if error.is_transient() => {
                let release = handle.change(|operation, attempts| {
                    (operation.progress, *attempts) = (None, attempts.saturating_sub(1));
                });
                release.await.and(Err(error))
            }
            result => handle.change(|operation, _| end(operation, result.clone())).await.map(drop),
        }
    }
}
