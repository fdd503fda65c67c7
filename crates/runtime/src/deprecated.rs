//! Released items that have moved to `aula-log`. Nothing in Aula uses them.

#![allow(deprecated)]

use std::sync::Arc;

use aula_log::{Log, StoredTimetable, TermLog, keys};
use aula_proto::Violations;
use aula_proto::records::{Contents, VersionPublished};
use aula_proto::v1::{Draft, Version};

use crate::{Error, Recent, Result, blocking};

#[deprecated(note = "use `aula_log::StoredTimetable`")]
pub struct Kept {
    pub term: TermLog,
    pub draft: Option<Draft>,
    pub version: Option<Version>,
    pub contents_id: String,
}

impl Kept {
    fn new(StoredTimetable { term, draft, version, contents_id, .. }: StoredTimetable) -> Self {
        Self { term, draft, version, contents_id }
    }

    pub async fn find(log: &Log, field: &str, name: &str) -> Result<Self> {
        Ok(Self::new(StoredTimetable::find(log, field, name).await?))
    }

    pub async fn version(term: TermLog, field: &str, number: &str) -> Result<Self> {
        Ok(Self::new(StoredTimetable::version(term, field, number).await?))
    }

    pub fn published(term: TermLog, record: VersionPublished) -> Self {
        Self::new(StoredTimetable::published(term, record))
    }

    pub fn name(&self) -> &str {
        let draft = self.draft.as_ref().map(|draft| &draft.name);
        draft.or(self.version.as_ref().map(|version| &version.name)).map_or("", String::as_str)
    }

    pub async fn contents(&self) -> Result<Contents> {
        let key = if self.draft.is_some() { keys::draft_contents } else { keys::version_contents };
        Ok(self.term.referred(&key(&self.contents_id)).await?)
    }
}

impl<T: Send + Sync + 'static> Recent<T> {
    #[deprecated(note = "use `Recent::get`")]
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
}
