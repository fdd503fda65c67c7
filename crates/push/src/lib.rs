//! Sends a term's files to a server, for `aula push` and the upload page alike.
//!
//! [`Push::check`] only reads, and finds all that the server would refuse. [`Push::send`] then writes
//! the catalogue, the roll and the ballots. A push that is cut short is finished by repeating it.

mod ballots;
mod error;
mod report;
mod roll;

use aula_explain::wording::count;
use aula_formats::TermFiles;
use aula_proto::v1::window::State;
use aula_proto::v1::{GetTermRequest, ImportTermRequest, OpenWindowRequest, Term, TermSettings};
use aula_proto::{Parts, names};
use aula_runtime::client::Intake;
use futures_util::stream;
use tonic::Code;

use ballots::BallotChanges;
pub use error::Error;
pub use report::Report;
pub use roll::RollChange;

/// By default a push only creates a term, with its window closed.
#[derive(Debug, Default)]
#[must_use]
pub struct Options {
    replace: bool,
    open: bool,
    prune: bool,
    roll: RollChange,
}

impl Options {
    /// Whether a term that exists has its settings and catalogue replaced.
    pub fn replace(self, replace: bool) -> Self {
        Self { replace, ..self }
    }

    /// Whether a new term's window is opened.
    pub fn open(self, open: bool) -> Self {
        Self { open, ..self }
    }

    /// Whether students who are not in the files lose their ballots.
    pub fn prune(self, prune: bool) -> Self {
        Self { prune, ..self }
    }

    pub fn roll(self, roll: RollChange) -> Self {
        Self { roll, ..self }
    }
}

/// A push that has passed its checks, and has written nothing yet.
pub struct Push<'a> {
    intake: Intake,
    files: &'a TermFiles,
    options: Options,
    ballots: BallotChanges<'a>,
}

impl<'a> Push<'a> {
    pub async fn check(
        mut intake: Intake,
        files: &'a TermFiles,
        options: Options,
    ) -> Result<Self, Error> {
        let id = &files.term.settings().id;
        let mut ballots = BallotChanges::new(files)?;
        let existing = match intake.get_term(GetTermRequest { name: names::TERM.name([id]) }).await
        {
            Err(status) if status.code() == Code::NotFound => None,
            found => Some(found?.into_inner()),
        };
        let is_open = match &existing {
            Some(_) if !options.replace => return Err(Error::Exists(id.clone())),
            Some(term) => {
                ballots.compare(&mut intake, &term.name, options.prune).await?;
                term.window.unwrap_or_default().state() == State::Open
            }
            None => options.open,
        };
        if ballots.len() > 0 && !is_open {
            return Err(Error::WindowNotOpen { term: id.clone(), ballots: ballots.len() });
        }

        // The server would refuse only these students' ballots, and take the rest.
        let students = ballots.imports.keys().copied().collect();
        let excluded = options.roll.excluded(&mut intake, existing.as_ref(), students).await?;
        if let Some(first) = excluded.first() {
            let message = format!(
                "`{first}` is not on the term's roll, which lacks {} in all; add them to it, or \
                 remove their ballots",
                count(excluded.len(), "student"),
            );
            return Err(Error::student(files, first, message));
        }
        Ok(Self { intake, files, options, ballots })
    }

    /// The number of ballots that it will write or remove.
    pub fn ballots(&self) -> usize {
        self.ballots.len()
    }

    /// `progress` is told the size of each batch of ballots that the server has answered for.
    pub async fn send(self, progress: impl FnMut(usize)) -> Result<Report, Error> {
        let Self { mut intake, files, options: Options { open, roll, .. }, ballots } = self;
        let id = &files.term.settings().id;
        let name = names::TERM.name([id]);

        // A new term's window stays closed until its roll is in place.
        let opens_later = open && matches!(roll, RollChange::Set(_));
        let parts = stream::iter(term_parts(files, open && !opens_later));
        let saved = intake.import_term(parts).await?.into_inner();
        let before = saved.term.unwrap_or_default();
        let term = roll.apply(&mut intake, before.clone()).await?;
        if saved.created && opens_later {
            intake
                .open_window(OpenWindowRequest { name: name.clone(), ..Default::default() })
                .await?;
        }
        let mut report = Report {
            term: id.clone(),
            created: saved.created,
            changed: saved.changed,
            has_roll: term.has_roll,
            roll_changed: term.etag != before.etag,
            unchanged: ballots.unchanged,
            kept: ballots.kept.clone(),
            ..Report::default()
        };
        ballots.send(&mut intake, &name, &mut report, progress).await?;
        Ok(report)
    }
}

fn term_parts(
    files: &TermFiles,
    open_window: bool,
) -> impl Iterator<Item = ImportTermRequest> + use<> {
    let name = names::TERM.name([&files.term.settings().id]);
    let mut settings = TermSettings::from(files.term.tables());
    // This tells the server that whatever the files lack is meant to go.
    settings.further.get_or_insert_default();
    let whole = ImportTermRequest {
        term: Some(Term { name, settings: Some(settings), ..Term::default() }),
        catalogue: Some(files.term.tables().into()),
        open_window,
        complete: false,
    };
    whole.split().chain([ImportTermRequest { complete: true, ..Default::default() }])
}
