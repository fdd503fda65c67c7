use super::{Criterion, Defaults, Role};
use crate::scope::Scope;

pub(super) const REQUIRED: Criterion = Criterion {
    setting: "weights.required",
    label: "Required courses missed, weighted",
    meaning: "Required requests that are not met, times the student's priority.",
    weights: Defaults { clashes: 0, week: 200 },
    role: Role::Cost,
    is_private: true,
    scope: Scope::Student(|context, student, outcome| {
        context.priority(student) * u64::from(outcome.required_missed())
    }),
};
