//! `aula export`.

use std::io::Write;
use std::path::{Path, PathBuf};

use aula_explain::Listing;
use aula_explain::wording::count;
use aula_export::{Edition, ExportError, Extract, Format};
use aula_formats::Output;
use jiff::Timestamp;
use serde_json::json;

use super::solved::Solved;
use crate::args::Only;
use crate::exit::{Failure, Outcome, Status};
use crate::show;

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    solved: Solved,
    /// The file to write, whose ending gives its format: .ics, .xlsx, .csv or .json
    #[arg(long, value_name = "FILE", value_parser = Target::parse)]
    out: Target,
    /// Raise it for each new timetable, so that calendars replace the events that they have
    #[arg(long, value_name = "N", default_value_t = 1, conflicts_with = "server", value_parser = clap::value_parser!(u32).range(..=i64::from(i32::MAX)))]
    revision: u32,
    #[command(flatten, next_help_heading = "Only the sections of one")]
    only: Only,
}

#[derive(Debug, Clone)]
struct Target {
    folder: PathBuf,
    name: String,
    format: Format,
}

pub(super) fn run(Args { solved, out, revision, only }: Args, json: bool) -> Outcome {
    let mut output = Output::new(&out.folder)?;
    let (bytes, sections) = if let Some(served) = solved.served() {
        served.export(&solved.dir, out.format, only.subject())?
    } else {
        let (tallied, timetable) = solved.read()?;
        let (term, listing) = (&tallied.term, Listing::new(&tallied, &timetable));
        let subject = only.subject().map(|subject| subject.known(term, &listing)).transpose()?;
        let extract = Extract::new(term.settings(), &listing, subject.as_ref());
        let edition = Edition { version: revision, published: Timestamp::now() };
        (extract.file(out.format, edition)?, extract.len())
    };
    output.file(&out.name, |file| file.write_all(&bytes))?;
    output.commit()?;

    let file = out.folder.join(&out.name);
    show::print(&json!({ "file": file, "sections": sections }), json, || {
        vec![format!("Wrote {} to {}.", count(sections, "section"), file.display())]
    })?;
    Ok(Status::Done)
}

impl Target {
    fn parse(text: &str) -> Result<Self, &'static str> {
        let path = Path::new(text);
        let read = || {
            let format = match path.extension()?.to_ascii_lowercase().to_str()? {
                "ics" => Format::Ics,
                "xlsx" => Format::Xlsx,
                "csv" => Format::Csv,
                "json" => Format::Json,
                _ => return None,
            };
            Some(Self {
                folder: path.parent()?.into(),
                name: path.file_name()?.to_str()?.into(),
                format,
            })
        };
        read().ok_or("give a file that ends in .ics, .xlsx, .csv or .json")
    }
}

impl From<ExportError> for Failure {
    fn from(error: ExportError) -> Self {
        Self::Input(error.to_string())
    }
}
