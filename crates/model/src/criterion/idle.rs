use super::{Criterion, Defaults, Role};
use crate::Term;
use crate::scope::{Class, Scope, gaps};

pub(super) const IDLE: Criterion = Criterion {
    setting: "weights.idle",
    label: "Hours of waiting a week",
    meaning: "The hours that students wait between classes in an average week, beyond the \
              first hour of each gap.",
    weights: Defaults { clashes: 0, week: 1 },
    role: Role::Cost,
    is_private: false,
    scope: Scope::Day { count: minutes, per: 60 },
};

/// A gap this long is a break, and not yet a wait.
const FREE_MINUTES: u16 = 60;

fn minutes(_: &Term, classes: &[Class]) -> u64 {
    gaps(classes).map(|(from, to)| u64::from((to - from).saturating_sub(FREE_MINUTES))).sum()
}
