use super::{Criterion, Defaults, Role};
use crate::scope::Scope;

pub(super) const RESEAT: Criterion = Criterion {
    setting: "weights.reseat",
    label: "Seats lost",
    meaning: "Earlier seats that students lose, in courses that they could still take.",
    weights: Defaults { clashes: 4, week: 40 },
    role: Role::Change,
    is_private: false,
    scope: Scope::LostSeat(|_, _, _| 1),
};
