//! Looking into drafts and versions, and revising them.

mod automatic;
mod drafts;
mod edit;
pub(crate) mod inspect;
mod rollback;
mod subscribe;
mod what_if;

use aula_proto::names::{self, LATEST};

use super::client::Target;
use crate::exit::Outcome;

#[derive(Debug, clap::Subcommand)]
pub(crate) enum Command {
    /// List a term's drafts
    Drafts(Whole),
    /// Say what cannot work in a term on a server, and advise from its votes
    Diagnose(Whole),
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
pub(crate) struct Whole {
    #[command(flatten)]
    target: Target,
}

impl Command {
    pub(super) async fn run(self, json: bool) -> Outcome {
        match self {
            Self::Drafts(Whole { target }) => drafts::run(target, json).await,
            Self::Diagnose(Whole { target }) => inspect::diagnose(target, json).await,
            Self::Revise(args) => edit::run(args, json).await,
            Self::WhatIf(args) => what_if::run(*args, json).await,
            Self::AutoDraft(args) => automatic::run(args, json).await,
            Self::Rollback(args) => rollback::run(args, json).await,
            Self::Subscribe(args) => subscribe::run(args, json).await,
        }
    }
}

/// The name of what people call `published`, `v3`, `latest` or a draft's id.
pub(super) fn timetable_name(term: &str, short: &str) -> String {
    match short.strip_prefix('v').filter(|number| number.parse::<u64>().is_ok()) {
        Some(number) => names::VERSION.name([term, number]),
        None if short == "published" => names::VERSION.name([term, LATEST]),
        None => names::DRAFT.name([term, short]),
    }
}

/// What people call the draft or version with this name.
pub(super) fn short_name(name: &str) -> String {
    match names::VERSION.parse("name", name) {
        Ok([_, number]) => format!("v{number}"),
        Err(_) => name.rsplit('/').next().unwrap_or_default().to_owned(),
    }
}
