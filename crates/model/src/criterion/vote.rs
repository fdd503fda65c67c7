use super::{Criterion, Defaults, Role};
use crate::scope::Scope;

pub(super) const VOTE: Criterion = Criterion {
    setting: "weights.vote",
    label: "Votes given up",
    meaning: "The votes that sections give up by not meeting at their most voted times.",
    weights: Defaults { clashes: 1, week: 0 },
    role: Role::Cost,
    is_private: false,
    scope: Scope::Time(|_, _, option| option.votes_lost.into()),
};
