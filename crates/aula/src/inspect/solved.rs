//! The arguments that name a term and a timetable for it.

use std::path::PathBuf;

use aula_explain::UnknownName;
use aula_explain::wording::count;
use aula_model::{TalliedTerm, Timetable};

use crate::exit::Failure;
use crate::files::{read_tallied, read_timetable};
use crate::remote::Served;
use crate::show;

/// A term, and a timetable for it.
#[derive(Debug, clap::Args)]
pub(super) struct Solved {
    /// A term folder or workbook, or with --server a term's id
    term: PathBuf,
    /// A folder that `aula solve` wrote for it, or with --server a draft's id, latest, published,
    /// or a version such as v3
    pub dir: PathBuf,
    /// Ask this server, with the token in AULA_TOKEN
    #[arg(long, value_name = "URL")]
    server: Option<String>,
}

impl Solved {
    pub(super) fn served(&self) -> Option<Served> {
        self.server.as_ref().map(|server| Served::new(&self.term, server))
    }

    pub(super) fn read(&self) -> Result<(TalliedTerm, Timetable), Failure> {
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
