//! The experiments that the paper designed, and the same methods on given terms.

use std::io::Write;
use std::path::Path;
use std::time::Duration;

use anyhow::{Result, ensure};
use aula_generator::{Design, Preferences};
use aula_matching::{Proposer, Ties, deferred_acceptance, match_term, seat};
use aula_model::{Figures, TalliedTerm, Timetable, violations};
use aula_solver::{Budget, Mode};
use fastrand::Rng;
use itertools::iproduct;
use serde::Serialize;

use crate::timing::{Allowance, timed};
use crate::{baselines, terms};

const MODELS: [Preferences; 3] = [Preferences::Uniform, Preferences::Nearby, Preferences::Peaked];
const CLONES: [u32; 3] = [2, 4, 8];
const SEEDS: u64 = 10;

/// Students grow with the rooms, so that a class is as large whatever the clones.
const STUDENTS_A_CLONE: u32 = 250;

/// The paper's design gives a student up to ten courses.
const MOST_COURSES: u32 = 10;

/// What each method that searches may take. It keeps a whole run to a few minutes.
const TIME_A_SECTION: Duration = Duration::from_micros(1200);

/// The thresholds of the overlap sub-rounds, which trace the trade between blocking and clashes.
const THRESHOLDS: [u32; 6] = [0, 1, 2, 4, 8, 16];

/// The sizes over which time is measured.
const GROWTH_STUDENTS: [u32; 6] = [1_000, 3_000, 10_000, 30_000, 100_000, 300_000];

#[derive(Debug, Clone, Copy, Serialize)]
#[serde(tag = "method", rename_all = "snake_case")]
enum Method {
    FirstCome,
    DayByDay,
    HillClimbing,
    Genetic,
    DrawnTies,
    AdaptiveTies,
    StudentsPropose,
    SubRounds { threshold: u32 },
    Stable,
    Balanced,
}

#[derive(Serialize)]
struct Trial {
    /// A given term's name, or a simulated one's model.
    term: String,
    /// Set for the simulated terms.
    clones: Option<u32>,
    #[serde(flatten)]
    method: Method,
    seconds: f64,
    #[serde(flatten)]
    figures: Figures,
}

/// The seconds that each step takes on a term of one size.
#[derive(Serialize)]
struct Growth {
    campuses: Option<u32>,
    students: u32,
    sections: usize,
    tally: f64,
    deferred_acceptance: f64,
    whole: f64,
}

#[derive(Serialize)]
struct Results {
    trials: Vec<Trial>,
    growth: Vec<Growth>,
}

pub(crate) fn run(folder: &Path, out: &mut impl Write) -> Result<()> {
    let given = terms::read_all(folder)?;
    let mut trials = Vec::new();
    for (preferences, clones) in iproduct!(MODELS, CLONES) {
        eprintln!("{preferences} preferences, {clones} clones");
        for seed in 0..SEEDS {
            let (students, rooms) = (clones * STUDENTS_A_CLONE, Some(clones));
            let design = Design {
                seed,
                students,
                rooms,
                preferences,
                most_courses: MOST_COURSES,
                ..Design::default()
            };
            trials.extend(try_all(
                &terms::simulate(&design)?,
                &preferences.to_string(),
                rooms,
                seed,
            )?);
        }
    }
    for terms::NamedTerm { name, tallied, .. } in given {
        eprintln!("{name}");
        trials.extend(try_all(&tallied, &name, None, 0)?);
    }
    eprintln!("growth with size");
    let growth = iproduct!([None, Some(3)], GROWTH_STUDENTS)
        .map(|(campuses, students)| growth(campuses, students));
    Ok(serde_json::to_writer(out, &Results { trials, growth: growth.collect::<Result<_>>()? })?)
}

fn try_all(
    tallied: &TalliedTerm,
    term: &str,
    clones: Option<u32>,
    seed: u64,
) -> Result<Vec<Trial>> {
    use Method::*;
    let methods = [
        FirstCome,
        DayByDay,
        HillClimbing,
        Genetic,
        DrawnTies,
        AdaptiveTies,
        StudentsPropose,
        Stable,
        Balanced,
    ];
    let trial = |method: Method| {
        let (time, timetable) = timed(|| method.run(tallied, seed));
        let timetable = timetable?;
        ensure!(
            violations(tallied, &timetable).is_empty(),
            "{method:?} broke a hard constraint on {term}"
        );
        let figures = Figures::new(tallied, &timetable);
        Ok(Trial { term: term.into(), clones, method, seconds: time.as_secs_f64(), figures })
    };
    methods
        .into_iter()
        .chain(THRESHOLDS.map(|threshold| SubRounds { threshold }))
        .map(trial)
        .collect()
}

impl Method {
    fn run(self, tallied: &TalliedTerm, seed: u64) -> Result<Timetable> {
        let allowance = &Allowance::new(TIME_A_SECTION * tallied.options.len() as u32);
        let (rng, usual) = (&mut Rng::with_seed(seed), aula_matching::Settings::default());
        let seated = |places| Timetable { seats: seat(tallied, &places), places };
        let matched = |settings| match_term(tallied, &settings, seed);
        let searched = |mode| {
            let budget = Budget::Limits { time: Some(allowance.limit), iterations: None };
            let settings = aula_solver::Settings { mode, seed, budget, ..Default::default() };
            aula_solver::solve(tallied, &settings, allowance)
        };
        Ok(match self {
            Self::FirstCome => seated(baselines::first_come(tallied, rng)),
            Self::DayByDay => seated(baselines::day_by_day(tallied, rng, allowance)),
            Self::HillClimbing => seated(baselines::hill_climbing(tallied, rng, allowance)),
            Self::Genetic => seated(baselines::genetic(tallied, rng, allowance)),
            Self::DrawnTies => matched(aula_matching::Settings { ties: Ties::Draw, ..usual })?,
            Self::AdaptiveTies => matched(usual)?,
            Self::StudentsPropose => {
                matched(aula_matching::Settings { proposer: Proposer::Students, ..usual })?
            }
            Self::SubRounds { threshold } => {
                matched(aula_matching::Settings { overlap_threshold: Some(threshold), ..usual })?
            }
            Self::Stable => searched(Mode::Stable)?.timetable,
            Self::Balanced => searched(Mode::Balanced)?.timetable,
        })
    }
}

fn growth(campuses: Option<u32>, students: u32) -> Result<Growth> {
    let simulation = aula_generator::generate(&Design { students, campuses, ..Design::default() })?;
    let ballots = simulation.ballots().collect();
    let (tally, tallied) = timed(|| aula_tally::count(simulation.term().clone(), &ballots));
    let usual = aula_matching::Settings::default();
    Ok(Growth {
        campuses,
        students,
        sections: tallied.options.len(),
        tally: tally.as_secs_f64(),
        deferred_acceptance: timed(|| deferred_acceptance(&tallied, &usual, 0)).0.as_secs_f64(),
        whole: timed(|| match_term(&tallied, &usual, 0)).0.as_secs_f64(),
    })
}
