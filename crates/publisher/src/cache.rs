//! A timetable in the form that schedules, differences and files are made from.

use std::collections::HashMap;
use std::sync::Arc;

use aula_explain::Listing;
use aula_log::StoredTimetable;
use aula_model::Term;
use aula_proto::Violations;
use aula_proto::records::Contents;
use aula_proto::v1::{TalliedTerm, Unplaced};
use aula_runtime::{Caller, Error, Result, Role, blocking};

use crate::Publisher;

pub(crate) struct CachedTimetable {
    pub term: Arc<Term>,
    pub listing: Listing,
    /// Why each section without a place has none.
    pub unplaced: HashMap<String, Unplaced>,
}

impl Publisher {
    pub(crate) async fn cached(&self, stored: &StoredTimetable) -> Result<Arc<CachedTimetable>> {
        let load = || async {
            let contents = stored.contents().await?;
            let read = blocking(move || read(contents)).await?;
            read.map_err(|faults| {
                Error::Internal(format!("`{}` cannot be read: {faults}", stored.name()))
            })
        };
        self.recent.get(&stored.contents_id, load).await
    }

    /// A version, or for a registrar a draft too.
    pub(crate) async fn visible(
        &self,
        caller: &Caller,
        field: &str,
        name: &str,
    ) -> Result<StoredTimetable> {
        let is_draft = aula_proto::names::DRAFT.parse(field, name).is_ok();
        if is_draft && !caller.roles.contains(&Role::Registrar) {
            return Err(Error::Denied);
        }
        Ok(StoredTimetable::find(&self.log, field, name).await?)
    }
}

fn read(Contents { timetable, inputs }: Contents) -> Result<CachedTimetable, Violations> {
    let (timetable, inputs) = (timetable.unwrap_or_default(), inputs.unwrap_or_default());
    let without_votes = TalliedTerm { courses: Vec::new(), requests: Vec::new(), ..inputs };
    let placements = timetable.placements.iter();
    let unplaced =
        placements.filter_map(|placed| Some((placed.section.clone(), placed.unplaced.clone()?)));
    let unplaced = unplaced.collect();
    Ok(CachedTimetable {
        term: without_votes.inputs()?.term,
        listing: timetable.into_listing()?,
        unplaced,
    })
}
