//! `aula push`.

mod plan;
mod roll;

use std::path::PathBuf;

use aula_formats::TermFiles;
use aula_proto::v1::import_result::Result as Verdict;
use aula_proto::v1::receipt::Outcome as Fate;
use aula_proto::v1::window::State;
use aula_proto::v1::{
    Choice, GetTermRequest, ImportBallotsRequest, ImportResult, ImportTermRequest, ImportedBallot,
    OpenWindowRequest, Term,
};
use aula_proto::{MAX_BATCH_BALLOTS, Parts, batches, names, time};
use aula_runtime::client::Intake;
use futures_util::stream;
use indicatif::{ProgressBar, ProgressFinish};
use serde::Serialize;

use super::client::{Server, optional};
use crate::exit::{Failure, Outcome, Status};
use crate::show::{self, count, number};
use plan::Plan;
use roll::{RollArgs, RollChange};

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

/// What a push did.
#[derive(Debug, Default, Serialize)]
struct Report {
    term: String,
    created: bool,
    /// Whether the settings or the catalogue changed.
    changed: bool,
    /// Whether only those on a roll may vote.
    has_roll: bool,
    roll_changed: bool,
    imported: usize,
    unchanged: usize,
    pruned: usize,
    /// Students in the files whose own ballot or withdrawal stands.
    kept: Vec<String>,
    /// Students for whom something newer than this push stands.
    superseded: Vec<String>,
}

pub(super) async fn run(args: Args, json: bool) -> Outcome {
    let mut intake = args.server.connect()?.intake();
    let files = aula_formats::read_term(&args.term)?;
    show::warnings(&files.warnings);
    let id = &files.term.settings().id;
    let name = names::TERM.name([id]);

    let (mut plan, roll) = (Plan::new(&files)?, args.roll.read()?);
    let found = optional(intake.get_term(GetTermRequest { name: name.clone() }).await)?;
    if let Some(term) = &found {
        plan.compare(&mut intake, &name, args.prune).await?;
        if plan.changes() > 0 && term.window.unwrap_or_default().state() != State::Open {
            return Err(Failure::Input(format!(
                "this would change {}, and the voting window of `{id}` is not open; open it with \
                 `aula window`, or push the term without its ballots",
                count(plan.changes(), "ballot"),
            )));
        }
    }
    // The server would refuse only their ballots, and take the rest.
    let students = plan.imports.keys().copied();
    let strangers = roll.strangers(&mut intake, found.as_ref(), students).await?;
    if let Some(first) = strangers.first() {
        return Err(Failure::Input(format!(
            "{}: `{first}` is not on the term's roll, which lacks {} in all; add them to it, or \
             remove their ballots",
            files.locate_ballot(first, 0, "student"),
            count(strangers.len(), "student"),
        )));
    }

    // A new term's window stays shut until its roll is in place.
    let opens_at_once = !matches!(roll, RollChange::Set(_));
    let parts = stream::iter(term_parts(&files, opens_at_once));
    let saved = intake.import_term(parts).await?.into_inner();
    let before = saved.term.unwrap_or_default();
    let term = roll.apply(&mut intake, before.clone()).await?;
    if saved.created && !opens_at_once {
        intake.open_window(OpenWindowRequest { name: name.clone(), ..Default::default() }).await?;
    }
    let mut report = Report {
        term: id.clone(),
        created: saved.created,
        changed: saved.changed,
        has_roll: term.has_roll,
        roll_changed: term.etag != before.etag,
        unchanged: plan.unchanged,
        kept: std::mem::take(&mut plan.kept),
        ..Report::default()
    };
    send_ballots(intake, &name, &plan, &mut report).await?;
    show::print(&report, json, || report.lines())?;
    Ok(Status::Done)
}

fn term_parts(
    files: &TermFiles,
    open_window: bool,
) -> impl Iterator<Item = ImportTermRequest> + use<> {
    let settings = files.term.settings();
    let name = names::TERM.name([&settings.id]);
    let whole = ImportTermRequest {
        term: Some(Term { name, settings: Some(settings.into()), ..Term::default() }),
        catalogue: Some(files.term.catalogue().clone().into()),
        open_window,
        complete: false,
    };
    whole.split().chain([ImportTermRequest { complete: true, ..Default::default() }])
}

async fn send_ballots(
    mut intake: Intake,
    parent: &str,
    plan: &Plan<'_>,
    report: &mut Report,
) -> Result<(), Failure> {
    let imports = plan.imports.iter().map(|(&student, rows)| ImportedBallot {
        student: student.to_owned(),
        choices: rows.iter().copied().map(Choice::from).collect(),
        remove: false,
    });
    let removals = plan.removals.iter().map(|student| ImportedBallot {
        student: student.clone(),
        choices: Vec::new(),
        remove: true,
    });
    // A batch is built only when the server is ready for it.
    let (sender, mut receiver) = tokio::sync::mpsc::channel(1);
    let send = async move {
        for ballots in batches(imports.chain(removals), MAX_BATCH_BALLOTS) {
            let (parent, cast_time) = (parent.to_owned(), Some(time::from_nanos(plan.cast_nanos)));
            if sender.send(ImportBallotsRequest { parent, cast_time, ballots }).await.is_err() {
                break;
            }
        }
        Ok(())
    };
    let receive = async {
        let bar = ProgressBar::new(plan.changes() as u64).with_finish(ProgressFinish::AndClear);
        let requests = stream::poll_fn(move |context| receiver.poll_recv(context));
        let mut responses = intake.import_ballots(requests).await?.into_inner();
        while let Some(response) = responses.message().await? {
            bar.inc(response.results.len() as u64);
            response.results.into_iter().try_for_each(|result| report.add(plan, result))?;
        }
        Ok(())
    };
    tokio::try_join!(send, receive).map(drop)
}

impl Report {
    fn add(&mut self, plan: &Plan, result: ImportResult) -> Result<(), Failure> {
        let ImportResult { student, result } = result;
        let fate = match result {
            Some(Verdict::Failure(mut failure)) => {
                failure.message = format!("the ballot of `{student}`: {}", failure.message);
                return Err(failure.into());
            }
            Some(Verdict::Receipt(receipt)) => receipt.outcome(),
            None => Fate::Unspecified,
        };
        match fate {
            Fate::Counted if plan.imports.contains_key(student.as_str()) => self.imported += 1,
            Fate::Counted => self.pruned += 1,
            Fate::KeptDirect => self.kept.push(student),
            Fate::Superseded => self.superseded.push(student),
            Fate::Recorded | Fate::Unspecified => {
                let cause = "no aggregator said which ballots stand; check it, and push again";
                return Err(Failure::System(cause.to_owned()));
            }
        }
        Ok(())
    }

    fn lines(&self) -> Vec<String> {
        let Self { term, imported, unchanged, pruned, kept, superseded, .. } = self;
        let mut lines = vec![
            match (self.created, self.changed) {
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
        if self.roll_changed {
            let who = if self.has_roll { "Only the students on the roll" } else { "Any student" };
            lines.push(format!("{who} may now vote."));
        }
        lines.extend(show::list("Kept what these students cast directly", kept.iter()));
        lines.extend(show::list("Kept a newer ballot for these students", superseded.iter()));
        lines
    }
}
