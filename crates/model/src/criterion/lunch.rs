use super::{Criterion, Defaults, Role};
use crate::scope::{Class, Scope, gaps};
use crate::term::Lunch;
use crate::{Clock, Term};

pub(super) const LUNCH: Criterion = Criterion {
    setting: "weights.lunch",
    label: "Days without lunch a week",
    meaning: "The days of an average week on which a student's classes leave no time for \
              lunch, over all students.",
    weights: Defaults { clashes: 0, week: 3 },
    role: Role::Cost,
    is_private: false,
    scope: Scope::Day { count, per: 1 },
};

fn count(term: &Term, classes: &[Class]) -> u64 {
    let Lunch { opens, closes, minutes } = term.lunch();
    let before = classes.first().map(|first| (0, first.start));
    let after = classes.iter().map(|class| class.end).max().map(|end| (end, Clock::END_OF_DAY.0));
    let mut free = before.into_iter().chain(gaps(classes)).chain(after);
    let fits = |(from, to): (u16, u16)| to.min(closes) >= from.max(opens) + minutes;
    (!free.any(fits)).into()
}
