//! `aula backup` and `aula restore`.

use std::fs::Permissions;
use std::io::Write;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

use aula_aggregator::Recount;
use aula_formats::Output;
use aula_proto::batches;
use aula_proto::v1::window::State;
use aula_proto::v1::{History, RestoreTermRequest};
use futures_util::stream;
use serde_json::json;

use super::{damaged, download, read_backup};
use crate::exit::{Failure, Outcome, Status};
use crate::remote::client::{Server, Target};
use crate::show::{self, count};

#[derive(Debug, clap::Args)]
pub(crate) struct BackupArgs {
    #[command(flatten)]
    target: Target,
    /// The file to write
    #[arg(long, value_name = "FILE")]
    out: PathBuf,
    /// Replace the file that is there
    #[arg(long)]
    force: bool,
}

pub(super) async fn backup(BackupArgs { target, out, force }: BackupArgs, json: bool) -> Outcome {
    let (id, file) = (&target.id, out.display().to_string());
    let name = out.file_name().and_then(|name| name.to_str()).filter(|_| !out.is_dir());
    let name = name.ok_or_else(|| Failure::Input(format!("{file} is no file; give --out one")))?;
    if out.exists() && !force {
        let advice = "name another file, or replace it with --force";
        return Err(Failure::Input(format!("{file} exists; {advice}")));
    }
    let folder = out.parent().filter(|folder| !folder.as_os_str().is_empty());
    let mut output = Output::new(folder.unwrap_or(Path::new(".")))?;

    let history = download(&target.server.connect()?, id, false).await?;
    output.file(name, |writer| {
        // It holds every student's ballot.
        writer.get_ref().set_permissions(Permissions::from_mode(0o600))?;
        writer.write_all(&aula_archive::encode(&history))
    })?;
    output.commit()?;
    // A damaged term is worth saving too, but nobody should take that copy for a sound one.
    let position = Recount::new(&history, u64::MAX).map(|recount| recount.position());
    let position = position.map_err(|error| {
        Failure::System(format!("wrote {file}, but the term is damaged: {}", damaged(error)))
    })?;
    show::print(&json!({ "term": id, "file": file, "position": position }), json, || {
        vec![format!("Saved the term {id} to {file}, with {}.", count(position, "log record"))]
    })?;
    Ok(Status::Done)
}

#[derive(Debug, clap::Args)]
pub(crate) struct RestoreArgs {
    /// A file that `aula backup` wrote
    file: PathBuf,
    #[command(flatten)]
    server: Server,
}

pub(super) async fn restore(RestoreArgs { file, server }: RestoreArgs, json: bool) -> Outcome {
    let mut intake = server.connect()?.intake();
    let mut history = read_backup(&file)?;
    Recount::new(&history, u64::MAX).map_err(damaged)?;

    let (id, messages) = (history.term_id.clone(), std::mem::take(&mut history.messages));
    let rest =
        batches(messages, usize::MAX).map(|messages| History { messages, ..Default::default() });
    let parts = [history].into_iter().chain(rest);
    let parts = parts.map(|part| RestoreTermRequest { history: Some(part), complete: false });
    let parts = parts.chain([RestoreTermRequest { history: None, complete: true }]);
    let term = intake.restore_term(stream::iter(parts)).await?.into_inner();

    let is_open = term.window.unwrap_or_default().state() == State::Open;
    show::print(&json!({ "term": id, "window_open": is_open }), json, || {
        let window = if is_open { "open" } else { "not open" };
        vec![format!("Restored the term {id}. Its voting window is {window}.")]
    })?;
    Ok(Status::Done)
}
