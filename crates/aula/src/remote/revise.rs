//! Looking into drafts and versions, and revising them.

use crate::exit::Outcome;

#[derive(Debug, clap::Subcommand)]
pub(crate) enum Command {}

impl Command {
    pub(super) async fn run(self, _json: bool) -> Outcome {
        match self {}
    }
}
