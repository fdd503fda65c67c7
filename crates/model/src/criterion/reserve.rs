use super::{Criterion, Defaults, Role};
use crate::scope::{Cohort, Context, Scope};
use crate::term::Reservation;

pub(super) const RESERVE: Criterion = Criterion {
    setting: "weights.reserve",
    label: "Reserved seats not honoured",
    meaning: "Seats that are kept for a group of students who want them, and that the group \
              does not get.",
    weights: Defaults { clashes: 0, week: 200 },
    role: Role::Cost,
    is_private: false,
    scope: Scope::Cohort(cohorts),
};

fn cohorts(context: &Context) -> Vec<Cohort> {
    let cohort = |Reservation { course, students, seats }: &Reservation| {
        let asking = context.tallied.requests.students_of(*course).iter().copied();
        let students: Vec<_> =
            asking.filter(|&student| students.picks(context.attributes(student))).collect();
        Cohort { course: *course, due: students.len().min(*seats as usize) as u32, students }
    };
    context.term.reservations().iter().map(cohort).collect()
}
