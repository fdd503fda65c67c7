//! A solve's settings, and what it reports.

use std::num::NonZeroUsize;
use std::time::Duration;

use aula_matching::{Proposer, Remedy, Stability, Ties};
use aula_model::{Figures, Score, WorstServed};
use aula_solver::{Budget, Mode, Progress, Run, SEARCH_VERSION, Schedule, Settings};

use super::{Violations, enums, known};
use crate::v1;

/// Each thread keeps its own copy of the timetable, so a slip could exhaust a matcher's memory.
pub const MAX_THREADS: usize = 256;

enums! {
    Mode = v1::Mode { Balanced, Stable, Matching }
    Stability = v1::Stability { Weak, Strong, Super }
    Proposer = v1::Proposer { Instructors, Students }
    Ties = v1::Ties { Adaptive, Draw }
    Remedy = v1::Remedy { Refuse, Exchange }
}

impl From<aula_matching::Settings> for v1::MatchingSettings {
    fn from(settings: aula_matching::Settings) -> Self {
        let aula_matching::Settings { stability, proposer, ties, remedy, overlap_threshold } =
            settings;
        Self {
            stability: v1::Stability::from(stability).into(),
            proposer: v1::Proposer::from(proposer).into(),
            ties: v1::Ties::from(ties).into(),
            remedy: v1::Remedy::from(remedy).into(),
            overlap_threshold,
        }
    }
}

impl v1::MatchingSettings {
    fn read(self, faults: &mut Violations) -> aula_matching::Settings {
        let Self { stability, proposer, ties, remedy, overlap_threshold } = self;
        aula_matching::Settings {
            stability: known::<v1::Stability>("settings.matching.stability", stability, faults)
                .into(),
            proposer: known::<v1::Proposer>("settings.matching.proposer", proposer, faults).into(),
            ties: known::<v1::Ties>("settings.matching.ties", ties, faults).into(),
            remedy: known::<v1::Remedy>("settings.matching.remedy", remedy, faults).into(),
            overlap_threshold,
        }
    }
}

impl From<Schedule> for v1::SearchSchedule {
    fn from(Schedule(threads): Schedule) -> Self {
        let threads = threads.into_iter().map(|batches| v1::search_schedule::Thread { batches });
        Self { threads: threads.collect() }
    }
}

impl From<v1::SearchSchedule> for Schedule {
    fn from(schedule: v1::SearchSchedule) -> Self {
        Self(schedule.threads.into_iter().map(|thread| thread.batches).collect())
    }
}

impl From<Settings> for v1::SolveSettings {
    fn from(Settings { mode, matching, seed, threads, budget }: Settings) -> Self {
        let (time, iterations, replay) = match budget {
            Budget::Limits { time, iterations } => (time, iterations, None),
            Budget::Replay(schedule) => (None, None, Some(schedule.into())),
        };
        let longest = prost_types::Duration { seconds: i64::MAX, nanos: 0 };
        Self {
            mode: v1::Mode::from(mode).into(),
            matching: Some(matching.into()),
            seed,
            threads: threads.get() as u32,
            time_limit: time.map(|time| time.try_into().unwrap_or(longest)),
            iterations,
            replay,
            seeds: 0,
        }
    }
}

impl v1::SolveSettings {
    /// The settings for a machine with `cores` cores.
    pub fn into_settings(self, cores: NonZeroUsize) -> Result<Settings, Violations> {
        let Self { mode, matching, seed, threads, time_limit, iterations, replay, seeds: _ } = self;
        let mut faults = Violations::default();
        if threads as usize > MAX_THREADS {
            faults.add("settings.threads", format!("the limit is {MAX_THREADS}; ask for fewer"));
        }
        let time = time_limit.map(Duration::try_from).transpose().unwrap_or_else(|_| {
            faults.add("settings.time_limit", "it is negative; give the seconds to search for");
            None
        });
        let threads = NonZeroUsize::new(threads as usize).unwrap_or(cores);
        if let Some(replay) = &replay {
            if time.is_some() || iterations.is_some() {
                faults.add("settings.replay", "a replay has no limits; give one or the other");
            }
            if ![0, threads.get()].contains(&replay.threads.len()) {
                faults.add("settings.threads", "the replay has another number; give the run's own");
            }
        }
        let settings = Settings {
            mode: known::<v1::Mode>("settings.mode", mode, &mut faults).into(),
            matching: matching.unwrap_or_default().read(&mut faults),
            seed,
            threads,
            budget: replay.map_or(Budget::Limits { time, iterations }, |replay| {
                Budget::Replay(replay.into())
            }),
        };
        faults.or(settings)
    }
}

/// As a run of today's search.
impl From<Run> for v1::Run {
    fn from(Run { mode, matching, seed, threads, iterations, schedule }: Run) -> Self {
        Self {
            mode: v1::Mode::from(mode).into(),
            matching: Some(matching.into()),
            seed,
            threads: threads.get() as u32,
            iterations,
            schedule: Some(schedule.into()),
            search: SEARCH_VERSION,
        }
    }
}

impl v1::Run {
    pub(super) fn read(self, faults: &mut Violations) -> Run {
        Run {
            mode: known::<v1::Mode>("run.mode", self.mode, faults).into(),
            matching: self.matching.unwrap_or_default().read(faults),
            seed: self.seed,
            threads: NonZeroUsize::new(self.threads as usize).unwrap_or(NonZeroUsize::MIN),
            iterations: self.iterations,
            schedule: self.schedule.unwrap_or_default().into(),
        }
    }
}

impl From<Progress> for v1::Progress {
    fn from(Progress { done, iterations, unplaced, cost }: Progress) -> Self {
        Self { spent: done, iterations, unplaced, cost }
    }
}

impl From<v1::Progress> for Progress {
    fn from(v1::Progress { spent, iterations, unplaced, cost }: v1::Progress) -> Self {
        Self { done: spent, iterations, unplaced, cost }
    }
}

macro_rules! figures {
    ($($field:ident),*) => {
        impl From<Figures> for v1::Figures {
            fn from(Figures { $($field,)* worst_served }: Figures) -> Self {
                let WorstServed { clashes, students } = worst_served;
                Self { $($field,)* worst_served_clashes: clashes, worst_served_students: students, further: Default::default() }
            }
        }

        impl From<v1::Figures> for Figures {
            fn from(figures: v1::Figures) -> Self {
                let (clashes, students) =
                    (figures.worst_served_clashes, figures.worst_served_students);
                Self { $($field: figures.$field,)* worst_served: WorstServed { clashes, students } }
            }
        }
    };
}

figures! {
    unplaced, unseated, clash, vote, rank, rule, cost, blocking, sections, first_choice, students,
    students_without_clash, votes_cast, votes_honoured
}

impl From<&Score> for v1::Figures {
    fn from(score: &Score) -> Self {
        let further = score.further().map(|(key, figure)| (key.to_owned(), figure)).collect();
        Self { further, ..(*score.figures()).into() }
    }
}

impl From<v1::Figures> for Score {
    fn from(mut figures: v1::Figures) -> Self {
        let further = std::mem::take(&mut figures.further);
        Self::from_parts(figures.into(), further)
    }
}
