//! Getting a term's history from a server or from a backup file.

use std::io::ErrorKind;
use std::path::Path;

use aula_proto::names;
use aula_proto::v1::{ExportHistoryRequest, History};
use aula_runtime::client::Connection;

use crate::exit::Failure;

pub(super) async fn download(
    server: &Connection,
    id: &str,
    log_only: bool,
) -> Result<History, Failure> {
    let request = ExportHistoryRequest { name: names::TERM.name([id]), log_only };
    let mut parts = server.intake().export_history(request).await?.into_inner();
    let mut history = parts.message().await?.unwrap_or_default();
    while let Some(part) = parts.message().await? {
        history.messages.extend(part.messages);
    }
    Ok(history)
}

pub(super) fn read_backup(file: &Path) -> Result<History, Failure> {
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
pub(super) fn damaged(error: aula_log::Error) -> Failure {
    Failure::System(error.to_string().replace(char::is_control, " "))
}
