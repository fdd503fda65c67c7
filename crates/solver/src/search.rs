//! Simulated annealing over ejection chains.
//!
//! Each thread anneals a timetable of its own. Every few steps of the cooling they compare, and
//! those that are behind go on from the leader's.

mod annealer;
mod audit;
mod bits;
mod board;
mod bookings;
mod chain;
mod cooling;
mod dice;
mod layout;
mod link;
mod mover;
mod moves;
mod nearness;
mod pace;
mod picker;
mod rooms;
mod seating;
mod stability;
mod timing;

use std::ops::Range;

use aula_model::{TalliedTerm, Timetable};
use itertools::Itertools;

use crate::problem::Problem;
use crate::{Control, Progress, Schedule, Settings};
use annealer::Annealer;
use cooling::{Climate, Cooling};
use dice::Dice;
use layout::Layout;
use pace::{BATCH, Pace, STEPS};
use seating::Plan;
use stability::Preferences;

/// The steps of the cooling between two comparisons of the threads.
const LEG: usize = 4;

/// The percentage of a run in which placing a hard section may unplace several others. If some are
/// still unplaced after that, the rest of the run goes to the cost of those that fit.
const BOLD_SHARE: usize = 70;

pub(crate) struct Task<'a> {
    pub problem: &'a Problem,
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
    let (layout, plan) = (Layout::new(task.problem), Plan::new(task.problem));
    let preferences = task.stable_under.map(|tallied| Preferences::new(&layout, tallied));
    let first = Annealer::new(
        &layout,
        &plan,
        preferences.as_ref(),
        task.start,
        Dice::new(settings.seed, 0),
    );
    let race = Race {
        cooling: Cooling::new(first.board(), plan.flexible_share()),
        pace: Pace::new(
            &settings.budget,
            layout.placeable.len(),
            plan.flexible_count() > 0,
            control.elapsed(),
        ),
        control,
        threads: settings.threads.get(),
    };
    let mut runners = std::iter::repeat_n(first, race.threads)
        .enumerate()
        .map(|(thread, annealer)| Runner {
            thread,
            annealer: annealer.with_dice(Dice::new(settings.seed, thread + 1)),
            batches: Vec::new(),
        })
        .collect_vec();

    let steps = race.pace.steps;
    for start in (0..steps).step_by(LEG) {
        let leg = start..steps.min(start + LEG);
        let (own, others) = runners.split_at_mut(1);
        std::thread::scope(|scope| {
            for runner in others {
                scope.spawn(|| runner.run(leg.clone(), &race));
            }
            own[0].run(leg.clone(), &race);
        });
        let has_run = |runner: &Runner| runner.batches[start..].iter().any(|&batches| batches > 0);
        let ends_boldness = race.is_bold(leg.start) && !race.is_bold(leg.end);
        if ends_boldness || runners.iter().any(has_run) {
            follow_the_leader(&mut runners, ends_boldness);
        }
    }

    let schedule = Schedule(runners.iter().map(|runner| runner.batches.clone()).collect());
    let best =
        runners.iter().position_min_by_key(|runner| runner.annealer.best().merit).unwrap_or(0);
    Found {
        timetable: runners.swap_remove(best).annealer.finish(),
        iterations: schedule.0.iter().flatten().map(|&batches| u64::from(batches) * BATCH).sum(),
        schedule,
    }
}

/// What all threads run by.
struct Race<'a> {
    cooling: Cooling,
    pace: Pace<'a>,
    control: &'a dyn Control,
    threads: usize,
}

impl Race<'_> {
    fn climate(&self, step: usize) -> Climate {
        let skipped = (STEPS - self.pace.steps) as f64 / STEPS as f64;
        self.cooling.climate(skipped, (step + 1) as f64 / self.pace.steps as f64)
    }

    /// The same for every step of a leg.
    fn is_bold(&self, step: usize) -> bool {
        step / LEG * LEG * 100 < self.pace.steps * BOLD_SHARE
    }
}

struct Runner<'a> {
    thread: usize,
    annealer: Annealer<'a>,
    /// The batches that it ran in each step so far.
    batches: Vec<u32>,
}

impl Runner<'_> {
    fn run(&mut self, steps: Range<usize>, race: &Race) {
        for step in steps {
            let (climate, mut batches) = (race.climate(step), 0);
            while race.pace.allows(self.thread, step, batches, race.control) {
                self.annealer.batch(climate, race.is_bold(step));
                batches += 1;
            }
            self.batches.push(batches);
            if batches == 0 {
                continue;
            }
            self.annealer.keep_if_best();
            if self.thread == 0 {
                let (best, layout) = (self.annealer.best().merit, self.annealer.board().layout);
                let batches: u64 = self.batches.iter().copied().map(u64::from).sum();
                race.control.report(Progress {
                    done: (step + 1) as f64 / race.pace.steps as f64,
                    iterations: batches * BATCH * race.threads as u64,
                    unplaced: (best.unplaced + layout.shapes.len() - layout.placeable.len()) as u64,
                    cost: best.cost as u64,
                });
            }
        }
    }
}

/// Gives every thread the best current timetable, or if `goes_back` one that had fewer unplaced.
fn follow_the_leader(runners: &mut [Runner], goes_back: bool) {
    let current =
        runners.iter().map(|runner| &runner.annealer).min_by_key(|annealer| annealer.merit());
    let best = runners.iter().map(|runner| runner.annealer.best()).min_by_key(|best| best.merit);
    let Some((current, best)) = current.zip(best) else { return };
    let leader = if goes_back && best.merit.unplaced < current.merit().unplaced {
        best.clone()
    } else {
        current.snapshot()
    };
    for runner in runners.iter_mut().filter(|runner| runner.annealer.merit() != leader.merit) {
        runner.annealer.restore(&leader);
    }
}
