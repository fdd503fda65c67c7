//! Finding a timetable by its name, whether it is a draft or a version.

use aula_log::{Log, TermLog, keys};
use aula_proto::names::{self, LATEST};
use aula_proto::records::{Contents, DraftMade, VersionPublished};
use aula_proto::v1::{Draft, Version};

use crate::{Error, Result, find_term};

/// A stored timetable. It is either a draft or a version.
pub struct Kept {
    pub term: TermLog,
    pub draft: Option<Draft>,
    pub version: Option<Version>,
    pub contents_id: String,
}

impl Kept {
    /// The timetable with the `name` that is the value of `field`.
    pub async fn find(log: &Log, field: &str, name: &str) -> Result<Self> {
        if let Ok([term, number]) = names::VERSION.parse(field, name) {
            return Self::version(find_term(log, &term).await?, field, &number).await;
        }
        let [term, id] = names::DRAFT.parse(field, name).map_err(|_| {
            let forms = "`terms/{term}/drafts/{draft}` or `terms/{term}/versions/{number}`";
            Error::invalid(field, format!("write it as {forms}"))
        })?;
        let term = find_term(log, &term).await?;
        let made = term.draft(&id).await?.ok_or_else(|| Error::NotFound(name.to_owned()))?;
        let DraftMade { draft, contents: contents_id } = made;
        Ok(Self { term, draft, version: None, contents_id })
    }

    /// The version with a `number`, which is part of `field`, or the newest for [`LATEST`].
    pub async fn version(term: TermLog, field: &str, number: &str) -> Result<Self> {
        let key = match number.parse() {
            Ok(number) => keys::version(number),
            Err(_) if number == LATEST => keys::versions(),
            Err(_) => return Err(Error::invalid(field, "a version is a number, or `latest`")),
        };
        let missing = || Error::NotFound(names::VERSION.name([term.id(), number]));
        let found = term.last(&key).await?.ok_or_else(missing)?;
        Ok(Self::published(term, found.record))
    }

    pub fn published(
        term: TermLog,
        VersionPublished { version, contents, .. }: VersionPublished,
    ) -> Self {
        Self { term, draft: None, version, contents_id: contents }
    }

    /// Its own name, which is never that of the latest.
    pub fn name(&self) -> &str {
        let draft = self.draft.as_ref().map(|draft| &draft.name);
        draft.or(self.version.as_ref().map(|version| &version.name)).map_or("", String::as_str)
    }

    pub async fn contents(&self) -> Result<Contents> {
        let key = if self.draft.is_some() { keys::draft_contents } else { keys::version_contents };
        Ok(self.term.referred(&key(&self.contents_id)).await?)
    }
}
