use super::{Criterion, Defaults, Role};
use crate::scope::{Context, Scope, Seat};

pub(super) const BARRED: Criterion = Criterion {
    setting: "weights.barred",
    label: "Seats that cannot be attended",
    meaning: "Seats in a student's firm hours, during a class that the student teaches, or in \
              a room that lacks a need.",
    weights: Defaults { clashes: 10, week: 0 },
    role: Role::Attendance,
    is_private: true,
    scope: Scope::Seat {
        count: |context, seat| is_barred(context, seat).into(),
        concerns: |context, student| {
            context.can_be_obstructed(student) || !context.ballot(student).busy().is_empty()
        },
    },
};

pub(super) fn is_barred(context: &Context, seat: Seat) -> bool {
    let ballot = context.ballot(seat.student);
    seat.is_obstructed || seat.time.is_some_and(|time| ballot.cannot_come(context.term, time))
}
