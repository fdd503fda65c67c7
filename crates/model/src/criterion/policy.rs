use super::{Criterion, Defaults, Role};
use crate::scope::{Group, Scope};

pub(super) const POLICY: Criterion = Criterion {
    setting: "weights.policy",
    label: "Policy penalties",
    meaning: "The penalties for sections beyond what the soft policies allow.",
    weights: Defaults { clashes: 1, week: 10 },
    role: Role::Cost,
    is_private: false,
    scope: Scope::Group(|term| term.quotas().iter().map(Group::Quota).collect()),
};
