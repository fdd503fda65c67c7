use crate::{Control, Schedule, Settings, problem::Problem};
use aula_model::Timetable;
pub(crate) enum Start {
    Nothing,
}
pub(crate) struct Found {
    pub timetable: Timetable,
    pub iterations: u64,
    pub schedule: Schedule,
}
pub(crate) fn run(problem: &Problem, _: Start, _: &Settings, _: &dyn Control) -> Found {
    let timetable = Timetable {
        places: problem.sections.iter().map(|_| None).collect(),
        seats: problem.requests.iter().map(|_| Vec::new()).collect(),
    };
    Found { timetable, iterations: 0, schedule: Schedule::default() }
}
