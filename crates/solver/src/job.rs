//! A solve, put together: what it starts from, and each step to its result.

use aula_matching::NoMatching;
use aula_model::scope::Context;
use aula_model::{Baseline, Delta, NamedPlace, Pin, Score, Seats, TalliedTerm, Timetable};

use crate::rng::Rng;
use crate::search::{self, Task};
use crate::seating::{Requests, Seating};
use crate::{Control, Mode, Report, Run, Schedule, Settings, term};

/// All that a solve reads. The command, the matcher and the audit each make one and run it.
#[derive(Debug, Clone)]
pub struct Job {
    tallied: TalliedTerm,
    baseline: Option<Baseline>,
    /// Each a section, a time and a room.
    pins: Vec<[String; 3]>,
}

/// A timetable, and what is reported of it.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Solved {
    pub timetable: Timetable,
    pub report: Report,
}

impl Solved {
    pub fn new(timetable: Timetable, report: Report) -> Self {
        Self { timetable, report }
    }
}

impl Job {
    pub fn new(tallied: TalliedTerm) -> Self {
        Self { tallied, baseline: None, pins: Vec::new() }
    }

    /// With votes from elsewhere in place of the ballots' own.
    pub fn with_delta(self, delta: Delta) -> Self {
        let TalliedTerm { term, theta, requests, .. } = self.tallied;
        Self { tallied: TalliedTerm::new(term, delta, theta, requests), ..self }
    }

    /// Makes it a re-solve, which starts from an earlier timetable and pays for each departure.
    /// That is given as each placed section with its place, and each student with a section.
    pub fn starting_from<'a>(
        self,
        places: impl IntoIterator<Item = (&'a str, NamedPlace<'a>)>,
        seats: impl IntoIterator<Item = (&'a str, &'a str)>,
    ) -> Self {
        let (tallied, mut baseline) = (&self.tallied, Baseline::new(&self.tallied));
        places.into_iter().for_each(|(section, was)| baseline.place(&tallied.term, section, was));
        seats.into_iter().for_each(|(student, section)| baseline.seat(tallied, student, section));
        Self { baseline: Some(baseline), ..self }
    }

    /// Holds a section to a time, and to a room unless that is blank. False, and nothing changes,
    /// if the term rules that place out.
    pub fn pin(&mut self, section: &str, time: &str, room: &str) -> bool {
        let is_allowed = self.tallied.allows(Pin::new(section, time, room));
        self.pins.extend(is_allowed.then(|| [section, time, room].map(str::to_owned)));
        is_allowed
    }

    /// The term that the result is for, and is scored on. It does not have the pins.
    pub fn tallied(&self) -> &TalliedTerm {
        &self.tallied
    }

    /// The best timetable that the budget allows. It blocks, and uses `settings.threads` threads.
    pub fn run(&self, settings: &Settings, control: &dyn Control) -> Result<Solved, NoMatching> {
        let pins = self.pins.iter().map(|[section, time, room]| Pin::new(section, time, room));
        run(&self.tallied, self.baseline.as_ref(), &Vec::from_iter(pins), settings, control)
    }
}

pub(crate) fn run(
    tallied: &TalliedTerm,
    baseline: Option<&Baseline>,
    pins: &[Pin],
    settings: &Settings,
    control: &dyn Control,
) -> Result<Solved, NoMatching> {
    let pinned = (!pins.is_empty()).then(|| tallied.pinned(pins.iter().copied()));
    let searched = pinned.as_ref().unwrap_or(tallied);
    let mut timetable = aula_matching::match_term(searched, &settings.matching, settings.seed)?;

    // The plain matching takes no notice of a baseline.
    let searches = settings.mode != Mode::Matching;
    let carried_over = baseline.filter(|_| searches).map(Baseline::carried_over);
    let context = Context::new(searched, carried_over.as_ref());
    let (problem, criteria) = term::compile(&context);
    let requests = Requests::new(&problem, Some(&criteria));
    timetable.seats = seat(&requests, &timetable, settings.seed);
    let matching = Score::new(tallied, &timetable);

    let mut score = None;
    let mut run = Run::new(settings, 0, Schedule::default());
    if searches {
        let start = baseline.map(Baseline::timetable);
        let stable_under = (settings.mode == Mode::Stable).then_some(searched);
        let task =
            Task { requests: &requests, start: start.as_ref().unwrap_or(&timetable), stable_under };
        let found = search::run(&task, settings, control);
        run = Run::new(settings, found.iterations, found.schedule);

        // The search places its start one section at a time, which a few rules can refuse.
        let searched = Score::against(tallied, &found.timetable, baseline);
        let rank = |score: &Score| settings.mode.rank(score.figures());
        if baseline.is_some() || rank(&searched) <= rank(&matching) {
            (timetable, score) = (found.timetable, Some(searched));
        }
    }
    let score = score.unwrap_or_else(|| match baseline {
        Some(_) => Score::against(tallied, &timetable, baseline),
        None => matching.clone(),
    });
    let unplaced = aula_model::unplaced(tallied, &timetable.places);
    Ok(Solved { timetable, report: Report::new(score, matching, unplaced, run) })
}

/// Seats the students by the term's objective, going on from a timetable's own seats.
fn seat(requests: &Requests, timetable: &Timetable, seed: u64) -> Seats {
    let mut seating = Seating::new(requests, &timetable.seats);
    seating.place_all(|section| timetable.places[section]);
    seating.polish(&mut Rng::new(seed, 0), true);
    seating.seats()
}
