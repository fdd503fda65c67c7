use super::{Criterion, Defaults, Role};
use crate::scope::Scope;

pub(super) const DAY: Criterion = Criterion {
    setting: "weights.day",
    label: "Days on campus a week",
    meaning: "The days of an average week on which a student has a class in a room, over all \
              students.",
    weights: Defaults { clashes: 0, week: 2 },
    role: Role::Cost,
    is_private: false,
    scope: Scope::Day {
        count: |_, classes| classes.iter().any(|class| class.is_in_a_room).into(),
        per: 1,
    },
};
