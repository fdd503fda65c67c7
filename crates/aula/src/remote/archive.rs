//! Backing a term up, restoring it and auditing it.

use crate::exit::Outcome;

#[derive(Debug, clap::Subcommand)]
pub(crate) enum Command {}

impl Command {
    pub(super) async fn run(self, _json: bool) -> Outcome {
        match self {}
    }
}
