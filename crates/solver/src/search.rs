//! Simulated annealing over ejection chains.
//!
//! **Annealing.** The search holds one timetable and tries small changes to it. It takes every change
//! that lowers the cost, and one that raises it by *delta* with the probability e^(−delta/T). The
//! temperature T falls over the run, so the timetable first finds its shape and then its details.
//! Each move draws the most that it may cost, its *threshold*, before it starts, and so can give up
//! as soon as it is over.
//!
//! **Chains.** In a full timetable nearly every place is taken. So a move puts a section where it
//! wants to be, ejects whatever is in its way, and lets those sections find places in turn. The chain
//! is taken or given up whole, and so no hard constraint is ever broken. `mover` runs chains, and
//! each file of `moves` is one way to start one.
//!
//! **Prices.** Most moves are refused, so refusing must be cheap. `state` keeps what each of a
//! section's times would cost it, with every other section where it is. Rules and shared students are
//! the *edges* of a graph on the sections, and a move that is taken updates its neighbours' prices
//! along them. What no such table can hold, such as a limit on a whole group or the shape of a
//! student's day, is bounded or estimated there, and counted exactly for the few chains that pass.
//!
//! **Seats.** Moves of sections keep every student's seats. Between batches of them, the seats are
//! annealed with the sections held still, and the edges are rebuilt.
//!
//! **Threads.** Each anneals a timetable of its own. Every few steps of the cooling they compare, and
//! those that are behind go on from the leader's.

mod annealer;
mod bookings;
mod budget;
mod chain;
mod checking;
mod cooling;
mod edge;
mod layout;
mod mover;
mod moves;
mod picker;
mod proximity;
mod quotas;
mod rooms;
mod shared_students;
mod stability;
mod state;
mod timing;

use std::ops::Range;

use aula_model::{TalliedTerm, Timetable};
use itertools::Itertools;

use crate::rng::Rng;
use crate::seating::Requests;
use crate::{Control, Progress, Schedule, Settings};
use annealer::Annealer;
use budget::{Allotment, BATCH};
use cooling::{Cooling, Step};
use layout::Layout;
use stability::Preferences;

/// The steps of the cooling between two comparisons of the threads.
const SYNC_STEPS: usize = 4;

/// The percentage of a run in which placing a hard section may unplace several others. If some are
/// still unplaced after that, the rest of the run goes to the cost of those that fit.
const UNPLACING_SHARE: usize = 70;

pub(crate) struct Task<'a> {
    /// The problem, with its students laid out.
    pub requests: &'a Requests<'a>,
    /// Whatever in it breaks a hard constraint is left out.
    pub start: &'a Timetable,
    /// Asks for the fewest blocking pairs first, under this term's ranks and votes.
    pub stable_under: Option<&'a TalliedTerm>,
}

pub(crate) struct Found {
    pub timetable: Timetable,
    pub iterations: u64,
    pub schedule: Schedule,
}

pub(crate) fn run(task: &Task, settings: &Settings, control: &dyn Control) -> Found {
    let (layout, requests) = (Layout::new(task.requests), task.requests);
    let preferences = task.stable_under.map(|tallied| Preferences::new(&layout, tallied));
    let first = Annealer::new(
        &layout,
        requests,
        preferences.as_ref(),
        task.start,
        Rng::new(settings.seed, 0),
    );
    let plan = Plan {
        cooling: Cooling::new(first.state()),
        allotment: Allotment::new(
            &settings.budget,
            layout.placeable.len(),
            requests,
            control.elapsed(),
        ),
        control,
        threads: settings.threads.get(),
    };
    let mut workers = std::iter::repeat_n(first, plan.threads)
        .enumerate()
        .map(|(thread, annealer)| Worker {
            thread,
            annealer: annealer.with_rng(Rng::new(settings.seed, thread + 1)),
            batches: Vec::new(),
        })
        .collect_vec();

    let steps = plan.allotment.steps;
    for start in (0..steps).step_by(SYNC_STEPS) {
        let span = start..steps.min(start + SYNC_STEPS);
        let (own, others) = workers.split_at_mut(1);
        std::thread::scope(|scope| {
            for worker in others {
                scope.spawn(|| worker.run(span.clone(), &plan));
            }
            own[0].run(span.clone(), &plan);
        });
        let has_run = |worker: &Worker| worker.batches[start..].iter().any(|&batches| batches > 0);
        let ends_unplacing = plan.may_unplace(span.start) && !plan.may_unplace(span.end);
        if ends_unplacing || workers.iter().any(has_run) {
            follow_the_leader(&mut workers, ends_unplacing);
        }
    }

    let schedule = Schedule(workers.iter().map(|worker| worker.batches.clone()).collect());
    let best =
        workers.iter().position_min_by_key(|worker| worker.annealer.best().score).unwrap_or(0);
    Found {
        timetable: workers.swap_remove(best).annealer.finish(),
        iterations: schedule.0.iter().flatten().map(|&batches| u64::from(batches) * BATCH).sum(),
        schedule,
    }
}

/// What all threads follow.
struct Plan<'a> {
    cooling: Cooling,
    allotment: Allotment<'a>,
    control: &'a dyn Control,
    threads: usize,
}

impl Plan<'_> {
    fn conditions(&self, step: usize) -> Step {
        let (skipped, done) = self.allotment.position(step);
        self.cooling.conditions(skipped, done)
    }

    /// The same for all the steps between two comparisons.
    fn may_unplace(&self, step: usize) -> bool {
        step / SYNC_STEPS * SYNC_STEPS * 100 < self.allotment.steps * UNPLACING_SHARE
    }
}

struct Worker<'a> {
    thread: usize,
    annealer: Annealer<'a>,
    /// The batches that it ran in each step so far.
    batches: Vec<u32>,
}

impl Worker<'_> {
    fn run(&mut self, steps: Range<usize>, plan: &Plan) {
        let first = steps.start;
        for step in steps {
            let (conditions, mut batches) = (plan.conditions(step), 0);
            while plan.allotment.allows(self.thread, step, batches, plan.control) {
                self.annealer.batch(conditions, plan.may_unplace(step));
                batches += 1;
            }
            self.batches.push(batches);
            if batches > 0 && self.thread == 0 {
                let (best, layout) = (self.annealer.best().score, self.annealer.state().layout);
                let batches: u64 = self.batches.iter().copied().map(u64::from).sum();
                plan.control.report(Progress {
                    done: (step + 1) as f64 / plan.allotment.steps as f64,
                    iterations: batches * BATCH * plan.threads as u64,
                    unplaced: (best.unplaced + layout.unplaceable) as u64,
                    cost: (best.cost / self.annealer.state().seating.requests.scale()) as u64,
                });
            }
        }
        // Under a discount this takes a pass over the students, which is too slow for every step.
        if self.batches[first..].iter().any(|&batches| batches > 0) {
            self.annealer.keep_if_best();
        }
    }
}

/// Gives every thread the best current timetable, or if `goes_back` one that had fewer unplaced.
fn follow_the_leader(workers: &mut [Worker], goes_back: bool) {
    let current =
        workers.iter().map(|worker| &worker.annealer).min_by_key(|annealer| annealer.score());
    let best = workers.iter().map(|worker| worker.annealer.best()).min_by_key(|best| best.score);
    let Some((current, best)) = current.zip(best) else { return };
    let leader = if goes_back && best.score.unplaced < current.score().unplaced {
        best.clone()
    } else {
        current.snapshot()
    };
    for worker in workers.iter_mut().filter(|worker| worker.annealer.score() != leader.score) {
        worker.annealer.restore(&leader);
    }
}
