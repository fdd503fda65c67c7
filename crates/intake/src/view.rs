//! The terms that this replica has lately read whole, as it must to check a ballot.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use aula_model::Term;
use aula_proto::records::TermChanged;
use aula_runtime::{Error, Result};

use crate::Intake;
use crate::roll::Voters;
use crate::terms::Current;

/// A term's state, with its catalogue and its roll read.
pub(crate) struct View {
    pub current: Current,
    pub model: Arc<Term>,
    pub voters: Voters,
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
        let earlier = self.views.cached(id);
        let earlier = earlier.filter(|view| view.current.log.uid() == current.log.uid());
        let is = &current.state;
        let same_term = |was: &TermChanged| {
            (was.catalogue_position, &was.settings) == (is.catalogue_position, &is.settings)
        };
        let model = match &earlier {
            Some(view) if same_term(&view.current.state) => Arc::clone(&view.model),
            _ => current.log.model(is).await?,
        };
        let voters = match &earlier {
            Some(view) if view.current.state.roll_position == is.roll_position => {
                view.voters.clone()
            }
            _ => current.log.roll(is).await?.into(),
        };
        let view = Arc::new(View { current, model, voters });
        self.views.lock().insert(id.to_owned(), Arc::clone(&view));
        Ok(view)
    }
}
