//! Finding a stored timetable by its name, whether it is a draft or a version.

use aula_proto::names::{self, LATEST};
use aula_proto::records::{Contents, DraftMade, VersionPublished};
use aula_proto::v1::{Draft, Version, Violation};

use crate::{Error, Log, Result, TermLog, keys};

/// A draft or a version: exactly one of the two is set.
#[non_exhaustive]
pub struct StoredTimetable {
    pub term: TermLog,
    pub draft: Option<Draft>,
    pub version: Option<Version>,
    /// Names its contents, which never change, so it serves as a cache key.
    pub contents_id: String,
}

/// Why a name leads to no timetable.
#[derive(Debug, thiserror::Error)]
pub enum FindError {
    #[error("{0}")]
    BadName(Violation),
    #[error("there is no `{0}`")]
    NotFound(String),
    #[error(transparent)]
    Log(#[from] Error),
}

impl StoredTimetable {
    /// The timetable called `name`. A malformed name is blamed on the request's `field`.
    pub async fn find(log: &Log, field: &str, name: &str) -> Result<Self, FindError> {
        let find_term = async |id: &str| {
            log.term(id).await?.ok_or_else(|| FindError::NotFound(names::TERM.name([id])))
        };
        if let Ok([term, number]) = names::VERSION.parse(field, name) {
            return Self::version(find_term(&term).await?, field, &number).await;
        }
        let [term, id] = names::DRAFT.parse(field, name).map_err(|_| {
            let forms = "`terms/{term}/drafts/{draft}` or `terms/{term}/versions/{number}`";
            FindError::BadName(Violation::new(field, format!("write it as {forms}")))
        })?;
        let term = find_term(&term).await?;
        let made = term.draft(&id).await?.ok_or_else(|| FindError::NotFound(name.to_owned()))?;
        Ok(Self::drafted(term, made))
    }

    /// The version with a `number`, which is part of `field`, or the newest for [`LATEST`].
    pub async fn version(term: TermLog, field: &str, number: &str) -> Result<Self, FindError> {
        let key = match number.parse() {
            Ok(number) => keys::version(number),
            Err(_) if number == LATEST => keys::versions(),
            Err(_) => {
                let cause = "a version is a number, or `latest`";
                return Err(FindError::BadName(Violation::new(field, cause)));
            }
        };
        let missing = || FindError::NotFound(names::VERSION.name([term.id(), number]));
        let found = term.last(&key).await?.ok_or_else(missing)?;
        Ok(Self::published(term, found.record))
    }

    pub fn drafted(term: TermLog, DraftMade { draft, contents }: DraftMade) -> Self {
        Self { term, draft, version: None, contents_id: contents }
    }

    pub fn published(
        term: TermLog,
        VersionPublished { version, contents, .. }: VersionPublished,
    ) -> Self {
        Self { term, draft: None, version, contents_id: contents }
    }

    /// Its own name, even if it was found as the latest.
    pub fn name(&self) -> &str {
        let draft = self.draft.as_ref().map(|draft| &draft.name);
        draft.or(self.version.as_ref().map(|version| &version.name)).map_or("", String::as_str)
    }

    /// Reads the placements and seats, with the inputs that they were made from.
    pub async fn contents(&self) -> Result<Contents> {
        let key = if self.draft.is_some() { keys::draft_contents } else { keys::version_contents };
        self.term.referred(&key(&self.contents_id)).await
    }
}
