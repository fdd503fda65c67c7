//! Problems of the International Timetabling Competition 2019, solved by the same search as terms.
//!
//! Clocks, travel and rules' arguments count the file's slots, not minutes.

mod answer;
mod compile;
mod instance;

use aula_model::{Names, RoomId, SectionId, StudentId, Timetable};
use serde::{Deserialize, Serialize};

pub use answer::{Answer, Placement, Score};
pub use compile::Flaw;
pub use instance::{Class, Configuration, Course, Distribution, Instance, Room, Student, Weights};

use crate::search::{self, Task};
use crate::seating::Requests;
use crate::{Control, Run, Settings, problem};

/// An instance whose references all hold.
#[derive(Debug, Clone, Default)]
pub struct Problem {
    name: String,
    inner: problem::Problem,
    classes: Names<SectionId>,
    rooms: Names<RoomId>,
    courses: Names<aula_model::CourseId>,
    students: Names<StudentId>,
}

/// The contents of `summary.json`.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Summary {
    #[serde(flatten)]
    pub score: Score,
    pub run: Run,
}

impl Problem {
    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn week_count(&self) -> u32 {
        self.inner.weeks
    }

    /// The best answer that the budget allows. There are no votes to match on, so the mode and the
    /// matching's settings play no part.
    pub fn solve(&self, settings: &Settings, control: &dyn Control) -> (Answer, Summary) {
        let requests = Requests::new(&self.inner, None);
        let task = Task { requests: &requests, start: &self.empty_timetable(), stable_under: None };
        let found = search::run(&task, settings, control);
        let answer = self.answer(&found.timetable);
        let run = Run::new(settings, found.iterations, found.schedule);
        let summary = Summary { score: self.score(&answer), run };
        (answer, summary)
    }

    fn empty_timetable(&self) -> Timetable {
        Timetable {
            places: self.classes.ids().map(|_| None).collect(),
            seats: self.students.ids().map(|_| Vec::new()).collect(),
        }
    }
}
