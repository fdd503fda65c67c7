use super::{Criterion, Defaults, Role};
use crate::scope::{Context, Scope};
use crate::{Outcome, StudentId};

pub(super) const LOST: Criterion = Criterion {
    setting: "weights.lost",
    label: "Lost requests, weighted",
    meaning: "A student's first unmet request counts 1, the second 2 and so on, times their \
              priority, so that losses are shared out.",
    weights: Defaults { clashes: 0, week: 100 },
    role: Role::TieBreak(1),
    is_private: true,
    scope: Scope::Student(count),
};

fn count(context: &Context, student: StudentId, outcome: &Outcome) -> u64 {
    let unmet = u64::from(outcome.unmet_count());
    context.priority(student) * unmet * (unmet + 1) / 2
}
