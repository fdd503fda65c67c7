//! What a solve reads, and the draft that it makes of that.

use std::num::NonZeroUsize;

use aula_log::{Guard, Log, StoredTimetable, keys};
use aula_matching::NoMatching;
use aula_proto::names;
use aula_proto::records::Contents;
use aula_proto::v1::{Ballot, Draft, ExportTallyRequest, SolveTermRequest, TalliedTerm, Timetable};
use aula_runtime::client::{Aggregator, gather};
use aula_runtime::{Error, Result};
use aula_solver::{Control, Solution};

use crate::operation::OperationHandle;
use crate::race::SeedJob;
use crate::what_if;

pub(crate) struct Search {
    request: SolveTermRequest,
    inputs: TalliedTerm,
    start: Option<Timetable>,
    /// Only if they are to be counted again.
    ballots: Option<Vec<Ballot>>,
}

pub(crate) struct Found {
    pub draft: Draft,
    pub contents: Contents,
    /// What the search minimises, most important first.
    pub merit: [u64; 3],
}

/// A term with everything that is confirmed so far.
pub(crate) async fn live_inputs(aggregator: &mut Aggregator, term: &str) -> Result<TalliedTerm> {
    let name = names::TALLY.name([term]);
    let export = ExportTallyRequest { name, include_inputs: true, ..Default::default() };
    Ok(gather(aggregator.export_tally(export)).await?)
}

/// The inputs that the first of a race's seeds read, since only costs from the same votes compare.
async fn shared_inputs(
    aggregator: &mut Aggregator,
    OperationHandle { term, id }: &OperationHandle,
) -> Result<TalliedTerm> {
    let key = keys::race_inputs(id);
    if let Some(stored) = term.last(&key).await? {
        return Ok(stored.record);
    }
    let inputs = live_inputs(aggregator, term.id()).await?;
    match term.append(&key, &inputs, Guard::Absent).await {
        Ok(_) => Ok(inputs),
        Err(aula_log::Error::Conflict) => Ok(term.referred(&key).await?),
        Err(error) => Err(error.into()),
    }
}

impl Search {
    pub(crate) async fn gather(
        log: &Log,
        mut aggregator: Aggregator,
        seed_job: &SeedJob,
        mut request: SolveTermRequest,
    ) -> Result<Self> {
        let (term, settings) =
            (seed_job.handle.term.id(), request.settings.get_or_insert_default());
        settings.seed = settings.seed.wrapping_add(seed_job.job.racer.into());
        let inputs = match seed_job.seeds {
            1 => live_inputs(&mut aggregator, term).await?,
            _ => shared_inputs(&mut aggregator, &seed_job.handle).await?,
        };
        let start = match request.start.as_str() {
            "" => None,
            name => StoredTimetable::find(log, "start", name).await?.contents().await?.timetable,
        };
        let ballots = match what_if::recounts(&request) {
            true => Some(what_if::ballots(&mut aggregator, term).await?),
            false => None,
        };
        Ok(Self { request, inputs, start, ballots })
    }

    /// Blocks until the search ends.
    pub(crate) fn run(self, control: &dyn Control) -> Result<Found> {
        let Self { request, mut inputs, start, ballots } = self;
        let cores = std::thread::available_parallelism().unwrap_or(NonZeroUsize::MIN);
        let settings = request.settings.unwrap_or_default().into_settings(cores)?;
        if let Some(what_if) = &request.what_if {
            what_if::apply(what_if, &mut inputs)?;
        }
        let pins = start.iter().flat_map(|start| &start.pins).cloned();
        let mut read = inputs.inputs().map_err(unreadable)?;
        let (pins, dropped_pins): (Vec<_>, _) =
            pins.partition(|pin| read.term.catalogue().allows(pin.into()));
        if !pins.is_empty() {
            read = inputs.pinned_inputs(&pins).map_err(unreadable)?;
        }
        if let Some(outside) = &request.delta {
            read.delta = outside.to_delta(&read.term)?;
        }
        let tallied = match &ballots {
            Some(ballots) => what_if::recount(read.term, ballots),
            None => read.into_tallied(),
        };
        if request.delta.is_some() || ballots.is_some() {
            // The draft keeps the votes that it was made from.
            inputs.set_votes(&tallied);
        }

        let solved = match &start {
            Some(start) => {
                aula_solver::resolve(&tallied, &start.to_earlier(&tallied), &settings, control)
            }
            None => aula_solver::solve(&tallied, &settings, control),
        };
        let Solution { timetable, summary } = solved.map_err(|error| match error {
            NoMatching::NoneExists(_) => Error::NoMatching(error.to_string()),
            _ => Error::invalid("settings.matching", error),
        })?;
        let timetable =
            Timetable { pins, ..Timetable::new(&tallied, &timetable, &summary.unplaced_sections) };
        let merit = summary.merit(&tallied.term.settings().weights);
        let draft = Draft {
            position: inputs.tally.as_ref().map_or(0, |tally| tally.position),
            cancelled: control.is_cancelled(),
            outside_delta: request.delta.is_some(),
            start: request.start,
            what_if: request.what_if,
            dropped_pins,
            ..summary.into()
        };
        let contents = Contents { timetable: Some(timetable), inputs: Some(inputs) };
        Ok(Found { draft, contents, merit })
    }
}

/// Faults in what the services themselves made are not the caller's.
pub(crate) fn unreadable(faults: impl ToString) -> Error {
    Error::Internal(faults.to_string())
}
