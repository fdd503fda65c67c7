//! A term's files: a folder of tables, or one workbook.

mod ballots;
pub(crate) mod columns;
pub(crate) mod hours;
mod parts;
mod rows;
mod settings;
mod spellings;
mod stand_in;
mod starter;
pub(crate) mod write;
mod write_workbook;

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use aula_model::{BallotRow, Ballots, Catalogue, Cause, Fault, Table as Part, Term};

pub use parts::holds_term;
pub use starter::write_starter;
pub use write::write_term;

use crate::diagnostic::Report;
use crate::entries::Entries;
use crate::input::Input;
use crate::table::Table;
use crate::{Diagnostic, Location, ReadError};
use ballots::WrittenBallots;
use parts::Parts;

/// A term and its ballots, checked, with the place in the files of each ballot's rows.
#[derive(Debug)]
pub struct TermFiles {
    pub term: Arc<Term>,
    pub ballots: Ballots,
    /// What is allowed, but may be a slip.
    pub warnings: Vec<Diagnostic>,
    /// The folder or the workbook.
    whole: Location,
    written: Option<WrittenBallots>,
}

impl TermFiles {
    /// Each student's rows as written, in the order of the students' ids.
    pub fn written_ballots(&self) -> impl Iterator<Item = (&str, Vec<BallotRow<'_>>)> {
        self.written.iter().flat_map(WrittenBallots::iter)
    }

    /// Where a cell of a ballot is. `row` counts that student's rows from 0.
    pub fn locate_ballot(&self, student: &str, row: usize, column: &str) -> Location {
        let found = self.written.as_ref().map(|written| written.locate(student, row, column));
        found.unwrap_or_else(|| self.whole.clone())
    }
}

/// Reads a term folder or workbook, and returns all the errors that it finds.
pub fn read_term(path: &Path) -> Result<TermFiles, ReadError> {
    let mut report = Report::default();
    let parts = Parts::on_disk(path, &mut report)?;
    read(parts, report)
}

/// Reads the names and contents of a term's files, or of its one workbook, as [`read_term`] does.
pub fn read_uploaded_term(files: Vec<(String, Vec<u8>)>) -> Result<TermFiles, ReadError> {
    let mut report = Report::default();
    let inputs = files.into_iter().map(|(name, bytes)| Input::uploaded(name, bytes)).collect();
    let parts = Parts::of_files(Location::file("the upload"), inputs, &mut report)?;
    read(parts, report)
}

fn read(mut parts: Parts, mut report: Report) -> Result<TermFiles, ReadError> {
    let entries = parts.settings(&mut report);
    let settings = settings::read(entries.as_ref(), &mut report);
    let tables = columns::CATALOGUE
        .into_iter()
        .filter_map(|part| Some((part, parts.table(part, &mut report)?)));
    let origins = Origins { tables: tables.collect(), entries, whole: parts.whole.clone() };
    let catalogue = rows::catalogue(settings, &origins.tables, &mut report);
    spellings::check_catalogue(&origins.tables, &mut report);

    let stand_in = stand_in::catalogue(&catalogue, report.error_count() == 0);
    let term = check(catalogue, &origins, &mut report);
    let written = parts
        .table(Part::Ballots, &mut report)
        .map(|table| WrittenBallots::new(table, &mut report));

    let can_judge_ballots =
        [Part::Times, Part::Sections].iter().all(|part| origins.tables.contains_key(part));
    let mut judge = |term: &Term| written.as_ref().map(|written| written.check(term, &mut report));
    let ballots = match &term {
        Some(term) => judge(term),
        None if can_judge_ballots => Term::new(stand_in).ok().and_then(|term| judge(&term)),
        None => None,
    };
    let (term, warnings) = report.finish(term)?;
    Ok(TermFiles {
        term: Arc::new(term),
        ballots: ballots.unwrap_or_default(),
        warnings,
        whole: origins.whole,
        written,
    })
}

/// Makes the term, unless anything so far is wrong, and reports the model's faults and warnings.
fn check(catalogue: Catalogue, origins: &Origins, report: &mut Report) -> Option<Term> {
    let locate = |fault: &Fault| origins.locate(fault.table, fault.row, fault.column);
    match Term::new(catalogue) {
        Ok(term) => {
            term.warnings().iter().for_each(|fault| report.warn(locate(fault), &fault.cause));
            (report.error_count() == 0).then_some(term)
        }
        Err(faults) => {
            for fault in faults.iter().filter(|fault| !origins.follows_from_an_error(fault)) {
                report.error(locate(fault), &fault.cause);
            }
            None
        }
    }
}

/// The files that a catalogue was read from, without those that were past reading.
struct Origins {
    whole: Location,
    entries: Option<Entries>,
    tables: BTreeMap<Part, Table>,
}

impl Origins {
    fn locate(&self, part: Part, row: usize, column: &str) -> Location {
        let found = match part {
            Part::Settings => self.entries.as_ref().map(|entries| entries.locate(column)),
            _ => self.tables.get(&part).map(|table| table.locate(row, column)),
        };
        found.unwrap_or_else(|| self.whole.clone())
    }

    /// Whether a fault is only the echo of a file that could not be read.
    fn follows_from_an_error(&self, fault: &Fault) -> bool {
        let (Cause::Unknown { kind, .. } | Cause::Unmatched { kind, .. }) = fault.cause else {
            return false;
        };
        let owner = match kind {
            "time" | "pattern" => Part::Times,
            "room" | "campus" | "feature" => Part::Rooms,
            _ => Part::Sections,
        };
        !self.tables.contains_key(&owner)
    }
}
