//! The commands that work on files.

mod check;
mod create;
mod solve;
mod terminal;

use aula_formats::Output;
use aula_model::TalliedTerm;
use aula_tally::BusyTally;

pub(crate) use create::Overwrite;
pub(crate) use solve::solve;

use crate::args::TallyArgs;
use crate::exit::Outcome;
use crate::files::{out_folder, read_tallied};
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

    let mut hours = BusyTally::new(&term);
    requests.students().for_each(|student| hours.add(&term, requests.ballot(student), 1));
    let busy = term.courses.indices().flat_map(|id| {
        hours.of(id).into_iter().map(move |(time, at)| show::Busy {
            course: &courses[id],
            time: &times[time],
            firm: at.firm,
            soft: at.soft,
        })
    });
    let ballots = requests.students().len() as u64;
    show::tally(ballots, cells(), pairs(), busy.collect(), Some(out), json)
}
