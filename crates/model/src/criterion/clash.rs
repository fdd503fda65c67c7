use super::{Criterion, Defaults, Role};
use crate::scope::Scope;

pub(super) const CLASH: Criterion = Criterion {
    setting: "weights.clash",
    label: "Student clashes",
    meaning: "Pairs of one student's classes that overlap, or leave too little time to travel.",
    weights: Defaults { clashes: 10, week: 0 },
    role: Role::Attendance,
    is_private: false,
    scope: Scope::Pair,
};
