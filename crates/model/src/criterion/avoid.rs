use super::barred::is_barred;
use super::{Criterion, Defaults, Role};
use crate::scope::{Context, Scope, Seat};

pub(super) const AVOID: Criterion = Criterion {
    setting: "weights.avoid",
    label: "Seats in hours to avoid",
    meaning: "Seats that a student can attend, but in hours that they would rather keep free.",
    weights: Defaults { clashes: 2, week: 10 },
    role: Role::Cost,
    is_private: true,
    scope: Scope::Seat {
        count,
        concerns: |context, student| !context.ballot(student).busy().is_empty(),
    },
};

fn count(context: &Context, seat: Seat) -> u64 {
    let ballot = context.ballot(seat.student);
    let is_unwelcome = seat.time.is_some_and(|time| ballot.would_rather_not(context.term, time));
    (is_unwelcome && !is_barred(context, seat)).into()
}
