//! Between a term's ids and the names that people use.

use aula_model::{Idx, Names, SectionId, Suggestion, Term};
use serde::{Deserialize, Serialize};

/// An id that the term does not have.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, thiserror::Error)]
#[error("there is no {what} `{name}`{advice}")]
pub struct UnknownName {
    /// Such as `section` or `time`.
    pub what: String,
    pub name: String,
    advice: String,
}

impl UnknownName {
    pub fn new(what: &str, name: &str, near: &Suggestion) -> Self {
        Self { what: what.into(), name: name.into(), advice: near.or("check its spelling") }
    }

    /// The id of `name`, which is a `what`.
    pub fn find<I: Idx>(what: &str, name: &str, names: &Names<I>) -> Result<I, Self> {
        names.id(name).ok_or_else(|| Self::new(what, name, &names.suggest(name)))
    }
}

pub(crate) fn section_names(term: &Term, sections: &[SectionId]) -> Vec<String> {
    sections.iter().map(|&section| term.section_names[section].into()).collect()
}
