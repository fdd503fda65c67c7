//! The files that the commands make from a term.

mod read;
mod summary;
mod tally;
pub(crate) mod write;

use aula_model::{Cause, Suggestion};

pub use read::{SavedTimetable, read_earlier_timetable, read_timetable};
pub(crate) use summary::SUMMARY;
pub use summary::{read_run, read_summary, summary_json};
pub use tally::{read_delta, write_tally};
pub use write::{NamedPlace, NamedTimetable, write_result};

const TIMETABLE: &str = "timetable.csv";
const ENROLMENTS: &str = "enrolments.csv";

fn unknown(kind: &'static str, name: &str, near: Suggestion) -> Cause {
    Cause::Unknown { kind, name: name.to_owned(), near }
}
