//! Δ, Θ and the students' requests.

use std::collections::BTreeMap;
use std::sync::Arc;

use aula_model::{Ballot, Ballots, CourseId, Delta, Requests, TalliedTerm, Term, Theta, TimeId};
use aula_tally::Tally;

use super::Violations;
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
}

impl v1::CourseRequests {
    pub fn new(term: &Term, student: &str, courses: &[CourseId]) -> Self {
        let courses = courses.iter().map(|&course| term.course_names[course].to_owned());
        Self { student: student.to_owned(), courses: courses.collect() }
    }
}

/// A tallied term, read from its message.
#[derive(Debug)]
pub struct Inputs {
    pub term: Arc<Term>,
    pub delta: Delta,
    /// Each asks for its courses, and has no votes.
    ballots: Ballots,
}

impl v1::TalliedTerm {
    /// Reads all but Θ. The message must have been exported with its inputs.
    pub fn inputs(&self) -> Result<Inputs, Violations> {
        self.pinned_inputs(&[])
    }

    /// As [`Self::inputs`], as if the catalogue had these pins too.
    pub fn pinned_inputs(&self, pins: &[v1::Pin]) -> Result<Inputs, Violations> {
        let name = self.tally.as_ref().map_or("", |tally| &tally.name);
        let [id] = names::TALLY.parse("tally.name", name)?;
        let catalogue = self.catalogue.clone().unwrap_or_default();
        let catalogue = catalogue.read(&id, &self.settings.clone().unwrap_or_default())?;
        let term = Arc::new(Term::new(catalogue.pinned(pins.iter().map(Into::into)))?);

        let mut faults = Violations::default();
        let ballots = self.requests.iter().map(|asked| {
            let courses = asked.courses.iter();
            let courses = courses.filter_map(|code| course(&term, "requests", code, &mut faults));
            (asked.student.as_str(), Ballot::new(courses.collect(), Vec::new(), Vec::new()))
        });
        let ballots = ballots.collect();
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
            v1::CourseRequests::new(term, name, requests.courses_of(student))
        });
        self.requests = asked.collect();
    }
}

impl Inputs {
    /// Counts Θ from the requests, which is cheaper than sending or storing it.
    pub fn into_tallied(self) -> TalliedTerm {
        let mut tally = Tally::new(&self.term);
        self.ballots.ballots.iter().for_each(|ballot| tally.add(ballot));
        let requests = Requests::new(self.term.courses.len(), &self.ballots);
        TalliedTerm::new(self.term, self.delta, tally.theta(), requests)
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
