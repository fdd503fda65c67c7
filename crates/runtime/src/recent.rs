//! The timetables that were last read, kept ready for the next call.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, PoisonError};

use aula_proto::Violations;
use aula_proto::records::Contents;
use tokio::sync::OnceCell;

use crate::{Error, Kept, Result, blocking};

/// People read the newest timetables of a term or two. Each is tens of MiB at a large university.
const RECENT_TIMETABLES: usize = 4;

type Slot<T> = Arc<OnceCell<Arc<T>>>;

/// By a key such as the id of their contents, with the most recent first.
pub struct Recent<T>(Mutex<VecDeque<(String, Slot<T>)>>);

impl<T> Default for Recent<T> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<T: Send + Sync + 'static> Recent<T> {
    /// What `read` makes of a timetable. A crowd that asks for a new one loads it once.
    pub async fn load(
        &self,
        kept: &Kept,
        read: fn(Contents) -> Result<T, Violations>,
    ) -> Result<Arc<T>> {
        let load = || async {
            let contents = kept.contents().await?;
            blocking(move || read(contents)).await?.map_err(|faults| {
                Error::Internal(format!("`{}` cannot be read: {faults}", kept.name()))
            })
        };
        self.get(&kept.contents_id, load).await
    }

    /// What `load` gave when `key` was first asked for. A failure is not kept.
    pub async fn get<E, F: Future<Output = Result<T, E>>>(
        &self,
        key: &str,
        load: impl FnOnce() -> F,
    ) -> Result<Arc<T>, E> {
        self.slot(key).get_or_try_init(|| async { load().await.map(Arc::new) }).await.cloned()
    }

    fn slot(&self, key: &str) -> Slot<T> {
        let mut recent = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let found = recent.iter().position(|(id, _)| id == key);
        let (id, slot) = (found.and_then(|index| recent.remove(index)))
            .unwrap_or_else(|| (key.to_owned(), Arc::default()));
        recent.push_front((id, Arc::clone(&slot)));
        recent.truncate(RECENT_TIMETABLES);
        slot
    }
}
