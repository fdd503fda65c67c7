//! The commands that work on files.

mod check;
mod create;
mod solve;
mod terminal;

use std::path::{Path, PathBuf};

use aula_export::Comparison;
use aula_formats::{NamedTimetable, Output, SavedTimetable, TermFiles};
use aula_model::{TalliedTerm, Timetable};
use aula_solver::{Solution, Summary};

pub(crate) use create::Overwrite;
pub(crate) use solve::solve;

use crate::cli::TallyArgs;
use crate::exit::{Failure, Outcome};
use crate::show;

#[derive(Debug, clap::Subcommand)]
pub(crate) enum Command {
    /// Validate a term, and score any timetable for it
    Check(check::Args),
    /// Write a starter term, as a folder or a workbook
    Init(create::InitArgs),
    /// Make a term from an enrolment system's export of a schedule
    Import(create::ImportArgs),
    /// Write a simulated term, drawn from a seed
    Generate(create::GenerateArgs),
}

impl Command {
    pub(crate) fn run(self, json: bool) -> Outcome {
        match self {
            Self::Check(args) => check::run(&args, json),
            Self::Init(args) => create::init(&args, json),
            Self::Import(args) => create::import(&args, json),
            Self::Generate(args) => create::generate(&args, json),
        }
    }
}

pub(crate) fn tally(args: &TallyArgs, json: bool) -> Outcome {
    let out = out_folder(&args.out)?;
    let TalliedTerm { term, delta, theta, requests, .. } = read_tallied(&args.source.term)?;
    let (courses, times) = (&term.course_names, &term.time_names);
    let cells =
        || delta.cells().map(|(course, time, votes)| (&courses[course], &times[time], votes));
    let pairs = || theta.pairs().map(|(a, b, students)| (&courses[a], &courses[b], students));
    aula_formats::write_tally(Output::new(out)?, cells(), pairs())?;
    show::tally(requests.students().len() as u64, cells(), pairs(), Some(out), json)
}

/// Reads a term, shows its warnings, and counts its ballots.
pub(crate) fn read_tallied(path: &Path) -> Result<TalliedTerm, Failure> {
    let TermFiles { term, ballots, warnings, .. } = aula_formats::read_term(path)?;
    show::warnings(&warnings);
    Ok(aula_tally::count(term, &ballots))
}

/// Reads a timetable for the term and shows its warnings. If it has no enrolments, seats the students.
pub(crate) fn read_timetable(tallied: &TalliedTerm, folder: &Path) -> Result<Timetable, Failure> {
    let SavedTimetable { places, seats, warnings, .. } =
        aula_formats::read_timetable(folder, tallied)?;
    show::warnings(&warnings);
    if seats.is_none() && tallied.requests.students().len() > 0 {
        show::warnings(&["there is no enrolments.csv, so Aula seated the students"]);
    }
    let seats = seats.unwrap_or_else(|| aula_matching::seat(tallied, &places));
    Ok(Timetable { places, seats })
}

/// Writes a solve's files and its report, all or none.
pub(crate) fn write_solution(
    out: &Path,
    tallied: &TalliedTerm,
    solution: &Solution,
) -> Result<(), Failure> {
    let Solution { timetable, summary } = solution;
    let Summary { figures, matching, run, .. } = summary;
    let comparison = Comparison { name: &run.mode.to_string(), figures, matching };
    let mut output = Output::new(out)?;
    output.text("report.html", &aula_export::report(tallied, timetable, &comparison))?;
    let named = NamedTimetable::new(tallied, timetable);
    Ok(aula_formats::write_result(output, tallied.term.catalogue(), named, summary)?)
}

/// The folder of `--out`, once it is known that it can be written to.
fn out_folder(out: &Option<PathBuf>) -> Result<&Path, Failure> {
    let out = out.as_deref().ok_or_else(|| Failure::Input("give a folder with --out".into()))?;
    Output::new(out)?;
    Ok(out)
}

/// Whether a path names an ITC-2019 file, and not a term.
fn is_itc(path: &Path) -> bool {
    !path.is_dir()
        && path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("xml"))
}
