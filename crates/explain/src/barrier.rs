//! The concrete thing that keeps a section from a place.

use aula_model::{Obstacle, Place, RoomPin, SectionId, TimeId};
use serde::{Deserialize, Serialize};

use crate::Spot;
use crate::board::Board;
use crate::names::section_names;

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
#[non_exhaustive]
pub enum Barrier {
    /// The time is not of the section's pattern.
    OtherPattern {
        pattern: String,
    },
    PinnedTime {
        time: String,
    },
    PinnedRoom {
        room: String,
    },
    InstructorUnavailable {
        instructor: String,
    },
    NoSuitableRoom {
        limit: u32,
    },
    RoomUnsuitable {
        room: String,
        limit: u32,
    },
    RoomUnavailable {
        room: String,
    },
    /// `votes` are the section's own, for the time that it wants.
    RoomHeld {
        room: String,
        votes: u32,
        holders: Vec<Holder>,
    },
    /// With `travel`, the two do not overlap but leave too little time between campuses.
    InstructorBusy {
        instructor: String,
        section: String,
        place: Box<Spot>,
        travel: bool,
    },
    HardRule {
        rule: String,
        sections: Vec<String>,
    },
}

/// A section that is in the wanted room.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Holder {
    pub section: String,
    pub time: String,
    /// Its course's votes for its own time.
    pub votes: u32,
    pub pinned: bool,
}

impl Board<'_> {
    /// What keeps a section from a place, if anything does.
    pub(crate) fn barrier(&self, section: SectionId, place: Place) -> Option<Barrier> {
        self.ruled_out(section, place.time)
            .or_else(|| self.unsuitable(section, place))
            .or_else(|| self.obstacle(section, place))
            .or_else(|| self.held(section, place))
    }

    /// The cheapest free place at a time, or else what bars the room that comes nearest to it.
    pub(crate) fn way_in(&self, section: SectionId, time: TimeId) -> Result<Place, Barrier> {
        if let Some(barrier) = self.ruled_out(section, time) {
            return Err(barrier);
        }
        let distance = |&place: &Place| {
            let obstacle = self.occupancy.obstacle(section, place);
            let votes = self.occupancy.votes_to_beat(section, place).unwrap_or(u64::MAX);
            (obstacle == Some(Obstacle::RoomUnavailable), obstacle.is_some(), votes)
        };
        let nearest = || self.places_at(section, time).min_by_key(distance);
        let limit = self.tallied.options[section].limit;
        let place = self.cheapest_free(section, time).map(|(place, _)| place).or_else(nearest);
        let place = place.ok_or(Barrier::NoSuitableRoom { limit })?;
        self.barrier(section, place).map_or(Ok(place), Err)
    }

    fn ruled_out(&self, id: SectionId, time: TimeId) -> Option<Barrier> {
        let (term, section) = (self.term, &self.term.sections[id]);
        if !term.times_of_pattern(id).contains(&time) {
            let pattern = term.catalogue().sections[id.index()].pattern.clone();
            return Some(Barrier::OtherPattern { pattern });
        }
        if let Some(pin) = section.pinned_time.filter(|&pin| pin != time) {
            return Some(Barrier::PinnedTime { time: term.time_names[pin].into() });
        }
        let away =
            section.instructors.iter().find(|&&who| !term.instructor_is_available(who, time))?;
        Some(Barrier::InstructorUnavailable { instructor: term.instructor_names[*away].into() })
    }

    fn unsuitable(&self, section: SectionId, place: Place) -> Option<Barrier> {
        let options = &self.tallied.options[section];
        let name = |room| self.term.room_name(room).into();
        (!options.rooms.contains(&place.room)).then(|| {
            match self.term.sections[section].pinned_room {
                Some(RoomPin::Room(room)) => Barrier::PinnedRoom { room: name(Some(room)) },
                Some(RoomPin::Online) => Barrier::PinnedRoom { room: name(None) },
                None => Barrier::RoomUnsuitable { room: name(place.room), limit: options.limit },
            }
        })
    }

    fn obstacle(&self, section: SectionId, place: Place) -> Option<Barrier> {
        let term = self.term;
        Some(match self.occupancy.obstacle(section, place)? {
            Obstacle::RoomUnavailable => {
                Barrier::RoomUnavailable { room: term.room_name(place.room).into() }
            }
            Obstacle::InstructorBusy { instructor, with } => {
                let there = self.place(with)?;
                Barrier::InstructorBusy {
                    instructor: term.instructor_names[instructor].into(),
                    section: term.section_names[with].into(),
                    place: Box::new(Spot::new(term, there)),
                    travel: !term.times[place.time].overlapping.contains(&there.time),
                }
            }
            Obstacle::Rule(rule) => Barrier::HardRule {
                rule: term.rules[rule].kind.to_string(),
                sections: section_names(term, &term.rules[rule].sections),
            },
        })
    }

    fn held(&self, section: SectionId, place: Place) -> Option<Barrier> {
        let term = self.term;
        let holders = self.occupancy.holders(section, place).filter_map(|holder| {
            let time = self.place(holder)?.time;
            Some(Holder {
                section: term.section_names[holder].into(),
                time: term.time_names[time].into(),
                votes: self.tallied.votes(holder, time),
                pinned: term.sections[holder].is_pinned(),
            })
        });
        let holders: Vec<Holder> = holders.collect();
        (!holders.is_empty()).then(|| Barrier::RoomHeld {
            room: term.room_name(place.room).into(),
            votes: self.tallied.votes(section, place.time),
            holders,
        })
    }
}
