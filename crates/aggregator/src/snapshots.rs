//! Keeps a term's snapshot not far behind its fold.

use std::convert::Infallible;
use std::time::Duration;

use aula_runtime::Result;

use crate::fold::Fold;
use crate::follower::{Follower, Progress};

/// A snapshot is due after this much work, or after a quarter of the ballots that stand if that is
/// more. So replay stays a fraction of a restart, and snapshots a fraction of the writes.
const SNAPSHOT_WORK: u64 = 5_000;

/// The wait before a snapshot that is due, so that a long import does not take one after another.
const SNAPSHOT_DELAY: Duration = Duration::from_secs(2);

impl Follower {
    pub(crate) async fn keep_snapshots(&self) -> Infallible {
        let (mut progress, mut saved_work) = (self.progress.clone(), 0);
        loop {
            let is_due = |now: &Progress| {
                now.work - saved_work >= SNAPSHOT_WORK.max(now.turnout.ballots / 4)
            };
            // It cannot fail: the task that runs this also holds the sender.
            drop(progress.wait_for(is_due).await);
            tokio::time::sleep(SNAPSHOT_DELAY).await;
            // One from the middle of a replay would be out of date at once.
            _ = self.reach(0).await;
            saved_work = progress.borrow().work;
            if let Err(error) = self.save().await {
                tracing::warn!(term = self.term.id(), %error, "no snapshot was saved");
            }
        }
    }

    async fn save(&self) -> Result<()> {
        Ok(self.term.save_snapshot(&self.read(Fold::snapshot).await?).await?)
    }
}
