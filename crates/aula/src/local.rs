//! The commands that work on files.

use crate::cli::{SolveArgs, TallyArgs};
use crate::exit::Outcome;

#[derive(Debug, clap::Subcommand)]
pub(crate) enum Command {}

impl Command {
    pub(crate) fn run(self, _json: bool) -> Outcome {
        match self {}
    }
}

pub(crate) fn tally(_: &TallyArgs, _json: bool) -> Outcome {
    todo!()
}

pub(crate) fn solve(_: &SolveArgs, _json: bool) -> Outcome {
    todo!()
}
