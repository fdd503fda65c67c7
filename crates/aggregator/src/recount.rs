//! The fold of a history, with no broker and no snapshot.

use std::sync::Arc;

use aula_log::{Error, Event, Result, Stored, keys};
use aula_model::BallotRow;
use aula_proto::Parts;
use aula_proto::records::TermChanged;
use aula_proto::v1::{Choice, ExportTallyRequest, History, ImportedBallot, TalliedTerm};

use crate::export::export;
use crate::fold::Fold;

/// What a term's log comes to at one position.
pub struct Recount(Fold);

impl Recount {
    /// Counts from the first record through `position`, or to the end if that comes first.
    pub fn new(history: &History, position: u64) -> Result<Self> {
        let mut fold = Fold::default();
        for (event, _) in Event::read_all(history).zip(0..position) {
            let Stored { position, record, .. } = event?;
            let term = match &record {
                Event::Term(state) if !fold.counts_under(state) => Some(model(history, state)?),
                _ => None,
            };
            fold.apply(position, record, term);
        }
        match fold.state {
            Some(_) => Ok(Self(fold)),
            None => Err(unreadable(fold.position + 1, "the log ends before it has a term")),
        }
    }

    /// The last record counted.
    pub fn position(&self) -> u64 {
        self.0.position
    }

    /// What an aggregator at this position exports, with the inputs.
    pub fn tallied(&self, include_theta: bool) -> TalliedTerm {
        self.export(&ExportTallyRequest {
            include_theta,
            include_inputs: true,
            ..Default::default()
        })
    }

    /// What an aggregator at this position answers, whatever name and position are asked for.
    pub fn export(&self, request: &ExportTallyRequest) -> TalliedTerm {
        let mut whole = TalliedTerm::default();
        export(&self.0, request).for_each(|part| whole.absorb(part));
        whole
    }

    /// The ballots that stand, as they were cast.
    pub fn whole_ballots(&self) -> impl Iterator<Item = ImportedBallot> {
        let ballots = &self.0.ballots;
        ballots.voters().map(|(student, stored)| ImportedBallot {
            student: student.to_owned(),
            choices: ballots.rows(stored).map(Choice::from).collect(),
            remove: false,
            details: Some(stored.details()),
        })
    }

    /// Their choices alone.
    pub fn ballots(&self) -> impl Iterator<Item = (&str, impl Iterator<Item = BallotRow<'_>>)> {
        let ballots = &self.0.ballots;
        ballots.voters().map(|(student, stored)| (student, ballots.rows(stored)))
    }
}

fn model(history: &History, state: &TermChanged) -> Result<Arc<aula_model::Term>> {
    let position = state.catalogue_position;
    let mut staged = keys::catalogue().read_all(history);
    let found = staged.find(|read| read.as_ref().map_or(true, |read| read.position == position));
    let catalogue = found.ok_or_else(|| unreadable(position, "it is missing"))??.record;
    let term = catalogue.into_term(&history.term_id, &state.settings.clone().unwrap_or_default());
    term.map(Arc::new).map_err(|faults| unreadable(position, faults))
}

fn unreadable(position: u64, cause: impl ToString) -> Error {
    Error::Unreadable { stream: "log".to_owned(), position, cause: cause.to_string() }
}
