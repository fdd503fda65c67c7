//! The commands that look into a finished timetable.

mod diff;
mod explain;
mod export;
mod solved;

use crate::exit::Outcome;

#[derive(Debug, clap::Subcommand)]
pub(crate) enum Command {
    /// Say why a section is where it is, price a move, or explain a student's week
    Explain(explain::Args),
    /// Show what moved between two timetables, and who is affected
    Diff(diff::Args),
    /// Write a timetable as a calendar, a workbook, CSV or JSON
    Export(export::Args),
}

impl Command {
    pub(crate) fn run(self, json: bool) -> Outcome {
        match self {
            Self::Explain(args) => explain::run(&args, json),
            Self::Diff(args) => diff::run(&args, json),
            Self::Export(args) => export::run(args, json),
        }
    }
}
