//! Keeps one term's fold up with its log.

use std::convert::Infallible;
use std::sync::Arc;
use std::time::Duration;

use aula_log::{Event, Stored, TermLog, keys};
use aula_proto::{names, v1};
use aula_runtime::telemetry::{METRICS, Span};
use aula_runtime::{Error, Result, blocking};
use tokio::sync::{RwLock, watch};

use crate::fold::Fold;

/// Between attempts to read a broker that is away.
const RETRY_PAUSE: Duration = Duration::from_millis(250);

/// Between attempts to read a damaged record, each of which is logged.
const DAMAGE_PAUSE: Duration = Duration::from_secs(10);

/// A position that was just confirmed is usually folded within this. Only after it is the broker
/// asked whether the position exists.
const USUAL_WAIT: Duration = Duration::from_millis(100);

/// Longer than it takes to rebuild a million students from the log.
const LONGEST_WAIT: Duration = Duration::from_secs(60);

/// Fetching a record takes about as long as folding this many ballots.
const RECORD_WORK: u64 = 50;

#[derive(Debug, Clone, Default)]
pub(crate) struct Progress {
    pub turnout: v1::Tally,
    /// The work done since this process started, in ballots. It decides when a snapshot is due.
    pub work: u64,
    /// Why the fold cannot go on.
    pub stuck: Option<Error>,
}

#[derive(Clone)]
pub(crate) struct Follower {
    pub term: TermLog,
    fold: Arc<RwLock<Fold>>,
    pub progress: watch::Receiver<Progress>,
}

impl Follower {
    /// A follower, and the work that drives it until its term is deleted.
    pub(crate) fn new(term: TermLog) -> (Self, impl Future<Output = ()>) {
        let (sender, progress) = watch::channel(Progress::default());
        let follower = Self { term, fold: Arc::default(), progress };
        let driver = Driver { follower: follower.clone(), sender };
        let work = async move {
            tokio::select! {
                () = driver.run() => {}
                never = driver.follower.keep_snapshots() => match never {},
            }
        };
        (follower, work)
    }

    /// Waits until `position` is folded, or with 0 all that is confirmed.
    pub(crate) async fn reach(&self, mut position: u64) -> Result<()> {
        if position > 0
            && let Some(reached) = self.wait(position, USUAL_WAIT).await
        {
            return reached;
        }
        let end = self.term.head().await?;
        if position > end {
            return Err(Error::PastTheEnd { asked: position, end });
        }
        position = if position == 0 { end } else { position };
        self.wait(position, LONGEST_WAIT).await.unwrap_or(Err(Error::Behind))
    }

    /// Unset if `position` is not folded in time.
    async fn wait(&self, position: u64, patience: Duration) -> Option<Result<()>> {
        let mut progress = self.progress.clone();
        let reached =
            progress.wait_for(|now| now.turnout.position >= position || now.stuck.is_some());
        let now = tokio::time::timeout(patience, reached).await.ok()?.ok()?;
        Some(now.stuck.clone().map_or(Ok(()), Err))
    }

    /// The records that are not yet folded.
    pub(crate) async fn lag(&self) -> Result<u64> {
        let end = self.term.head().await?;
        Ok(end.saturating_sub(self.progress.borrow().turnout.position))
    }

    /// Reads the fold at one position.
    pub(crate) async fn read<T: Send + 'static>(
        &self,
        read: impl FnOnce(&Fold) -> T + Send + 'static,
    ) -> Result<T> {
        let fold = Arc::clone(&self.fold).read_owned().await;
        if fold.state.is_none() {
            return Err(Error::NotFound(names::TERM.name([self.term.id()])));
        }
        blocking(move || read(&fold)).await
    }
}

struct Driver {
    follower: Follower,
    sender: watch::Sender<Progress>,
}

impl Driver {
    async fn run(&self) {
        loop {
            let Err(error) = self.follow().await;
            if error.is_transient() {
                tokio::time::sleep(RETRY_PAUSE).await;
                continue;
            }
            self.sender.send_modify(|progress| progress.stuck = Some(error.clone()));
            if !matches!(error, Error::Log(aula_log::Error::Unreadable { .. })) {
                // The term is deleted, or the fold is in doubt and the next call must start afresh.
                return;
            }
            tracing::error!(term = self.follower.term.id(), %error, "the count has stopped");
            tokio::time::sleep(DAMAGE_PAUSE).await;
        }
    }

    async fn follow(&self) -> Result<Infallible> {
        if self.position() == 0 {
            match self.restore().await {
                Err(error @ Error::Log(aula_log::Error::Unreadable { .. })) => {
                    let term = self.follower.term.id();
                    tracing::warn!(term, %error, "rebuilding from the log, without the snapshot");
                }
                restored => restored?,
            }
        }
        let mut events = self.follower.term.events(self.position()).await?;
        loop {
            self.apply(events.next().await?).await?;
        }
    }

    fn position(&self) -> u64 {
        self.sender.borrow().turnout.position
    }

    async fn restore(&self) -> Result<()> {
        let term = &self.follower.term;
        let Some(Stored { record: snapshot, .. }) = term.last(&keys::snapshot()).await? else {
            return Ok(());
        };
        let nonsense = term.unreadable(snapshot.position, "its snapshot does not fit the log");
        if snapshot.position > term.head().await? {
            return Err(nonsense.into());
        }
        let model = term.model(snapshot.term.as_ref().ok_or(nonsense.clone())?).await?;
        let restored = blocking(move || Fold::restore(snapshot, model)).await?.ok_or(nonsense)?;
        self.change(0, move |fold| *fold = restored).await
    }

    async fn apply(&self, stored: Stored<Event>) -> Result<()> {
        let Stored { position, record, traceparent } = stored;
        let Follower { term, fold, .. } = &self.follower;
        let (mut model, mut _span, mut work) = (None, None, RECORD_WORK);
        match &record {
            Event::Term(state) if !fold.read().await.counts_under(state) => {
                model = Some(term.model(state).await?);
            }
            Event::Ballots(batch) => {
                let traces = batch.casts.iter().map(|cast| cast.traceparent.as_str());
                let traces = traceparent.as_deref().into_iter().chain(traces);
                _span = Some(Span::in_each("count ballots", traces));
                METRICS.ballots_counted.inc_by(batch.casts.len() as u64);
                work += batch.casts.len() as u64;
            }
            _ => {}
        }
        self.change(work, move |fold| fold.apply(position, record, model)).await
    }

    async fn change(
        &self,
        work: u64,
        change: impl FnOnce(&mut Fold) + Send + 'static,
    ) -> Result<()> {
        let mut fold = Arc::clone(&self.follower.fold).write_owned().await;
        let changed = blocking(move || {
            change(&mut fold);
            fold.turnout()
        });
        let (turnout, work) = (changed.await?, self.sender.borrow().work + work);
        self.sender.send_replace(Progress { turnout, work, stuck: None });
        Ok(())
    }
}
