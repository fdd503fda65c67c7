use super::{Criterion, Defaults, Role};
use crate::scope::{Context, Scope, Seat};

pub(super) const WISH: Criterion = Criterion {
    setting: "weights.wish",
    label: "Wishes not met",
    meaning: "The points by which each seat's time falls short of the time that its student \
              liked best.",
    weights: Defaults { clashes: 0, week: 3 },
    role: Role::TieBreak(2),
    is_private: false,
    scope: Scope::Seat {
        count,
        concerns: |context, student| context.ballot(student).times().next().is_some(),
    },
};

/// Only times of the seat's own pattern compete with it, so a vote for a lab's time is no loss to
/// the lecture.
fn count(context: &Context, Seat { student, course, time, .. }: Seat) -> u64 {
    let Some(time) = time else { return 0 };
    let (mut most, mut given) = (0, 0);
    context.ballot(student).for_each_vote(context.term, course, |voted, points| {
        if context.term.have_one_pattern(voted, time) {
            most = most.max(points);
        }
        if voted == time {
            given = points;
        }
    });
    (most - given).into()
}
