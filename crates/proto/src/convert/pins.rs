//! Pins made by hand, which lie on top of a catalogue's own.

use std::collections::HashMap;

use aula_model::ONLINE;

use crate::v1::{Catalogue, Pin, Section};

impl Section {
    /// The section's id, which defaults to its course.
    pub fn id(&self) -> &str {
        if self.section.is_empty() { &self.course } else { &self.section }
    }
}

impl Catalogue {
    /// Whether it has all that `pin` names, and neither its patterns nor its own pins disagree.
    pub fn allows(&self, Pin { section, time, room }: &Pin) -> bool {
        let agrees = |own: &str, pinned: &str| own.is_empty() || pinned.is_empty() || own == pinned;
        let has_room =
            ["", ONLINE].contains(&room.as_str()) || self.rooms.iter().any(|row| row.room == *room);
        let section = self.sections.iter().find(|row| row.id() == section);
        section.is_some_and(|section| {
            self.times.iter().any(|row| row.time == *time && row.pattern == section.pattern)
                && has_room
                && agrees(&section.time, time)
                && agrees(&section.room, room)
        })
    }

    pub(super) fn pinned(mut self, pins: &[Pin]) -> Self {
        let pins: HashMap<&str, &Pin> =
            pins.iter().map(|pin| (pin.section.as_str(), pin)).collect();
        for row in &mut self.sections {
            let Some(Pin { time, room, .. }) = pins.get(row.id()) else { continue };
            row.time.clone_from(time);
            if !room.is_empty() {
                row.room.clone_from(room);
            }
        }
        self
    }
}
