//! A small least-recently-used cache of values that are slow to load.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, PoisonError};

use tokio::sync::OnceCell;

/// People read the newest timetables of a term or two. Each is tens of MiB at a large university.
const CAPACITY: usize = 4;

type Slot<T> = Arc<OnceCell<Arc<T>>>;

/// Values by their keys, with the most recently used first.
pub struct Recent<T>(Mutex<VecDeque<(String, Slot<T>)>>);

impl<T> Default for Recent<T> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<T: Send + Sync + 'static> Recent<T> {
    /// The value for `key`. Callers who ask at once share one `load`, and a failure is not cached.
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
        recent.truncate(CAPACITY);
        slot
    }
}
