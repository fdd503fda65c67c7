//! Which terms exist, and the streams that each has.

use aula_ids::{digest, random_id};
use aula_proto::records::Registration;
use aula_proto::v1::Stamp;

use crate::format::Format;
use crate::stream::RecordStream;
use crate::{Error, Log, Result, Stored, TermLog};

impl Log {
    pub(crate) fn registry(&self) -> RecordStream {
        let (name, prefix) = ("AULA_TERMS".to_owned(), "terms".to_owned());
        RecordStream { log: self.clone(), name, prefix, keeps_history: false }
    }

    pub async fn term(&self, id: &str) -> Result<Option<TermLog>> {
        let registered = self.registry().read(&digest(id)).await?;
        Ok(registered.and_then(|registered| self.live(registered.record)))
    }

    /// Up to `limit` terms after `position`, each with its own position to go on from. Fewer than
    /// `limit` means that there are no more.
    pub async fn terms(&self, mut position: u64, limit: usize) -> Result<Vec<(u64, TermLog)>> {
        let mut terms = Vec::new();
        while terms.len() < limit
            && let Some(next) = self.registry().page("*", position, 1).await?.pop()
        {
            position = next.position;
            terms.extend(self.live(next.record).map(|term| (position, term)));
        }
        Ok(terms)
    }

    /// Gives a term its streams, unless it has them. It exists for callers only once its first
    /// record is written, so a crash in between leaves nothing that a retry does not finish.
    pub async fn create_term(&self, id: &str, actor: &str) -> Result<TermLog> {
        loop {
            let last = self.registry().read::<Registration>(&digest(id)).await?;
            if let Some(term) = last.clone().and_then(|last| self.live(last.record)) {
                return term.create_streams().await.map(|()| term);
            }
            let created = async {
                let position = self.erase(last, actor).await?;
                self.register(id, random_id(), false, actor, position).await
            };
            match created.await {
                Ok(_) | Err(Error::Conflict) => {}
                Err(error) => return Err(error),
            }
        }
    }

    /// Erases a term's streams. False if there is no such term, though a deletion or a restore that
    /// was cut short is cleared away.
    pub async fn delete_term(&self, id: &str, actor: &str) -> Result<bool> {
        let last = self.registry().read::<Registration>(&digest(id)).await?;
        let existed = last.as_ref().is_some_and(|last| !last.record.deleted);
        self.erase(last, actor).await.map(|_| existed)
    }

    /// Makes a term exist once `fill` has written its streams. Unset if the id is taken.
    ///
    /// Until then it is registered as erased, so that nobody sees half of it, and the next use of
    /// the id clears away whatever a crash has left.
    pub async fn restore_term<E: From<Error>, F: Future<Output = Result<(), E>>>(
        &self,
        id: &str,
        actor: &str,
        fill: impl FnOnce(TermLog) -> F,
    ) -> Result<Option<TermLog>, E> {
        let last = self.registry().read::<Registration>(&digest(id)).await?;
        if last.as_ref().is_some_and(|last| !last.record.deleted) {
            return Ok(None);
        }
        let (uid, position) = (random_id(), self.erase(last, actor).await?);
        let position = self.register(id, uid.clone(), true, actor, position).await?;
        let hidden = Registration { term: id.to_owned(), uid: uid.clone(), ..Default::default() };
        let term = TermLog::new(self, hidden);
        term.create_streams().await?;
        let error = match fill(term.clone()).await {
            Err(error) => error,
            Ok(()) => match self.register(id, uid, false, actor, position).await {
                Ok(_) => return Ok(Some(term)),
                Err(Error::Conflict) => Error::Conflict.into(),
                // The write may have happened, so the streams must stay.
                Err(error) => return Err(error.into()),
            },
        };
        // The first failure is the one to report.
        _ = term.delete_streams().await;
        Err(error)
    }

    /// Deletes a registration's streams, and returns the position that guards the next registration.
    /// It is marked as erased first, even if it already was, which fails any restore in progress.
    async fn erase(&self, last: Option<Stored<Registration>>, actor: &str) -> Result<u64> {
        let Some(Stored { position, record, .. }) = last else { return Ok(0) };
        let position =
            self.register(&record.term, record.uid.clone(), true, actor, position).await?;
        TermLog::new(self, record).delete_streams().await.map(|()| position)
    }

    async fn register(
        &self,
        id: &str,
        uid: String,
        deleted: bool,
        actor: &str,
        after: u64,
    ) -> Result<u64> {
        let (key, stamp) = (digest(id), Some(Stamp::now(actor)));
        let record = Registration { term: id.to_owned(), uid, deleted, stamp };
        self.registry().append(&key, &record, Format::First, Some((&key, after))).await
    }

    fn live(&self, registration: Registration) -> Option<TermLog> {
        (!registration.deleted).then(|| TermLog::new(self, registration))
    }
}
