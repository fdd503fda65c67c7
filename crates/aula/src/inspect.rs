//! The commands that look into a finished timetable.

use crate::exit::Outcome;

#[derive(Debug, clap::Subcommand)]
pub(crate) enum Command {}

impl Command {
    pub(crate) fn run(self, _json: bool) -> Outcome {
        match self {}
    }
}
