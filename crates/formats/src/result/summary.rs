//! `summary.json`.

use std::path::Path;

use aula_solver::{Report as SolveReport, Run, Summary};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::diagnostic::Report;
use crate::input::Input;
use crate::{Position, ReadError};

pub(crate) const SUMMARY: &str = "summary.json";

/// Raised only when a key changes its meaning or goes. New keys need no new version.
const FORMAT: u32 = 1;

#[derive(Serialize, Deserialize)]
struct Versioned<T> {
    format: u32,
    #[serde(flatten)]
    summary: T,
}

/// The text of `summary.json`, for the summary of a term or of an ITC-2019 problem.
pub fn summary_json(summary: &impl Serialize) -> String {
    let json = serde_json::to_string_pretty(&Versioned { format: FORMAT, summary });
    json.expect("a summary is a structure with text for keys") + "\n"
}

/// Reads all of the summary in a term's result folder.
pub fn read_report(folder: &Path) -> Result<SolveReport, ReadError> {
    read(folder)
}

/// Reads the part of it that has typed fields.
pub fn read_summary(folder: &Path) -> Result<Summary, ReadError> {
    read(folder)
}

/// Reads how a result folder was made, whether for a term or for an ITC-2019 problem.
pub fn read_run(folder: &Path) -> Result<Run, ReadError> {
    #[derive(Deserialize)]
    struct AnySummary {
        run: Run,
    }
    read(folder).map(|AnySummary { run }| run)
}

fn read<T: DeserializeOwned>(folder: &Path) -> Result<T, ReadError> {
    #[derive(Deserialize)]
    struct Version {
        format: u32,
    }
    let input = Input::on_disk(folder.join(SUMMARY));
    let file = input.location();
    let text = input.text(&mut Report::default())?;
    let damaged = |error: serde_json::Error| {
        let line = file.clone().at(Position::Line(error.line()));
        line.says(format!("{error}; use the file as `aula solve` wrote it"))
    };
    let Version { format } = serde_json::from_str(&text).map_err(damaged)?;
    if format > FORMAT {
        let message =
            format!("its format is {format}, and this release reads up to {FORMAT}; upgrade Aula");
        return Err(file.says(message).into());
    }
    Ok(serde_json::from_str::<Versioned<T>>(&text).map_err(damaged)?.summary)
}
