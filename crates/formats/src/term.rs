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
mod strays;
pub(crate) mod write;
mod write_workbook;

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use aula_model::table::{BUSY, CATALOGUE, Kind, ROOMS, SECTIONS, SETTINGS, Schema, TIMES, Tables};
use aula_model::{BallotRow, Ballots, Cause, Defect, Term, WrittenBallot};

pub(crate) use parts::holds_ballots;
pub use parts::holds_term;
pub use starter::write_starter;
pub use write::{write_tables, write_term};

use crate::diagnostic::Report;
use crate::entries::Entries;
use crate::input::Input;
use crate::table::{Table, not_read};
use crate::{Diagnostic, Location, ReadError};
use ballots::{Offer, WrittenBallots};
use parts::Parts;

/// The tables that were read, by their names.
type Files = BTreeMap<&'static str, Table>;

/// A term and its ballots, checked, with the place in the files of each ballot's rows.
#[derive(Debug)]
pub struct TermFiles {
    pub term: Arc<Term>,
    pub ballots: Ballots,
    /// What is allowed, but may be a slip.
    pub warnings: Vec<Diagnostic>,
    /// The folder or the workbook.
    whole: Location,
    written: WrittenBallots,
}

impl TermFiles {
    /// Each student's whole ballot as written, in the order of the students' ids.
    pub fn written(&self) -> impl Iterator<Item = (&str, WrittenBallot<'_>)> {
        self.written.iter()
    }

    /// The requests and votes of [`Self::written`], without alternates, marks or hours.
    pub fn written_ballots(&self) -> impl Iterator<Item = (&str, Vec<BallotRow<'_>>)> {
        self.written().map(|(student, ballot)| {
            let requests = ballot.entries.iter().filter(|entry| entry.instead_of.is_empty());
            (student, requests.map(|entry| entry.row).collect())
        })
    }

    /// Where a cell of a ballot is. `row` counts that student's entries from 0.
    pub fn locate_ballot(&self, student: &str, row: usize, column: &str) -> Location {
        self.written.locate(student, false, row, column).unwrap_or_else(|| self.whole.clone())
    }

    /// The same among that student's busy hours.
    pub fn locate_busy(&self, student: &str, row: usize, column: &str) -> Location {
        self.written.locate(student, true, row, column).unwrap_or_else(|| self.whole.clone())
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
    let mut tables = settings::read(entries.as_ref(), &mut report);
    let names_objective = !tables.further_settings().get("objective").is_empty();
    let whole = parts.whole.clone();
    let mut open = |schema: &'static Schema, report: &mut Report| match schema.is_addition()
        && !names_objective
    {
        true => parts.table_if_it_is_one(schema, report),
        false => parts.table(schema, report),
    };
    let files =
        CATALOGUE.iter().filter_map(|&schema| Some((schema.name, open(schema, &mut report)?)));
    let origins = Origins { files: files.collect(), entries, whole };
    for (schema, table) in origins.tables() {
        rows::read(schema, table, &mut tables, &mut report);
    }
    spellings::check_catalogue(&origins.files, &mut report);

    let stand_in = stand_in::catalogue(&tables.catalogue, report.error_count() == 0);
    let offer = Offer::of(&tables);
    let term = check(tables, &origins, &mut report);
    let busy = open(&BUSY, &mut report);
    let written = WrittenBallots::read(&mut parts, busy, &offer, &mut report);

    let can_judge_ballots =
        [&TIMES, &SECTIONS].iter().all(|it| origins.files.contains_key(it.name));
    let ballots = match &term {
        Some(term) => Some(written.check(term, &mut report)),
        None if can_judge_ballots => {
            Term::new(stand_in).ok().map(|term| written.check(&term, &mut report))
        }
        None => None,
    };
    let ballots = ballots.unwrap_or_default();
    if let Some(cause) = term.as_ref().and_then(|term| term.unused_inputs(&ballots.ballots.raw)) {
        report.warn(origins.locate(&SETTINGS, 0, "objective"), cause);
    }
    let (term, warnings) = report.finish(term)?;
    Ok(TermFiles { term: Arc::new(term), ballots, warnings, whole: origins.whole, written })
}

/// Makes the term, unless anything so far is wrong, and reports the model's defects and warnings.
fn check(tables: Tables, origins: &Origins, report: &mut Report) -> Option<Term> {
    let locate = |defect: &Defect| origins.locate(defect.table, defect.row, defect.column);
    let checked = Term::from_tables(tables);
    origins.name_unused_attributes(checked.as_ref().ok(), report);
    match checked {
        Ok(term) => {
            term.all_warnings()
                .iter()
                .for_each(|defect| report.warn(locate(defect), &defect.cause));
            (report.error_count() == 0).then_some(term)
        }
        Err(defects) => {
            for defect in defects.iter().filter(|defect| !origins.follows_from_an_error(defect)) {
                report.error(locate(defect), &defect.cause);
            }
            None
        }
    }
}

/// The files that a term's tables were read from, without those that were past reading.
struct Origins {
    whole: Location,
    entries: Option<Entries>,
    files: Files,
}

impl Origins {
    fn tables(&self) -> impl Iterator<Item = (&'static Schema, &Table)> {
        CATALOGUE.iter().filter_map(|&schema| Some((schema, self.files.get(schema.name)?)))
    }

    fn locate(&self, schema: &Schema, row: usize, column: &str) -> Location {
        let found = match *schema == SETTINGS {
            true => self.entries.as_ref().map(|entries| entries.locate(column)),
            false => self.files.get(schema.name).map(|table| table.locate(row, column)),
        };
        found.unwrap_or_else(|| self.whole.clone())
    }

    /// With no term, it cannot be told what the selectors use, unless there are none.
    fn name_unused_attributes(&self, term: Option<&Term>, report: &mut Report) {
        let has_selectors = self.tables().any(|(schema, table)| {
            let selectors = schema.columns.iter().filter(|column| column.kind == Kind::Selector);
            selectors.map(|column| column.name).chain(["each"]).any(|column| table.has(column))
        });
        for (schema, table) in self.tables().filter(|(schema, _)| schema.has_attributes) {
            let is_used =
                |name| term.map_or(has_selectors, |term| term.uses_attribute(schema, name));
            let others = table.other_columns().map(|(name, _)| name);
            let mut unused = others.filter(|name| !is_used(name)).peekable();
            if unused.peek().is_some() {
                report.warn(table.header_location(), not_read(unused));
            }
        }
    }

    /// Whether a defect is only the echo of a file that could not be read.
    fn follows_from_an_error(&self, defect: &Defect) -> bool {
        let (Cause::Unknown { kind, .. } | Cause::Unmatched { kind, .. }) = defect.cause else {
            return false;
        };
        let owner = match kind {
            "time" | "pattern" => &TIMES,
            "room" | "campus" | "feature" => &ROOMS,
            _ => &SECTIONS,
        };
        !self.files.contains_key(owner.name)
    }
}
