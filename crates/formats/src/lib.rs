//! Aula's files: terms in, timetables out.
//!
//! Every table is read through the same layers. An `input` is decoded and split into a `sheet` of
//! clean cells, a `table` finds its header and columns, and `notation` reads what people type in a
//! cell. Readers go on past an error, and return all of them as [`Diagnostic`]s. Writers go through
//! an [`Output`], which shows its files whole or not at all.

mod diagnostic;
mod entries;
pub mod import;
mod input;
pub mod itc;
mod limits;
mod notation;
mod output;
mod result;
mod roll;
mod sheet;
mod table;
mod term;
mod workbook;

pub use diagnostic::{Diagnostic, Location, Position, ReadError};
pub use output::{Output, WriteError};
pub use result::{
    NamedTimetable, SavedTimetable, TIMETABLE_COLUMNS, read_delta, read_listing, read_report,
    read_run, read_summary, read_timetable, summary_json, write_result, write_solved, write_tally,
};
pub use roll::read_roll;
pub use sheet::cell::escape as escape_cell;
pub use term::{
    TermFiles, holds_term, read_term, read_uploaded_term, write_starter, write_tables, write_term,
};
