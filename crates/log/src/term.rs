//! One term's records.

mod history;
pub(crate) mod present;

use std::sync::Arc;

use aula_model::Term;
use aula_proto::names::LATEST;
use aula_proto::records::{DraftMade, Registration, Snapshot, TermChanged};
use aula_proto::v1::{Catalogue, Roll};
use futures_util::future::try_join_all;
use prost::Message;

use crate::format::Format;
use crate::keys::{self, Kind};
use crate::stream::RecordStream;
use crate::{Error, Events, Key, Log, Result, Stored, Tail};

/// What must still hold for a write to happen. Otherwise it ends in [`Error::Conflict`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Guard {
    None,
    /// The key has no record.
    Absent,
    /// The key's last record has this position, where 0 is none.
    After(u64),
    /// The term's last change has this position. This is what closes a window.
    TermAt(u64),
}

#[derive(Clone)]
pub struct TermLog {
    log: Log,
    registration: Arc<Registration>,
}

impl TermLog {
    pub(crate) fn new(log: &Log, registration: Registration) -> Self {
        Self { log: log.clone(), registration: Arc::new(registration) }
    }

    pub fn id(&self) -> &str {
        &self.registration.term
    }

    /// Tells this term from an earlier one with its id.
    pub fn uid(&self) -> &str {
        &self.registration.uid
    }

    /// Writes a record, and returns its position once it is on disk.
    pub async fn append<M: Message>(&self, key: &Key<M>, record: &M, guard: Guard) -> Result<u64> {
        let guard = match guard {
            Guard::None => None,
            Guard::Absent => Some((key.subject.as_str(), 0)),
            Guard::After(position) => Some((key.subject.as_str(), position)),
            Guard::TermAt(position) => Some((keys::TERM, position)),
        };
        self.stream(key.kind).append(&key.subject, record, key.format_of(record), guard).await
    }

    /// The last record under `key`. Only a leader that has just been deposed gives a stale one, and
    /// a write that is guarded by its position is then refused.
    pub async fn last<M: Message + Default>(&self, key: &Key<M>) -> Result<Option<Stored<M>>> {
        self.stream(key.kind).read(&key.subject).await
    }

    /// The last record under a key that must have one, because another record refers to it.
    pub async fn referred<M: Message + Default>(&self, key: &Key<M>) -> Result<M> {
        let stream = self.stream(key.kind);
        if let Some(stored) = self.last(key).await? {
            return Ok(stored.record);
        }
        stream.head().await?;
        let missing = || stream.unreadable(0, format!("{} is missing", key.subject));
        Ok(self.last(key).await?.ok_or_else(missing)?.record)
    }

    /// Up to `limit` records under `key` after `position`.
    pub async fn page<M: Message + Default>(
        &self,
        key: &Key<M>,
        position: u64,
        limit: usize,
    ) -> Result<Vec<Stored<M>>> {
        self.stream(key.kind).page(&key.subject, position, limit).await
    }

    /// The records under `key` after `position`, as they come.
    pub async fn follow<M>(&self, key: &Key<M>, position: u64) -> Result<Tail<M>> {
        Tail::new(self.stream(key.kind), &key.subject, position).await
    }

    /// Everything in the log after `position`, as it comes.
    pub async fn events(&self, position: u64) -> Result<Events> {
        Tail::new(self.stream(Kind::Log), ">", position).await.map(Events)
    }

    /// The log's last position. Everything confirmed so far is at or before it.
    pub async fn head(&self) -> Result<u64> {
        self.stream(Kind::Log).head().await
    }

    /// The tables that a state of the term names.
    pub async fn catalogue(&self, state: &TermChanged) -> Result<Catalogue> {
        self.staged(keys::CATALOGUE, state.catalogue_position).await
    }

    /// The roll that a state of the term names, if it names one.
    pub async fn roll(&self, state: &TermChanged) -> Result<Option<Roll>> {
        match state.roll_position {
            0 => Ok(None),
            position => self.staged(keys::ROLL, position).await.map(Some),
        }
    }

    /// Writes a roll, which has no effect until a state of the term names its position.
    pub async fn stage_roll(&self, roll: &Roll) -> Result<u64> {
        self.stream(Kind::Log).append(keys::ROLL, roll, Format::First, None).await
    }

    async fn staged<M: Message + Default>(&self, key: &str, position: u64) -> Result<M> {
        let stream = self.stream(Kind::Log);
        Ok(stream.open(&stream.at(key, position).await?).await?.record)
    }

    /// The term that a state describes.
    pub async fn model(&self, state: &TermChanged) -> Result<Arc<Term>> {
        let (id, settings) = (self.id().to_owned(), state.settings.clone().unwrap_or_default());
        let catalogue = self.catalogue(state).await?;
        let built = tokio::task::spawn_blocking(move || catalogue.into_term(&id, &settings)).await;
        let term = built.map_err(Error::unavailable)?;
        term.map(Arc::new).map_err(|faults| self.unreadable(state.catalogue_position, faults))
    }

    /// A draft by its id, or the newest for [`LATEST`].
    pub async fn draft(&self, id: &str) -> Result<Option<DraftMade>> {
        let key = if id == LATEST { keys::drafts() } else { keys::draft(id) };
        Ok(self.last(&key).await?.map(|stored| stored.record))
    }

    /// Replaces the snapshot, unless another replica is replacing it too.
    pub async fn save_snapshot(&self, snapshot: &Snapshot) -> Result<()> {
        let (stream, key) = (self.stream(Kind::Snapshots), keys::snapshot());
        let earlier = stream.last(&key.subject).await?.map_or(0, |message| message.sequence);
        match self.append(&key, snapshot, Guard::After(earlier)).await {
            // A later snapshot's parts all come after `earlier`, so the purge cannot remove them.
            Ok(_) if earlier > 0 => stream.purge_through(earlier).await,
            Ok(_) | Err(Error::Conflict) => Ok(()),
            Err(error) => Err(error),
        }
    }

    /// The error for a record of the log that decodes, but makes no sense.
    pub fn unreadable(&self, position: u64, cause: impl ToString) -> Error {
        self.stream(Kind::Log).unreadable(position, cause)
    }

    pub(crate) async fn create_streams(&self) -> Result<()> {
        let streams = Kind::ALL.map(|kind| self.stream(kind));
        try_join_all(streams.iter().map(RecordStream::create)).await.map(drop)
    }

    pub(crate) async fn delete_streams(&self) -> Result<()> {
        let streams = Kind::ALL.map(|kind| self.stream(kind));
        try_join_all(streams.iter().map(RecordStream::delete)).await.map(drop)
    }

    fn stream(&self, kind: Kind) -> RecordStream {
        RecordStream {
            log: self.log.clone(),
            name: format!("AULA_{}_{}", kind.name().to_uppercase(), self.uid()),
            prefix: format!("{}.{}", kind.name(), self.uid()),
            keeps_history: kind == Kind::Log,
        }
    }
}
