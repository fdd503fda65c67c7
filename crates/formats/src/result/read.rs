//! Reads a result folder into a term's ids.

use std::path::Path;

use aula_model::{
    ARRANGED, Cause, Idx, Names, ONLINE, Place, Places, Seats, Suggestion, TalliedTerm, Term,
};
use rustc_hash::FxHashSet;

use super::{PLACE_COLUMNS, read_tables, resolve};
use crate::diagnostic::Report;
use crate::table::{Row, Schema, Table};
use crate::{Diagnostic, ReadError};

/// A result folder in a term's ids. It may break any constraint.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct SavedTimetable {
    /// A section with no row is unplaced.
    pub places: Places,
    /// Unset if the folder has no `enrolments.csv`.
    pub seats: Option<Seats>,
    pub warnings: Vec<Diagnostic>,
}

/// Reads a timetable for this very term, so that an id which the term lacks is an error. For an
/// earlier state of the term, see [`read_listing`](crate::read_listing).
pub fn read_timetable(folder: &Path, tallied: &TalliedTerm) -> Result<SavedTimetable, ReadError> {
    let mut report = Report::default();
    let schema = Schema { columns: &[PLACE_COLUMNS], expects_others: true };
    let (timetable, enrolments) = read_tables(folder, &schema, &mut report);
    let places = timetable.map(|table| places(&table, &tallied.term, &mut report));
    let seats = enrolments.map(|table| seats(&table, tallied, &mut report));
    let (places, warnings) = report.finish(places)?;
    Ok(SavedTimetable { places, seats, warnings })
}

fn places(table: &Table, term: &Term, report: &mut Report) -> Places {
    let mut places: Places = term.sections.iter().map(|_| None).collect();
    let mut seen = FxHashSet::default();
    for row in table.rows() {
        let Some(section) = named((row, "section"), &term.section_names, report) else { continue };
        if !seen.insert(section) {
            report.error(
                row.locate("section"),
                Cause::ListedTwice { section: row.text("section").into() },
            );
        }
        if row.text("time").is_empty()
            || (term.is_arranged(section) && row.text("time") == ARRANGED)
        {
            continue;
        }
        let time = named((row, "time"), &term.time_names, report);
        let room = match row.text("room").eq_ignore_ascii_case(ONLINE) {
            true => Some(None),
            false => named((row, "room"), &term.room_names, report).map(Some),
        };
        places[section] = time.zip(room).map(|(time, room)| Place { time, room });
    }
    places
}

fn seats(
    table: &Table,
    TalliedTerm { term, requests, .. }: &TalliedTerm,
    report: &mut Report,
) -> Seats {
    let names = requests.students().map(|student| requests.student_name(student));
    let mut seats: Seats = requests.students().map(|_| Vec::new()).collect();
    for row in table.rows() {
        let near = |name: &str| Suggestion::among(name, names.clone());
        let student = resolve((row, "student"), report, |name| requests.student(name), near);
        if let Some((student, section)) =
            student.zip(named((row, "section"), &term.section_names, report))
        {
            seats[student].push(section);
        }
    }
    seats
}

pub(super) fn named<I: Idx>(
    cell: (Row, &'static str),
    names: &Names<I>,
    report: &mut Report,
) -> Option<I> {
    resolve(cell, report, |name| names.id(name), |name| names.suggest(name))
}
