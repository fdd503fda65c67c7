//! The commands on a term's whole history.

mod audit;
mod backup;
mod history;
mod pull;

use std::io::ErrorKind;
use std::path::Path;

use aula_proto::names;
use aula_proto::v1::{DeleteTermRequest, ExportHistoryRequest, History};
use aula_runtime::client::Connection;
use serde_json::json;

use super::client::Target;
use crate::exit::{Failure, Outcome, Status};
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

async fn download(server: &Connection, id: &str, log_only: bool) -> Result<History, Failure> {
    let request = ExportHistoryRequest { name: names::TERM.name([id]), log_only };
    let mut parts = server.intake().export_history(request).await?.into_inner();
    let mut history = parts.message().await?.unwrap_or_default();
    while let Some(part) = parts.message().await? {
        history.messages.extend(part.messages);
    }
    Ok(history)
}

fn read_backup(file: &Path) -> Result<History, Failure> {
    let bytes = std::fs::read(file).map_err(|error| {
        let message = format!("cannot read {}: {error}", file.display());
        match error.kind() {
            ErrorKind::NotFound | ErrorKind::IsADirectory => Failure::Input(message),
            _ => Failure::System(message),
        }
    })?;
    let history = aula_archive::decode(&bytes);
    history.map_err(|error| Failure::Input(format!("{}: {error}", file.display())))
}

/// A record of a history that cannot be read.
fn damaged(error: aula_log::Error) -> Failure {
    Failure::System(error.to_string().replace(char::is_control, " "))
}
