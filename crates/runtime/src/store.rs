//! The store's answers, as the results of calls.

use aula_log::{FindError, Log, TermLog};
use aula_proto::names;

use crate::{Error, Result};

/// A term's records.
pub async fn find_term(log: &Log, id: &str) -> Result<TermLog> {
    log.term(id).await?.ok_or_else(|| Error::NotFound(names::TERM.name([id])))
}

impl From<FindError> for Error {
    fn from(error: FindError) -> Self {
        match error {
            FindError::BadName(violation) => violation.into(),
            FindError::NotFound(name) => Self::NotFound(name),
            FindError::Log(error) => error.into(),
        }
    }
}
