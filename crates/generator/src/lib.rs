//! Simulated terms for Aula, drawn from a seed.
//!
//! Each is built around a planted timetable, so every section can be placed.

mod curriculum;
mod design;
mod paper;
mod plan;
mod subjects;
mod taste;
mod university;
mod week;

use std::sync::Arc;

use aula_model::catalogue::{Settings, Voting};
use aula_model::{Ballot, CourseId, Place, Places, RoomId, Term, TimeId, Vote};
use fastrand::Rng;
use jiff::civil::date;

use curriculum::Curriculum;
pub use design::{Design, DesignError, Preferences};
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
    /// The times of each course's first component, among which its students choose.
    times: Vec<Vec<usize>>,
}

pub fn generate(design: &Design) -> Result<Simulation, DesignError> {
    design.check()?;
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
    let times = courses.map(|sections| week.times_of(&sections[0].pattern)).collect();
    let place = |Planted { time, room }| {
        Some(Place { time: TimeId::new(time), room: room.map(RoomId::new) })
    };
    Ok(Simulation {
        design: design.clone(),
        term: Arc::new(Term::new(catalogue).expect("a simulated catalogue is well formed")),
        planted: planted.into_iter().map(place).collect(),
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
        (0..self.design.students)
            .map(|student| (format!("S{:07}", student + 1), self.ballot(student)))
    }

    /// A course gets no vote if each of its times overlaps one of the student's first choices.
    fn ballot(&self, student: u32) -> Ballot {
        let (rng, meetings) = (&mut student_rng(&self.design, student), &self.week.meetings);
        let wanted = self.curriculum.requests(rng, self.design.most_courses);
        let settings = self.term.settings();
        let depth = if settings.rule == Voting::Borda { settings.borda_depth } else { 1 };
        let mut taste = Taste::new(rng, self.design.preferences, meetings);
        let mut votes: Vec<Vote> = Vec::new();
        for &index in &wanted {
            let course = CourseId::new(index);
            for rank in 1..=depth {
                let rules_out = |vote: &Vote, time: usize| match rank {
                    1 => vote.rank == 1 && meetings[vote.time.index()].overlaps(&meetings[time]),
                    _ => vote.course == course && vote.time == time,
                };
                let times = self.times[index].iter().copied();
                let open = times.filter(|&time| !votes.iter().any(|vote| rules_out(vote, time)));
                let Some(time) = taste.draw(rng, open) else { break };
                votes.push(Vote { course, rank, time: TimeId::new(time) });
            }
        }
        Ballot::new(wanted.into_iter().map(CourseId::new).collect(), votes, Vec::new())
    }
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
