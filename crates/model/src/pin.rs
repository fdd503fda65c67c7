//! Pins made by hand on a draft, which apply on top of those in the catalogue's sections.

use std::collections::HashMap;

use crate::{Catalogue, ONLINE};

/// Holds a section at a time, and in a room unless that is blank.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Pin<'a> {
    section: &'a str,
    time: &'a str,
    room: &'a str,
}

impl<'a> Pin<'a> {
    pub fn new(section: &'a str, time: &'a str, room: &'a str) -> Self {
        Self { section, time, room }
    }
}

impl Catalogue {
    /// Whether it has all that the pin names, and neither its patterns nor its own pins disagree.
    pub fn allows(&self, Pin { section, time, room }: Pin) -> bool {
        let agrees = |own: &str, pinned: &str| own.is_empty() || pinned.is_empty() || own == pinned;
        let has_room =
            ["", ONLINE].contains(&room) || self.rooms.iter().any(|row| row.room == room);
        let section = self.sections.iter().find(|row| row.name() == section);
        section.is_some_and(|section| {
            self.times.iter().any(|row| row.time == time && row.pattern == section.pattern)
                && has_room
                && agrees(&section.time, time)
                && agrees(&section.room, room)
        })
    }

    /// Writes the pins into their sections' rows.
    #[must_use]
    pub fn pinned<'a>(mut self, pins: impl IntoIterator<Item = Pin<'a>>) -> Self {
        let pins: HashMap<_, _> = pins.into_iter().map(|pin| (pin.section, pin)).collect();
        for row in &mut self.sections {
            let Some(&Pin { time, room, .. }) = pins.get(row.name()) else { continue };
            row.time = time.to_owned();
            if !room.is_empty() {
                row.room = room.to_owned();
            }
        }
        self
    }
}
