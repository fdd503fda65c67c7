//! What became of every row of an export, and what was inferred where it was silent.

use std::collections::BTreeMap;

use serde::Serialize;
use strum::Display;

use crate::Location;

#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct RowAccount {
    /// The row's number in the export.
    pub row: usize,
    pub outcome: Outcome,
    /// The sections that it went into.
    pub sections: Vec<String>,
    /// Why it was merged or set aside.
    pub reason: &'static str,
    /// What exactly could not be read.
    pub detail: String,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Display, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Outcome {
    /// It made a section.
    #[strum(to_string = "imported")]
    Imported,
    /// It is part of a section that another row made.
    #[strum(to_string = "merged")]
    Merged,
    #[strum(to_string = "set aside")]
    SetAside,
}

/// A value in the term that the export does not give.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Inference {
    pub file: &'static str,
    /// The id of the row that it is in, if the file has rows.
    pub id: String,
    pub column: &'static str,
    pub value: String,
    /// What it was inferred from.
    pub basis: &'static str,
}

/// Where everything in the term came from.
pub(super) struct Provenance {
    pub file: Location,
    rows: BTreeMap<usize, RowAccount>,
    inferred: Vec<Inference>,
    checks: Vec<String>,
}

impl Provenance {
    pub(super) fn new(file: Location) -> Self {
        Self { file, rows: BTreeMap::new(), inferred: Vec::new(), checks: Vec::new() }
    }

    pub(super) fn set_aside(&mut self, row: usize, reason: &'static str, detail: String) {
        let account =
            RowAccount { row, outcome: Outcome::SetAside, sections: Vec::new(), reason, detail };
        self.rows.insert(row, account);
    }

    /// Notes that a row made `section`, or for a `reason` is part of it. A row may hold several
    /// meetings, and counts as imported if any of them made a section.
    pub(super) fn place(&mut self, row: usize, section: &str, reason: Option<&'static str>) {
        let merged = RowAccount {
            row,
            outcome: Outcome::Merged,
            sections: Vec::new(),
            reason: reason.unwrap_or(""),
            detail: String::new(),
        };
        let account = self.rows.entry(row).or_insert_with(|| merged.clone());
        if account.outcome == Outcome::SetAside {
            *account = merged;
        }
        if reason.is_none() {
            (account.outcome, account.reason) = (Outcome::Imported, "");
        }
        if account.sections.iter().all(|known| known != section) {
            account.sections.push(section.into());
        }
    }

    pub(super) fn infer(
        &mut self,
        (file, id, column): (&'static str, &str, &'static str),
        value: impl ToString,
        basis: &'static str,
    ) {
        self.inferred.push(Inference {
            file,
            id: id.into(),
            column,
            value: value.to_string(),
            basis,
        });
    }

    /// Notes a choice that a person should confirm, as a whole sentence.
    pub(super) fn check(&mut self, sentence: impl Into<String>) {
        self.checks.push(sentence.into());
    }

    /// The rows, the inferences and the things to check.
    pub(super) fn finish(mut self) -> (Vec<RowAccount>, Vec<Inference>, Vec<String>) {
        self.inferred.sort_by_key(|inference| (inference.file, inference.column, inference.basis));
        (self.rows.into_values().collect(), self.inferred, self.checks)
    }
}
