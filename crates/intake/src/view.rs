//! The terms that this replica has lately checked ballots against.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use aula_model::Term;
use aula_runtime::{Error, Result};

use crate::Intake;
use crate::terms::Current;

/// A term's state, with its catalogue read.
pub(crate) struct View {
    pub current: Current,
    pub model: Arc<Term>,
}

#[derive(Default)]
pub(crate) struct Views(Mutex<HashMap<String, Arc<View>>>);

impl Views {
    /// The last view taken, which may be out of date.
    pub(crate) fn cached(&self, id: &str) -> Option<Arc<View>> {
        self.lock().get(id).cloned()
    }

    pub(crate) fn forget(&self, id: &str) {
        self.lock().remove(id);
    }

    fn lock(&self) -> MutexGuard<'_, HashMap<String, Arc<View>>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Intake {
    /// The term as it is now.
    pub(crate) async fn view(&self, id: &str) -> Result<Arc<View>> {
        let current = self.current(id).await.inspect_err(|error| {
            if matches!(error, Error::NotFound(_)) {
                self.views.forget(id);
            }
        })?;
        let reusable = self.views.cached(id).filter(|view| {
            let (was, is) = (&view.current.state, &current.state);
            view.current.log.uid() == current.log.uid()
                && (was.catalogue_position, &was.settings) == (is.catalogue_position, &is.settings)
        });
        let model = match reusable {
            Some(view) => Arc::clone(&view.model),
            None => current.log.model(&current.state).await?,
        };
        let view = Arc::new(View { current, model });
        self.views.lock().insert(id.to_owned(), Arc::clone(&view));
        Ok(view)
    }
}
