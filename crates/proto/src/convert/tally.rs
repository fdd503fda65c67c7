//! Δ, Θ and the students' requests.

use std::collections::BTreeMap;
use std::sync::Arc;

use aula_model::{Ballots, CourseId, Delta, Requests, TalliedTerm, Term, Theta, TimeId};
use aula_tally::{BusyTally, Tally};

use super::{Violations, catalogue};
use crate::{names, v1};

impl v1::CourseTally {
    /// A message for each course of the term, with no demand and no Θ.
    pub fn of_delta(term: &Term, delta: &Delta) -> Vec<Self> {
        let blank = |course: &str| Self { course: course.to_owned(), ..Self::default() };
        let mut courses: Vec<Self> = term.course_names.iter().map(blank).collect();
        for (course, time, votes) in delta.cells() {
            let time = term.time_names[time].to_owned();
            courses[course.index()].delta.push(v1::TimeVotes { time, votes });
        }
        courses
    }

    /// Adds the course's half of its row of Θ.
    pub fn with_theta(mut self, term: &Term, theta: &Theta, course: CourseId) -> Self {
        let later = theta.row(course).iter().filter(|&&(other, _)| other > course);
        self.theta.extend(later.map(|&(other, students)| v1::SharedStudents {
            course: term.course_names[other].to_owned(),
            students,
        }));
        self
    }

    /// Adds how many of the course's students are busy at each time.
    pub fn with_busy(mut self, term: &Term, busy: &BusyTally, course: CourseId) -> Self {
        self.busy.extend(busy.of(course).into_iter().map(|(time, at)| v1::BusyStudents {
            time: term.time_names[time].to_owned(),
            firm: at.firm,
            soft: at.soft,
        }));
        self
    }
}

/// A tallied term, read from its message.
#[derive(Debug)]
pub struct Inputs {
    pub term: Arc<Term>,
    pub delta: Delta,
    ballots: Ballots,
}

impl v1::TalliedTerm {
    /// Reads all but Θ. The message must have been exported with its inputs.
    pub fn inputs(&self) -> Result<Inputs, Violations> {
        self.pinned_inputs(&[])
    }

    /// As [`Self::inputs`], as if the catalogue had these pins too. That erases the votes that
    /// they lose, so to judge a draft use [`TalliedTerm::pinned`].
    pub fn pinned_inputs(&self, pins: &[v1::Pin]) -> Result<Inputs, Violations> {
        let name = self.tally.as_ref().map_or("", |tally| &tally.name);
        let [id] = names::TALLY.parse("tally.name", name)?;
        let catalogue = self.catalogue.clone().unwrap_or_default();
        let mut tables = catalogue.read(&id, &self.settings.clone().unwrap_or_default())?;
        tables.catalogue = tables.catalogue.pinned(pins.iter().map(Into::into));
        let term = Arc::new(catalogue::check(tables)?);

        let mut faults = Violations::default();
        for code in self.requests.iter().flat_map(|asked| &asked.courses) {
            course(&term, "requests", code, &mut faults);
        }
        let ballots = self.ballots(&term)?;
        let delta = delta(&term, "courses", &self.courses)?;
        faults.or(Inputs { term, delta, ballots })
    }

    /// Replaces the votes and the requests with those of `tallied`.
    pub fn set_votes(&mut self, TalliedTerm { term, delta, requests, .. }: &TalliedTerm) {
        self.courses = v1::CourseTally::of_delta(term, delta);
        for (id, course) in term.courses.indices().zip(&mut self.courses) {
            course.demand = requests.demand(id);
        }
        let asked = requests.students().map(|student| {
            let name = requests.student_name(student);
            v1::CourseRequests::of(term, name, requests.ballot(student))
        });
        self.requests = asked.collect();
    }
}

impl Inputs {
    /// Counts Θ from the requests, which is cheaper than sending or storing it.
    pub fn into_tallied(self) -> TalliedTerm {
        let (ballots, mut tally) = (self.ballots.with_entrants(&self.term), Tally::new(&self.term));
        ballots.ballots.iter().for_each(|ballot| tally.add(ballot));
        let requests = Requests::new(self.term.courses.len(), &ballots);
        TalliedTerm::new(self.term, self.delta, tally.theta(), requests)
    }

    /// Counts Δ from the ballots too, under the term's rule.
    pub fn recount(self) -> TalliedTerm {
        aula_tally::count(self.term, &self.ballots)
    }
}

impl v1::OutsideDelta {
    pub fn to_delta(&self, term: &Term) -> Result<Delta, Violations> {
        delta(term, "delta.courses", &self.courses)
    }
}

fn delta(term: &Term, field: &str, rows: &[v1::CourseTally]) -> Result<Delta, Violations> {
    let mut faults = Violations::default();
    let mut cells: BTreeMap<(CourseId, TimeId), u32> = BTreeMap::new();
    for (index, row) in rows.iter().enumerate() {
        let field = format!("{field}[{index}]");
        let Some(course) = course(term, &field, &row.course, &mut faults) else { continue };
        for v1::TimeVotes { time: name, votes } in &row.delta {
            let Some(time) = term.time_names.id(name) else {
                let fix = term.time_names.suggest(name).or("use one of the term's");
                faults.add(&field, format!("there is no time `{name}`{fix}"));
                continue;
            };
            if cells.insert((course, time), *votes).is_some() {
                faults.add(&field, format!("`{}` has `{name}` twice; keep one", row.course));
            }
        }
    }
    let cells = cells.into_iter().map(|((course, time), votes)| (course, time, votes));
    faults.or(Delta::new(term.courses.len(), cells))
}

fn course(term: &Term, field: &str, code: &str, faults: &mut Violations) -> Option<CourseId> {
    let course = term.course(code);
    if course.is_none() {
        let fix = term.course_names.suggest(code).or("use one of the term's");
        faults.add(field, format!("there is no course `{code}`{fix}"));
    }
    course
}
