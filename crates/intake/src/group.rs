//! Group commit: the ballots that arrive during one synced write share the next.

use std::collections::HashMap;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use aula_proto::records::Cast;
use aula_proto::v1::Receipt;
use aula_runtime::telemetry::Span;
use aula_runtime::{Error, Result};
use prost::Message;
use tokio::sync::oneshot;
use tokio::time::{Instant, sleep_until};

use crate::Intake;

/// The most of a term's ballots that wait for the next write. That is a second of a slow disk
/// under a whole university's rush; beyond it, a quick refusal serves callers better.
const MAX_WAITING: usize = 4096;

/// The largest ballot that waits for a group, which is several times any real one. A waiting ballot
/// stays after its caller hangs up, so these bound the memory. A larger one is written alone.
const MAX_WAITING_ROWS: usize = 128;
const MAX_WAITING_BYTES: usize = 4 << 10;

/// The least time from one write to the next. A write costs a cluster of three about 3 ms of CPU
/// whatever it holds, so in a rush a short wait buys much room. A lone ballot does not wait.
const WRITE_INTERVAL: Duration = Duration::from_millis(10);

/// How long a voter waits to hear whether their confirmed ballot stands. It takes milliseconds
/// unless the aggregator is frozen or catching up.
const PATIENCE: Duration = Duration::from_secs(5);

type Waiting = (Cast, oneshot::Sender<Result<Receipt>>);

/// A term is here for as long as a task is writing its ballots.
#[derive(Default)]
pub(crate) struct Groups(Mutex<HashMap<String, Vec<Waiting>>>);

impl Groups {
    /// Adds a ballot to the next group, and says whether the term needs a writer.
    fn join(&self, id: &str, waiting: Waiting) -> Result<bool> {
        let mut groups = self.lock();
        match groups.get_mut(id) {
            Some(group) if group.len() >= MAX_WAITING => return Err(Error::Overloaded("ballots")),
            Some(group) => group.push(waiting),
            None => return Ok(groups.insert(id.to_owned(), vec![waiting]).is_none()),
        }
        Ok(false)
    }

    /// The next group. If there is none, the writer's turn is over.
    fn take(&self, id: &str) -> Option<Vec<Waiting>> {
        let mut groups = self.lock();
        let group = groups.get_mut(id).map(std::mem::take).filter(|group| !group.is_empty());
        if group.is_none() {
            groups.remove(id);
        }
        group
    }

    fn lock(&self) -> MutexGuard<'_, HashMap<String, Vec<Waiting>>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Intake {
    /// Records one ballot, with whichever others are waiting.
    pub(crate) async fn cast(&self, id: String, cast: Cast) -> Result<Receipt> {
        if cast.choices.len() > MAX_WAITING_ROWS || cast.encoded_len() > MAX_WAITING_BYTES {
            let recorded = self.record(&id, vec![cast]).await?;
            let mut receipts = self.receipts(&id, recorded, PATIENCE).await;
            return receipts.next().expect("each ballot has a receipt or a refusal");
        }
        let (sender, receipt) = oneshot::channel();
        if self.groups.join(&id, (cast, sender))? {
            // A task of its own, so that a caller who hangs up strands nobody.
            tokio::spawn(self.clone().write_groups(id));
        }
        receipt.await.unwrap_or(Err(Error::Stopping))
    }

    async fn write_groups(self, id: String) {
        while let Some(group) = self.groups.take(&id) {
            let started = Instant::now();
            let (casts, senders): (Vec<_>, Vec<_>) = group.into_iter().unzip();
            let traces = casts.iter().map(|cast| cast.traceparent.as_str());
            let span = Span::in_each("write ballots", traces);
            let recorded = span.scope(self.record(&id, casts)).await;
            drop(span);
            // The next write need not wait for the aggregator.
            let (intake, id) = (self.clone(), id.clone());
            tokio::spawn(async move {
                let results: Vec<_> = match recorded {
                    Ok(recorded) => intake.receipts(&id, recorded, PATIENCE).await.collect(),
                    Err(error) => vec![Err(error); senders.len()],
                };
                for (sender, result) in senders.into_iter().zip(results) {
                    // The caller may have hung up.
                    let _ = sender.send(result);
                }
            });
            sleep_until(started + WRITE_INTERVAL).await;
        }
    }
}
