//! Which terms exist, and the streams that each has.

use aula_proto::records::Registration;
use aula_proto::v1::Stamp;

use crate::shelf::Shelf;
use crate::{Error, Log, Result, Stored, TermLog, digest, random_id};

impl Log {
    pub(crate) fn registry(&self) -> Shelf {
        let (stream, prefix) = ("AULA_TERMS".to_owned(), "terms".to_owned());
        Shelf { log: self.clone(), stream, prefix, keeps_history: false }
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
            let (position, uid) = match last {
                Some(Stored { record, .. }) if !record.deleted => {
                    let term = TermLog::new(self, record);
                    return term.create_streams().await.map(|()| term);
                }
                Some(Stored { position, record, .. }) => {
                    // The deletion may have been cut short, and this is the last trace of it.
                    TermLog::new(self, record).delete_streams().await?;
                    (position, random_id())
                }
                None => (0, random_id()),
            };
            match self.register(id, uid, false, actor, position).await {
                Ok(()) | Err(Error::Conflict) => {}
                Err(error) => return Err(error),
            }
        }
    }

    /// Erases a term's streams. False if there is no such term, though a deletion that was cut
    /// short is finished.
    pub async fn delete_term(&self, id: &str, actor: &str) -> Result<bool> {
        let last = self.registry().read::<Registration>(&digest(id)).await?;
        let Some(Stored { position, record, .. }) = last else { return Ok(false) };
        let existed = !record.deleted;
        if existed {
            self.register(id, record.uid.clone(), true, actor, position).await?;
        }
        TermLog::new(self, record).delete_streams().await?;
        Ok(existed)
    }

    async fn register(
        &self,
        id: &str,
        uid: String,
        deleted: bool,
        actor: &str,
        after: u64,
    ) -> Result<()> {
        let (key, stamp) = (digest(id), Some(Stamp::now(actor)));
        let record = Registration { term: id.to_owned(), uid, deleted, stamp };
        self.registry().append(&key, &record, Some((&key, after))).await.map(drop)
    }

    fn live(&self, registration: Registration) -> Option<TermLog> {
        (!registration.deleted).then(|| TermLog::new(self, registration))
    }
}
