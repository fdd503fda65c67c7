//! The files that the commands make from a term.

mod listing;
mod read;
mod summary;
mod tally;
pub(crate) mod write;

use std::path::Path;

use aula_model::{Cause, Suggestion};

pub use listing::read_listing;
pub use read::{SavedTimetable, read_timetable};
pub(crate) use summary::SUMMARY;
pub use summary::{read_report, read_run, read_summary, summary_json};
pub use tally::{read_delta, write_tally};
pub use write::{NamedTimetable, TIMETABLE_COLUMNS, write_result, write_solved};

use crate::diagnostic::Report;
use crate::input::Input;
use crate::limits::MAX_BAD_ROWS;
use crate::table::{Column, Row, Schema, Table};
use crate::term::columns::{ROOM, SECTION, STUDENT, TIME};

const TIMETABLE: &str = "timetable.csv";
const ENROLMENTS: &str = "enrolments.csv";

const PLACE_COLUMNS: &[Column] = &[
    Column::required("section", SECTION),
    Column::required("time", TIME),
    Column::required("room", ROOM),
];

const SEATS: Schema = Schema {
    columns: &[&[Column::required("student", STUDENT), Column::required("section", SECTION)]],
    expects_others: true,
};

/// A result folder's timetable, and its enrolments if it has any.
fn read_tables(
    folder: &Path,
    places: &Schema,
    report: &mut Report,
) -> (Option<Table>, Option<Table>) {
    let places = Table::read(Input::on_disk(folder.join(TIMETABLE)), places, report);
    let enrolments = Some(folder.join(ENROLMENTS)).filter(|file| file.exists());
    (places, enrolments.and_then(|file| Table::read(Input::on_disk(file), &SEATS, report)))
}

/// Resolves the id in a cell, or reports it with the one that is `near`.
fn resolve<I>(
    (row, column): (Row, &'static str),
    report: &mut Report,
    find: impl FnOnce(&str) -> Option<I>,
    near: impl FnOnce(&str) -> Suggestion,
) -> Option<I> {
    if report.error_count() >= MAX_BAD_ROWS {
        return None;
    }
    row.required(column, report, |name| {
        find(name).ok_or_else(|| Cause::Unknown {
            kind: column,
            name: name.into(),
            near: near(name),
        })
    })
}
