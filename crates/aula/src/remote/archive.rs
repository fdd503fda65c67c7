//! The commands on a term's whole history.

mod audit;
mod backup;
mod history;
mod pull;
mod source;

use aula_proto::names;
use aula_proto::v1::DeleteTermRequest;
use serde_json::json;

use super::client::Target;
use crate::exit::{Outcome, Status};
use crate::show;

#[derive(Debug, clap::Subcommand)]
pub(crate) enum Command {
    /// Save a server's term, with its whole history, in one file
    Backup(backup::BackupArgs),
    /// Put a backup's term on a server
    Restore(backup::RestoreArgs),
    /// Recount a backup, and make its published timetables again
    Audit(audit::Args),
    /// List who changed what in a term, and when
    History(history::Args),
    /// Write a server's term as a term folder
    Pull(pull::Args),
    /// Erase a server's term, with its ballots, drafts and versions
    Delete(DeleteArgs),
}

impl Command {
    pub(super) async fn run(self, json: bool) -> Outcome {
        match self {
            Self::Backup(args) => backup::backup(args, json).await,
            Self::Restore(args) => backup::restore(args, json).await,
            Self::Audit(args) => audit::run(args, json).await,
            Self::History(args) => history::run(args, json).await,
            Self::Pull(args) => pull::run(args, json).await,
            Self::Delete(args) => delete(args, json).await,
        }
    }
}

#[derive(Debug, clap::Args)]
pub(crate) struct DeleteArgs {
    #[command(flatten)]
    target: Target,
    /// Confirm it: only a backup can bring the term back
    #[arg(long, required = true)]
    yes: bool,
}

async fn delete(DeleteArgs { target, .. }: DeleteArgs, json: bool) -> Outcome {
    let (id, mut intake) = (&target.id, target.server.connect()?.intake());
    let request = DeleteTermRequest { name: names::TERM.name([id]), etag: String::new() };
    intake.delete_term(request).await?;
    show::print(&json!({ "term": id }), json, || vec![format!("Erased the term {id}.")])?;
    Ok(Status::Done)
}
