//! `aula backup` and `aula restore`.

use std::fs::Permissions;
use std::io::Write;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

use aula_aggregator::Recount;
use aula_formats::Output;
use aula_ids::digest;
use aula_proto::v1::window::State;
use aula_proto::v1::{History, ListTermsRequest, RestoreTermRequest};
use aula_proto::{Violations, batches, names};
use aula_runtime::client::Connection;
use futures_util::stream;
use serde::Serialize;
use serde_json::json;

use super::source::{damaged, download, read_backup};
use crate::exit::{Failure, Outcome, Status};
use crate::remote::client::Server;
use crate::show::{self, count};

/// Leaves room in a file's name, of 255 bytes, for a hash and the extension.
const MAX_NAME_CHARS: usize = 100;

#[derive(Debug, clap::Args)]
pub(crate) struct BackupArgs {
    /// The term's id
    #[arg(value_name = "TERM_ID", required_unless_present = "all")]
    id: Option<String>,
    /// Save every term, each to a file named after it
    #[arg(long, conflicts_with = "id")]
    all: bool,
    #[command(flatten)]
    server: Server,
    /// The file to write, or with --all the folder
    #[arg(long, value_name = "PATH")]
    out: PathBuf,
    /// Replace the file that is there
    #[arg(long)]
    force: bool,
}

#[derive(Serialize)]
struct Saved {
    term: String,
    file: String,
    position: u64,
}

impl Saved {
    fn line(&self) -> String {
        let Self { term, file, position } = self;
        format!("Saved the term {term} to {file}, with {}.", count(*position, "log record"))
    }
}

pub(super) async fn backup(
    BackupArgs { id, server, out, force, .. }: BackupArgs,
    json: bool,
) -> Outcome {
    let server = server.connect()?;
    if let Some(id) = id {
        let saved = save(&server, id, &out, force).await?;
        return show::print(&saved, json, || vec![saved.line()]).map(|()| Status::Done);
    }
    // One damaged term must not cost the others their backups.
    let (mut saved, mut failures) = (Vec::new(), Vec::new());
    for id in term_ids(&server).await? {
        match save(&server, id.clone(), &out.join(file_name(&id)), force).await {
            Ok(term) => saved.push(term),
            Err(failure) => failures.push(format!("{id}: {failure}")),
        }
    }
    show::print(&saved, json, || {
        let total = format!("Saved {}.", count(saved.len(), "term"));
        saved.iter().map(Saved::line).chain([total]).collect()
    })?;
    if failures.is_empty() { Ok(Status::Done) } else { Err(Failure::System(failures.join("\n"))) }
}

async fn term_ids(server: &Connection) -> Result<Vec<String>, Failure> {
    let (mut ids, mut request) = (Vec::new(), ListTermsRequest::default());
    loop {
        let page = server.intake().list_terms(request.clone()).await?.into_inner();
        for term in page.terms {
            ids.extend(names::TERM.parse("name", &term.name).map_err(Violations::from)?);
        }
        if page.next_page_token.is_empty() {
            return Ok(ids);
        }
        request.page_token = page.next_page_token;
    }
}

/// An id that is not a plain name on every file system gives one that no other id does.
fn file_name(id: &str) -> String {
    let plain = |c| if matches!(c, 'a'..='z' | '0'..='9' | '-') { c } else { '_' };
    let name: String = id.chars().map(plain).take(MAX_NAME_CHARS).collect();
    if name == id { format!("{name}.aula") } else { format!("{name}.{}.aula", digest(id)) }
}

async fn save(server: &Connection, id: String, out: &Path, force: bool) -> Result<Saved, Failure> {
    let file = out.display().to_string();
    let name = out.file_name().and_then(|name| name.to_str()).filter(|_| !out.is_dir());
    let name = name.ok_or_else(|| Failure::Input(format!("{file} is no file; give --out one")))?;
    if out.exists() && !force {
        let advice = "name another file, or replace it with --force";
        return Err(Failure::Input(format!("{file} exists; {advice}")));
    }
    let folder = out.parent().filter(|folder| !folder.as_os_str().is_empty());
    let mut output = Output::new(folder.unwrap_or(Path::new(".")))?;

    let history = download(server, &id, false).await?;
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
    Ok(Saved { term: id, file, position })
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

#[cfg(test)]
mod tests {
    use itertools::Itertools;

    use super::*;

    #[test]
    fn each_term_has_a_file_of_its_own_inside_the_folder() {
        assert_eq!(file_name("autumn-2027"), "autumn-2027.aula");
        let long = ["é".repeat(128), "a".repeat(255), "a".repeat(256)];
        let ids = ["a_b", "a/b", "a b", "A_B", "..", "../a"].into_iter();
        let names = ids.chain(long.iter().map(String::as_str)).map(file_name).collect_vec();
        assert!(names.iter().map(|name| name.to_lowercase()).all_unique());
        assert!(
            names
                .iter()
                .all(|name| name.len() < 256 && !name.contains('/') && !name.starts_with('.'))
        );
    }
}
