use super::{Criterion, Defaults, Role};
use crate::scope::Scope;
use crate::{RoomId, SectionId, TalliedTerm};

pub(super) const WASTE: Criterion = Criterion {
    setting: "weights.waste",
    label: "Spare seats, in tens",
    meaning: "The seats of each section's room beyond the section's limit, in whole tens.",
    weights: Defaults { clashes: 0, week: 2 },
    role: Role::TieBreak(3),
    is_private: false,
    scope: Scope::Room(count),
};

fn count(tallied: &TalliedTerm, section: SectionId, room: RoomId) -> u64 {
    let capacity = tallied.term.catalogue().rooms[room.index()].capacity.unwrap_or(0);
    (capacity.saturating_sub(tallied.options[section].limit) / 10).into()
}
