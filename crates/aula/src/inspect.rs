//! The commands that look into a finished timetable.

mod diff;
mod explain;
mod export;

use std::path::PathBuf;

use aula_explain::UnknownName;
use aula_explain::wording::count;
use aula_model::{TalliedTerm, Timetable};

pub(crate) use export::Only;

use crate::exit::{Failure, Outcome};
use crate::local::{read_tallied, read_timetable};
use crate::remote::Served;
use crate::show;

#[derive(Debug, clap::Subcommand)]
pub(crate) enum Command {
    /// Say why a section is where it is, or price a move
    Explain(explain::Args),
    /// Show what moved between two timetables, and who is affected
    Diff(diff::Args),
    /// Write a timetable as a calendar, a workbook, CSV or JSON
    Export(export::Args),
}

impl Command {
    pub(crate) fn run(self, json: bool) -> Outcome {
        match self {
            Self::Explain(args) => explain::run(&args, json),
            Self::Diff(args) => diff::run(&args, json),
            Self::Export(args) => export::run(args, json),
        }
    }
}

/// A term, and a timetable for it.
#[derive(Debug, clap::Args)]
struct Solved {
    /// A term folder or workbook, or with --server a term's id
    term: PathBuf,
    /// A folder that `aula solve` wrote for it, or with --server a draft's id, latest, published,
    /// or a version such as v3
    dir: PathBuf,
    /// Ask this server, with the token in AULA_TOKEN
    #[arg(long, value_name = "URL")]
    server: Option<String>,
}

impl Solved {
    fn served(&self) -> Option<Served> {
        self.server.as_ref().map(|server| Served::new(&self.term, server))
    }

    fn read(&self) -> Result<(TalliedTerm, Timetable), Failure> {
        let tallied = read_tallied(&self.term)?;
        let timetable = read_timetable(&tallied, &self.dir)?;
        if let broken @ 1.. = aula_model::violations(&tallied, &timetable).len() {
            let broken = count(broken, "hard constraint");
            show::warnings(&[format!("the timetable breaks {broken}, which `aula check` lists")]);
        }
        Ok((tallied, timetable))
    }
}

impl From<UnknownName> for Failure {
    fn from(error: UnknownName) -> Self {
        Self::Input(error.to_string())
    }
}
