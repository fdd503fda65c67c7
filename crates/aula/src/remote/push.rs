//! `aula push`.

use std::path::PathBuf;

use aula_proto::names;
use aula_push::{Error, Options, Push, Report, RollChange};
use indicatif::{ProgressBar, ProgressFinish};

use super::client::Server;
use crate::exit::{Failure, Outcome, Status};
use crate::show::{self, count, number};

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    /// A term folder
    term: PathBuf,
    #[command(flatten)]
    server: Server,
    /// Remove the ballots of all students who are not in the files, even those cast directly
    #[arg(long)]
    prune: bool,
    #[command(flatten)]
    roll: RollArgs,
}

#[derive(Debug, clap::Args)]
struct RollArgs {
    /// Let only the students in this table's `student` column vote [default: keep the term's roll]
    #[arg(long, value_name = "FILE")]
    roll: Option<PathBuf>,
    /// Drop the term's roll, so that any student may vote
    #[arg(long, conflicts_with = "roll")]
    no_roll: bool,
}

pub(super) async fn run(args: Args, json: bool) -> Outcome {
    let intake = args.server.connect()?.intake();
    let files = aula_formats::read_term(&args.term)?;
    show::warnings(&files.warnings);
    let options =
        Options::default().replace(true).open(true).prune(args.prune).roll(args.roll.read()?);
    let push = Push::check(intake, &files, options).await?;

    let bar = ProgressBar::new(push.ballots() as u64).with_finish(ProgressFinish::AndClear);
    let report = push.send(move |ballots| bar.inc(ballots as u64)).await?;
    show::print(&report, json, || lines(&report))?;
    Ok(Status::Done)
}

impl RollArgs {
    fn read(&self) -> Result<RollChange, Failure> {
        let Some(file) = &self.roll else {
            return Ok(if self.no_roll { RollChange::Drop } else { RollChange::Keep });
        };
        let check = |id: &str| names::check_id("student", id).map_err(|fault| fault.description);
        let (students, warnings) = aula_formats::read_roll(file, check)?;
        show::warnings(&warnings);
        Ok(RollChange::Set(students))
    }
}

fn lines(report: &Report) -> Vec<String> {
    let Report { term, imported, unchanged, pruned, kept, superseded, .. } = report;
    let mut lines = vec![
        match (report.created, report.changed) {
            (true, _) => format!("Created the term {term}, with its window open."),
            (false, true) => format!("Updated the term {term}."),
            (false, false) => format!("The term {term} is unchanged."),
        },
        format!(
            "Imported {}; {} unchanged, {} pruned.",
            count(*imported, "ballot"),
            number(*unchanged),
            number(*pruned),
        ),
    ];
    if report.roll_changed {
        let who = if report.has_roll { "Only the students on the roll" } else { "Any student" };
        lines.push(format!("{who} may now vote."));
    }
    lines.extend(show::list("Kept what these students cast directly", kept.iter()));
    lines.extend(show::list("Kept a newer ballot for these students", superseded.iter()));
    lines
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        match error {
            Error::Call(status) => status.into(),
            Error::Unreadable(faults) => faults.into(),
            Error::Refused(failure) => failure.into(),
            Error::Unconfirmed => Self::System(error.to_string()),
            Error::WindowNotOpen { .. } => Self::Input(format!(
                "{error}; open it with `aula window`, or push the term without its ballots"
            )),
            Error::Exists(_) | Error::Ballot(_) => Self::Input(error.to_string()),
        }
    }
}
