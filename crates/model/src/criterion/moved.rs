use super::{Criterion, Defaults, Role};
use crate::scope::{Context, Scope};
use crate::{Place, SectionId};

pub(super) const MOVE: Criterion = Criterion {
    setting: "weights.move",
    label: "Sections moved",
    meaning: "Sections that had a place, and now have another room, other hours or no place.",
    weights: Defaults { clashes: 100, week: 1000 },
    role: Role::Change,
    is_private: false,
    scope: Scope::Place(count),
};

fn count(context: &Context, section: SectionId, place: Option<Place>) -> u64 {
    context.baseline.is_some_and(|baseline| baseline.is_move(context.term, section, place)).into()
}
