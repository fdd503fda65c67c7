use super::{Criterion, Defaults, Role};
use crate::scope::Scope;

pub(super) const RANK: Criterion = Criterion {
    setting: "weights.rank",
    label: "Ranks given up",
    meaning: "The steps by which sections fall short of their instructors' first choice of \
              time.",
    weights: Defaults { clashes: 5, week: 50 },
    role: Role::Cost,
    is_private: false,
    scope: Scope::Time(|_, _, option| (option.rank - 1).into()),
};
