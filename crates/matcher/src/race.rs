//! A solve as a race between its seeds, of which it may have only one.
//!
//! Each seed is a job of its own. The matcher that takes one queues the next, so a race spreads over
//! the matchers that are free and lets other solves in between. Each result replaces the best so far
//! if it is better, and whoever ends last makes that the draft.

use aula_log::{Guard, Log, keys};
use aula_proto::records::{Job, Leader, Racer};
use aula_proto::v1::{Draft, Operation, Progress, SolveSettings};
use aula_runtime::{Error, Result};

use crate::drafts;
use crate::operation::{OperationHandle, State, end};
use crate::search::Found;

/// More than a university has matchers, and few enough for all to report through one record.
pub(crate) const MAX_SEEDS: u32 = 32;

/// A search that has killed this many matchers, as by exhausting their memory, would kill them all.
const MAX_ATTEMPTS: u32 = 3;

pub(crate) fn seeds(settings: Option<&SolveSettings>) -> u32 {
    settings.map_or(0, |settings| settings.seeds).max(1)
}

/// One seed's part in a race.
pub(crate) struct SeedJob {
    pub handle: OperationHandle,
    pub job: Job,
    pub seeds: u32,
}

impl SeedJob {
    /// Takes the seed, unless it is no longer to be searched.
    pub(crate) async fn claim(&self) -> Result<Option<State>> {
        let claimed = self.change(|operation, racer| {
            if !has_ended(operation, racer) {
                racer.attempts += 1;
                racer.progress.get_or_insert_default();
            }
        });
        let state = claimed.await?;
        let own = state.racers.get(self.job.racer as usize);
        match own.filter(|racer| !state.operation.done && !has_ended(&state.operation, racer)) {
            Some(racer) if racer.attempts > MAX_ATTEMPTS => Err(Error::Internal(format!(
                "{MAX_ATTEMPTS} matchers died on this solve; check their memory"
            ))),
            Some(_) => Ok(Some(state)),
            None => Ok(None),
        }
    }

    /// Queues the next seed, if there is one. With the queue full, the race is run without the rest.
    pub(crate) async fn call_next(&self, log: &Log, State { racers, .. }: &State) -> Result<()> {
        let next = self.job.racer + 1;
        if next >= self.seeds || racers.len() > next as usize {
            return Ok(());
        }
        match log.enqueue(&self.handle.term, &Job { racer: next, ..self.job.clone() }).await {
            Ok(()) => self.handle.change(|_, racers| _ = enter(racers, next)).await.map(drop),
            Err(aula_log::Error::QueueFull) => Ok(()),
            Err(error) => Err(error.into()),
        }
    }

    pub(crate) async fn report(&self, progress: Progress) -> Result<Operation> {
        Ok(self.change(|_, racer| racer.progress = Some(progress)).await?.operation)
    }

    /// Gives the seed up, for another matcher to start afresh.
    pub(crate) async fn release(&self) -> Result<()> {
        let release = self.change(|_, racer| {
            if !racer.done {
                (racer.progress, racer.attempts) = (None, racer.attempts.saturating_sub(1));
            }
        });
        release.await.map(drop)
    }

    /// Keeps the result if it is the best so far. The earlier seed wins a tie, so the order in which
    /// the seeds end changes nothing.
    pub(crate) async fn finish(&self, Found { draft, contents, rank }: Found) -> Result<()> {
        let (term, key) = (&self.handle.term, keys::leader(&self.handle.id));
        let merit: Vec<_> = rank.into_iter().chain([self.job.racer.into()]).collect();
        let mut made = None;
        loop {
            let leader = term.last(&key).await?;
            if leader.as_ref().is_some_and(|leader| leader.record.merit <= merit) {
                break;
            }
            if made.is_none() {
                made = Some(drafts::stage(term, draft.clone(), &contents).await?);
            }
            let ours = Leader { made: made.clone(), merit: merit.clone() };
            match term.append(&key, &ours, Guard::After(leader.map_or(0, |it| it.position))).await {
                Ok(_) => break,
                Err(aula_log::Error::Conflict) => {}
                Err(error) => return Err(error.into()),
            }
        }
        self.change(|_, racer| racer.done = true).await.map(drop)
    }

    async fn change(&self, change: impl Fn(&mut Operation, &mut Racer)) -> Result<State> {
        let changed = self.handle.change(|operation, racers| {
            change(operation, enter(racers, self.job.racer));
            operation.progress = progress(racers, self.seeds);
        });
        changed.await
    }
}

/// Ends the operation with the best result, if no seed is left to wait for.
pub(crate) async fn conclude(handle: &OperationHandle) -> Result<Operation> {
    let State { operation, racers } = handle.read().await?.record.into();
    if operation.done || !racers.iter().all(|racer| has_ended(&operation, racer)) {
        return Ok(operation);
    }
    let seeds = racers.iter().filter(|racer| racer.done).count() as u32;
    let result = if seeds == 0 {
        Err(Error::Cancelled)
    } else {
        let leader = handle.term.referred(&keys::leader(&handle.id)).await?;
        let mut made = leader.made.unwrap_or_default();
        made.draft = made.draft.map(|draft| Draft { seeds, ..draft });
        let actor = operation.created.as_ref().map_or("", |stamp| &stamp.actor);
        Ok(drafts::record(&handle.term, &handle.id, actor, made).await?)
    };
    Ok(handle.change(|operation, _| end(operation, result.clone())).await?.operation)
}

/// A cancel ends the seeds that no matcher has started.
fn has_ended(operation: &Operation, racer: &Racer) -> bool {
    racer.done || (operation.cancel_requested && racer.progress.is_none())
}

fn enter(racers: &mut Vec<Racer>, racer: u32) -> &mut Racer {
    racers.resize(racers.len().max(racer as usize + 1), Racer::default());
    &mut racers[racer as usize]
}

/// All the work so far, with the best timetable of any seed.
fn progress(racers: &[Racer], seeds: u32) -> Option<Progress> {
    let started = || racers.iter().filter_map(|racer| racer.progress);
    let has_no_timetable = |progress: &Progress| *progress == Progress::default();
    let best = started().min_by_key(|it| (has_no_timetable(it), it.unplaced, it.cost))?;
    let spent =
        |racer: &Racer| if racer.done { 1.0 } else { racer.progress.map_or(0.0, |it| it.spent) };
    Some(Progress {
        spent: racers.iter().map(spent).sum::<f64>() / f64::from(seeds),
        iterations: started().map(|progress| progress.iterations).sum(),
        ..best
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn progress_adds_up_the_work_and_shows_the_best() {
        let at = |spent, iterations, cost| Progress { spent, iterations, unplaced: 0, cost };
        let racer = |progress, done| Racer { attempts: 1, progress, done };
        let racers = [
            racer(Some(at(0.9, 100, 7)), true),
            racer(Some(at(0.5, 50, 9)), false),
            racer(Some(Progress::default()), false),
            racer(None, false),
        ];
        assert_eq!(progress(&racers, 6), Some(at(0.25, 150, 7)));
        assert_eq!(progress(&racers[3..], 6), None);
    }
}
