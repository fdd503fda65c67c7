//! Simulated terms for Aula, drawn from a seed.
//!
//! Each is built around a planted timetable, so every section can be placed.

mod circumstances;
mod curriculum;
mod design;
mod paper;
mod plan;
mod policies;
mod subjects;
mod taste;
mod university;
mod week;

use std::sync::Arc;

use aula_model::catalogue::{Settings, Voting};
use aula_model::table::Tables;
use aula_model::{Ballot, CourseId, Objective, Place, Places, RoomId, Term, TimeId, Vote};
use fastrand::Rng;
use itertools::Itertools;
use jiff::civil::date;

use circumstances::Circumstances;
use curriculum::Curriculum;
pub use design::{Design, DesignError, Extras, Preferences};
use plan::{Plan, Planted};
use taste::Taste;
use week::Week;

/// A simulated term. Its ballots are drawn as they are read, so a million take no memory.
#[derive(Debug, Clone)]
pub struct Simulation {
    design: Design,
    term: Arc<Term>,
    planted: Places,
    curriculum: Curriculum,
    week: Week,
    /// For each course, the times of each pattern that its students vote on.
    times: Vec<Vec<Vec<usize>>>,
}

pub fn generate(design: &Design) -> Result<Simulation, DesignError> {
    generate_with(design, &Extras::default())
}

/// The term of [`generate`], with the same sections and requests, and with `extras` added.
pub fn generate_with(design: &Design, extras: &Extras) -> Result<Simulation, DesignError> {
    design.check()?;
    extras.check()?;
    let mut rng = Rng::with_seed(design.seed);
    let mut plan = match design.campuses {
        None => paper::plan(&mut rng, design)?,
        Some(campuses) => university::plan(&mut rng, design, campuses as usize)?,
    };
    plan.add_rankings(&mut rng, design.preferences);

    let Plan { curriculum, week, mut catalogue, planted } = plan;
    catalogue.settings = settings(design);
    catalogue.times = week.rows.clone();
    let courses = catalogue.sections.chunk_by(|a, b| a.course == b.course);
    let voted_on = if extras.objective == Objective::Week { usize::MAX } else { 1 };
    let times = courses.map(|sections| {
        let patterns = sections.iter().map(|section| &section.pattern).dedup().take(voted_on);
        patterns.map(|pattern| week.times_of(pattern)).collect()
    });
    let times = times.collect();
    let place = |Planted { time, room }| {
        Some(Place { time: TimeId::new(time), room: room.map(RoomId::new) })
    };
    let planted = planted.into_iter().map(place).collect();

    let mut tables = Tables::from(catalogue);
    if extras.objective == Objective::Week {
        tables.set("objective", &extras.objective.to_string());
        circumstances::register(&mut rng, &mut tables, design.students);
    }
    if extras.policies > 0 || extras.departments.is_some() {
        let count = extras.policies as usize;
        policies::add(&mut tables, &curriculum, &planted, count, extras.departments)?;
    }
    Ok(Simulation {
        design: design.clone(),
        term: Arc::new(Term::from_tables(tables).expect("a simulated term is well formed")),
        planted,
        curriculum,
        week,
        times,
    })
}

impl Simulation {
    pub fn term(&self) -> &Arc<Term> {
        &self.term
    }

    /// A place for every section, within the hard constraints and with no regard for anybody's wishes.
    pub fn planted(&self) -> &Places {
        &self.planted
    }

    /// Each student's id and ballot, in the order of their ids. Every call gives the same.
    pub fn ballots(&self) -> impl ExactSizeIterator<Item = (String, Ballot)> {
        (0..self.design.students).map(|student| (student_name(student), self.ballot(student)))
    }

    /// A course gets no vote if each of its times overlaps the student's hours or first choices.
    fn ballot(&self, student: u32) -> Ballot {
        let (rng, meetings) = (&mut student_rng(&self.design, student), &self.week.meetings);
        let wanted = self.curriculum.requests(rng, self.design.most_courses);
        let settings = self.term.settings();
        let depth = if settings.rule == Voting::Borda { settings.borda_depth } else { 1 };
        let mut taste = Taste::new(rng, self.design.preferences, meetings);
        let is_week = self.term.objective() == Objective::Week;
        let hours = if is_week { Circumstances::draw(rng) } else { Circumstances::default() };
        let mut votes: Vec<Vote> = Vec::new();
        let patterns = |&course: &usize| self.times[course].iter().map(move |it| (course, it));
        for (course, times) in wanted.iter().flat_map(patterns) {
            let course = CourseId::new(course);
            for rank in 1..=depth {
                let rules_out = |vote: &Vote, time: usize| match rank {
                    1 => vote.rank == 1 && meetings[vote.time.index()].overlaps(&meetings[time]),
                    _ => vote.course == course && vote.time == time,
                };
                let times = times.iter().copied().filter(|&time| hours.allow(&meetings[time]));
                let open = times.filter(|&time| !votes.iter().any(|vote| rules_out(vote, time)));
                let Some(time) = taste.draw(rng, open) else { break };
                votes.push(Vote { course, rank, time: TimeId::new(time) });
            }
        }
        let ballot =
            Ballot::new(wanted.into_iter().map(CourseId::new).collect(), votes, Vec::new());
        if is_week { hours.complete(rng, &ballot, &self.term, &self.curriculum) } else { ballot }
    }
}

fn student_name(student: u32) -> String {
    format!("S{:07}", student + 1)
}

/// A student's own stream of draws, so that a ballot can be drawn again without the others.
fn student_rng(design: &Design, student: u32) -> Rng {
    let term = Rng::with_seed(design.seed).u64(..);
    Rng::with_seed(term.wrapping_add(student.into())).fork()
}

fn settings(design: &Design) -> Settings {
    Settings {
        id: format!("simulated-{}", design.seed),
        name: "Autumn 2027 (simulated)".into(),
        timezone: "Europe/Dublin".into(),
        first_day: date(2027, 9, 6),
        last_day: date(2027, 12, 10),
        holidays: vec![date(2027, 10, 25)],
        rule: design.rule,
        ..Settings::default()
    }
}
