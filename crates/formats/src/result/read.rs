//! Reads `timetable.csv` and `enrolments.csv`.

use std::path::Path;

use aula_model::{
    Cause, Idx, Names, ONLINE, Place, Places, Seats, StudentId, Suggestion, TalliedTerm,
};
use rustc_hash::FxHashSet;

use super::{ENROLMENTS, TIMETABLE, unknown};
use crate::diagnostic::Report;
use crate::input::Input;
use crate::limits::MAX_BAD_ROWS;
use crate::table::{Column, Row, Schema, Table};
use crate::term::columns::{ROOM, SECTION, STUDENT, TIME};
use crate::{Diagnostic, ReadError};

const PLACES: Schema = Schema {
    columns: &[&[
        Column::required("section", SECTION),
        Column::required("time", TIME),
        Column::required("room", ROOM),
    ]],
    expects_others: true,
};

const SEATS: Schema = Schema {
    columns: &[&[Column::required("student", STUDENT), Column::required("section", SECTION)]],
    expects_others: true,
};

/// A result folder in a term's ids. It may break any constraint.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct SavedTimetable {
    /// A section with no row is unplaced.
    pub places: Places,
    /// Unset if the folder has no `enrolments.csv`.
    pub seats: Option<Seats>,
    pub warnings: Vec<Diagnostic>,
}

/// Reads a timetable for this very term, so that an id which the term lacks is an error.
pub fn read_timetable(folder: &Path, tallied: &TalliedTerm) -> Result<SavedTimetable, ReadError> {
    Reader { tallied, report: Report::default(), gone: None }.read(folder)
}

/// Reads a timetable for an earlier state of the term. Rows for sections and students that have
/// gone are left out, a section whose time or room has gone is unplaced, and a warning counts them.
pub fn read_earlier_timetable(
    folder: &Path,
    tallied: &TalliedTerm,
) -> Result<SavedTimetable, ReadError> {
    Reader { tallied, report: Report::default(), gone: Some(0) }.read(folder)
}

struct Reader<'a> {
    tallied: &'a TalliedTerm,
    report: Report,
    /// How many unknown ids have been passed over in this file, if they are allowed at all.
    gone: Option<usize>,
}

impl Reader<'_> {
    fn read(mut self, folder: &Path) -> Result<SavedTimetable, ReadError> {
        let places = self.table(&folder.join(TIMETABLE), &PLACES, Self::places);
        let enrolments = folder.join(ENROLMENTS);
        let seats =
            if enrolments.exists() { self.table(&enrolments, &SEATS, Self::seats) } else { None };
        let (places, warnings) = self.report.finish(places)?;
        Ok(SavedTimetable { places, seats, warnings })
    }

    fn table<T>(
        &mut self,
        file: &Path,
        schema: &Schema,
        read: fn(&mut Self, &Table) -> T,
    ) -> Option<T> {
        let table = Table::read(Input::on_disk(file), schema, &mut self.report)?;
        let read = read(self, &table);
        if let Some(gone @ 1..) = self.gone.as_mut().map(std::mem::take) {
            let message = format!(
                "the term no longer has {gone} of the ids here, so their rows are not read"
            );
            self.report.warn(table.location(), message);
        }
        Some(read)
    }

    fn places(&mut self, table: &Table) -> Places {
        let term = &*self.tallied.term;
        let mut places: Places = term.sections.iter().map(|_| None).collect();
        let mut seen = FxHashSet::default();
        for row in table.rows() {
            let Some(section) = self.named(row, "section", &term.section_names) else { continue };
            if !seen.insert(section) {
                let cause = Cause::ListedTwice { section: row.text("section").into() };
                self.report.error(row.locate("section"), cause);
            }
            if row.text("time").is_empty() {
                continue;
            }
            let time = self.named(row, "time", &term.time_names);
            let room = match row.text("room").eq_ignore_ascii_case(ONLINE) {
                true => Some(None),
                false => self.named(row, "room", &term.room_names).map(Some),
            };
            places[section] = time.zip(room).map(|(time, room)| Place { time, room });
        }
        places
    }

    fn seats(&mut self, table: &Table) -> Seats {
        let TalliedTerm { term, requests, .. } = self.tallied;
        let names = requests.students().map(|student| requests.student_name(student));
        let mut seats: Seats = requests.students().map(|_| Vec::new()).collect();
        for row in table.rows() {
            let found = requests.student(row.text("student"));
            let student: Option<StudentId> =
                self.known(row, "student", found, |name| Suggestion::among(name, names.clone()));
            if let Some((student, section)) =
                student.zip(self.named(row, "section", &term.section_names))
            {
                seats[student].push(section);
            }
        }
        seats
    }

    fn named<I: Idx>(&mut self, row: Row, column: &'static str, names: &Names<I>) -> Option<I> {
        self.known(row, column, names.id(row.text(column)), |name| names.suggest(name))
    }

    /// Passes on what was `found` for a cell, and accounts for finding nothing.
    fn known<I>(
        &mut self,
        row: Row,
        column: &'static str,
        found: Option<I>,
        near: impl FnOnce(&str) -> Suggestion,
    ) -> Option<I> {
        match (&found, row.text(column), &mut self.gone) {
            (Some(_), ..) => {}
            (None, "", _) => self.report.error(row.locate(column), Cause::Blank),
            (None, _, Some(gone)) => *gone += 1,
            (None, name, None) if self.report.error_count() < MAX_BAD_ROWS => {
                self.report.error(row.locate(column), unknown(column, name, near(name)));
            }
            (None, ..) => {}
        }
        found
    }
}
