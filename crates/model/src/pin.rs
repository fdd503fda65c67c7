//! Pins made by hand on a draft, which apply on top of those in the catalogue's sections.

use std::collections::HashMap;
use std::sync::Arc;

use crate::{Catalogue, ONLINE, RoomId, RoomPin, SectionId, TalliedTerm, TimeOption};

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

    /// Writes the pins into their sections' rows, where they become facts about the term. To judge
    /// a draft, use [`TalliedTerm::pinned`].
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

impl TalliedTerm {
    /// Whether a pin's time and room are among its section's options.
    pub fn allows(&self, pin: Pin) -> bool {
        self.resolve(pin).is_some()
    }

    /// The term with sections held to those of the pins that it allows. A pin is a choice and not a
    /// fact about the term, so its time still costs the votes that it gives up.
    #[must_use]
    pub fn pinned<'a>(&self, pins: impl IntoIterator<Item = Pin<'a>>) -> Self {
        let mut pinned = self.clone();
        for (id, option, room) in pins.into_iter().filter_map(|pin| self.resolve(pin)) {
            let section = &mut Arc::make_mut(&mut pinned.term).sections[id];
            section.pinned_time = Some(option.time);
            pinned.options[id].times = vec![option];
            if let Some(room) = room {
                section.pinned_room = Some(room.map_or(RoomPin::Online, RoomPin::Room));
                pinned.options[id].rooms = Arc::from([room]);
            }
        }
        pinned
    }

    fn resolve(&self, pin: Pin) -> Option<(SectionId, TimeOption, Option<Option<RoomId>>)> {
        let section = self.term.section_names.id(pin.section)?;
        let options = &self.options[section];
        let option = *options.at(self.term.time_names.id(pin.time)?)?;
        let room = match pin.room {
            "" => None,
            ONLINE => Some(None),
            room => Some(Some(self.term.room_names.id(room)?)),
        };
        room.is_none_or(|room| options.rooms.contains(&room)).then_some((section, option, room))
    }
}
