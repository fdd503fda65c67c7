use super::{Criterion, Defaults, Role};
use crate::scope::{Group, Scope};

pub(super) const RULE: Criterion = Criterion {
    setting: "weights.rule",
    label: "Rule penalties",
    meaning: "The penalties of the soft rules that are broken.",
    weights: Defaults { clashes: 1, week: 10 },
    role: Role::Cost,
    is_private: false,
    scope: Scope::Group(|term| term.rules.iter().map(Group::Rule).collect()),
};
