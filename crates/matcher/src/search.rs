//! What a solve reads, and the draft that it makes of that.

use std::num::NonZeroUsize;
use std::time::Duration;

use aula_log::{Guard, Log, StoredTimetable, keys};
use aula_matching::NoMatching;
use aula_proto::records::Contents;
use aula_proto::v1::{
    CourseTally, Draft, ExportTallyRequest, Pin, SolveTermRequest, TalliedTerm, Timetable,
};
use aula_proto::{Inputs, names};
use aula_runtime::client::{Aggregator, gather};
use aula_runtime::{Error, Result};
use aula_solver::{Budget, Control, Job, Progress, Solved};

use crate::operation::OperationHandle;
use crate::race::SeedJob;
use crate::what_if;

pub(crate) struct Search {
    request: SolveTermRequest,
    inputs: TalliedTerm,
    start: Option<Timetable>,
}

pub(crate) struct Found {
    pub draft: Draft,
    pub contents: Contents,
    /// What the search minimises, most important first.
    pub rank: [u64; 3],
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
        Ok(Self { request, inputs, start })
    }

    /// Blocks until the search ends.
    pub(crate) fn run(mut self, control: &dyn Control) -> Result<Found> {
        let cores = std::thread::available_parallelism().unwrap_or(NonZeroUsize::MIN);
        let mut settings = self.request.settings.take().unwrap_or_default().into_settings(cores)?;
        let (mut read, mut unchanged) = (self.inputs.inputs().map_err(unreadable)?, None);
        let what_if = self.request.what_if.as_ref();
        if let Some(what_if) = what_if {
            let changed = what_if::apply(what_if, &read.term, &mut self.inputs)?;
            unchanged = Some(std::mem::replace(&mut read, changed)).filter(|_| what_if.compare);
        }
        if let (Some(_), Budget::Limits { time: Some(time), .. }) =
            (&unchanged, &mut settings.budget)
        {
            *time /= 2;
        }

        let recounts = what_if.is_some_and(what_if::changes_rule);
        if recounts && !self.inputs.whole_ballots {
            return Err(unreadable("the aggregator sent no votes to count again; upgrade it"));
        }
        let (job, dropped_pins) = self.job(read, recounts)?;
        let tallied = job.tallied();
        if self.request.delta.is_some() || recounts {
            // The draft keeps the votes that it was made from.
            let cells = CourseTally::of_delta(&tallied.term, &tallied.delta);
            let demands = tallied.term.courses.indices().map(|id| tallied.requests.demand(id));
            let courses = cells.into_iter().zip(demands);
            self.inputs.courses =
                courses.map(|(it, demand)| CourseTally { demand, ..it }).collect();
        }
        let Solved { timetable, report, .. } =
            job.run(&settings, control).map_err(|error| match error {
                NoMatching::NoneExists(_) => Error::NoMatching(error.to_string()),
                _ => Error::invalid("settings.matching", error),
            })?;
        let cancelled = control.is_cancelled();

        let mut unchanged_figures = None;
        if let Some(unchanged) = unchanged.filter(|_| !cancelled) {
            let control = Afterwards { control, started: control.elapsed() };
            let solved = self.job(unchanged, false)?.0.run(&settings, &control).ok();
            let solved = solved.filter(|_| !control.is_cancelled());
            unchanged_figures = solved.map(|solved| (&solved.report.score).into());
        }

        let Self { request, inputs, start } = self;
        let mut pins = start.map_or_else(Vec::new, |start| start.pins);
        pins.retain(|pin| !dropped_pins.contains(pin));
        let timetable =
            Timetable { pins, ..Timetable::new(tallied, &timetable, &report.unplaced_sections) };
        let draft = Draft {
            position: inputs.tally.as_ref().map_or(0, |tally| tally.position),
            cancelled,
            outside_delta: request.delta.is_some(),
            start: request.start,
            what_if: request.what_if,
            dropped_pins,
            unchanged_figures,
            ..(&report).into()
        };
        let contents = Contents { timetable: Some(timetable), inputs: Some(inputs) };
        Ok(Found { draft, contents, rank: report.rank(&tallied.term) })
    }

    /// The solve that the request asks of a term, and the pins of its start that the term rules out.
    fn job(&self, mut read: Inputs, recounts: bool) -> Result<(Job, Vec<Pin>)> {
        if let Some(outside) = &self.request.delta {
            read.delta = outside.to_delta(&read.term)?;
        }
        let job = Job::new(if recounts { read.recount() } else { read.into_tallied() });
        match &self.start {
            Some(start) => start.start(job).map_err(unreadable),
            None => Ok((job, Vec::new())),
        }
    }
}

/// Controls a second search, with its own clock. The operation goes on showing the first one's result.
struct Afterwards<'a> {
    control: &'a dyn Control,
    started: Duration,
}

impl Control for Afterwards<'_> {
    fn elapsed(&self) -> Duration {
        self.control.elapsed().saturating_sub(self.started)
    }

    fn is_cancelled(&self) -> bool {
        self.control.is_cancelled()
    }

    fn report(&self, _: Progress) {}
}

/// Faults in what the services themselves made are not the caller's.
pub(crate) fn unreadable(faults: impl ToString) -> Error {
    Error::Internal(faults.to_string())
}
