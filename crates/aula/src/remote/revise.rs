//! Looking into drafts and versions, and revising them.

mod automatic;
mod drafts;
mod edit;
pub(crate) mod inspect;
mod rollback;
mod subscribe;
mod what_if;

use super::client::Target;
use crate::exit::Outcome;

#[derive(Debug, clap::Subcommand)]
pub(crate) enum Command {
    /// List a term's drafts
    Drafts(TermArgs),
    /// Say what cannot work in a term on a server, and advise from its votes
    Diagnose(TermArgs),
    /// Move, pin or unpin sections by hand, into a new draft
    Revise(edit::Args),
    /// Solve a term on a server as if it were changed, and leave it as it is
    WhatIf(Box<what_if::Args>),
    /// Show or set when a term gets a new draft unasked
    AutoDraft(automatic::Args),
    /// Publish an earlier version's timetable again, as the next version
    Rollback(rollback::Args),
    /// Give or revoke the URL of a calendar that follows the newest version
    Subscribe(subscribe::Args),
}

#[derive(Debug, clap::Args)]
pub(crate) struct TermArgs {
    #[command(flatten)]
    target: Target,
}

impl Command {
    pub(super) async fn run(self, json: bool) -> Outcome {
        match self {
            Self::Drafts(TermArgs { target }) => drafts::run(target, json).await,
            Self::Diagnose(TermArgs { target }) => inspect::diagnose(target, json).await,
            Self::Revise(args) => edit::run(args, json).await,
            Self::WhatIf(args) => what_if::run(*args, json).await,
            Self::AutoDraft(args) => automatic::run(args, json).await,
            Self::Rollback(args) => rollback::run(args, json).await,
            Self::Subscribe(args) => subscribe::run(args, json).await,
        }
    }
}
