use super::{Criterion, Defaults, Role};
use crate::scope::Scope;

pub(super) const STRANDED: Criterion = Criterion {
    setting: "weights.stranded",
    label: "Seats in unplaced sections",
    meaning: "Seats in sections that have no time or room.",
    weights: Defaults { clashes: 0, week: 0 },
    role: Role::Attendance,
    is_private: false,
    scope: Scope::Seat { count: |_, seat| seat.time.is_none().into(), concerns: |_, _| true },
};
