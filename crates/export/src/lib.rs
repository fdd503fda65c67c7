//! Aula's timetables as calendars, workbooks and reports.
//!
//! An [`Extract`] picks sections from a timetable by name, so a published version needs no
//! catalogue, and gives them in each format. [`scored_report`] is one page about a whole solve.
//! Everything is returned as bytes, and equal input gives equal bytes.

mod calendar;
mod dates;
mod extract;
mod grid;
mod report;
mod table;
mod workbook;

pub use calendar::Edition;
pub use extract::{Extract, Format, Subject};
pub use report::{Comparison, report, scored_report};

#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ExportError {
    #[error("the term's dates and time zone make no calendar: {0}")]
    Calendar(#[from] jiff::Error),
    #[error("the timetable does not fit a workbook: {0}")]
    Workbook(Box<dyn std::error::Error + Send + Sync>),
}
