use super::{Criterion, Defaults, Role};
use crate::scope::Scope;

pub(super) const ALTERNATE: Criterion = Criterion {
    setting: "weights.alternate",
    label: "Alternates given",
    meaning: "Courses that students take in place of one that they asked for.",
    weights: Defaults { clashes: 0, week: 30 },
    role: Role::Cost,
    is_private: false,
    scope: Scope::Student(|_, _, outcome| outcome.alternates_held().into()),
};
