//! Why a section has no place.

use std::fmt;

use itertools::Itertools;
use serde::{Deserialize, Serialize};

use crate::{Obstacle, Occupancy, Place, Places, SectionId, TalliedTerm};

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Unplaced {
    pub section: String,
    #[serde(flatten)]
    pub reason: UnplacedReason,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(tag = "reason", rename_all = "snake_case")]
pub enum UnplacedReason {
    NoTimeOfPattern,
    InstructorsUnavailable,
    NoSuitableRoom {
        limit: u32,
    },
    /// The places that suit it, counted by what stands in the way of each in this timetable.
    NoPlaceLeft {
        held: u32,
        room_unavailable: u32,
        instructor_busy: u32,
        against_rule: u32,
        free: u32,
    },
}

/// Every unplaced section, with its reason.
pub fn unplaced(tallied: &TalliedTerm, places: &Places) -> Vec<Unplaced> {
    let occupancy = Occupancy::new(tallied, places);
    let describe = |section| Unplaced {
        section: tallied.term.section_names[section].to_owned(),
        reason: reason(tallied, &occupancy, section),
    };
    places.indices().filter(|&section| places[section].is_none()).map(describe).collect()
}

fn reason(tallied: &TalliedTerm, occupancy: &Occupancy, section: SectionId) -> UnplacedReason {
    let options = &tallied.options[section];
    if tallied.term.times_of_pattern(section).is_empty() {
        return UnplacedReason::NoTimeOfPattern;
    }
    if options.times.is_empty() {
        return UnplacedReason::InstructorsUnavailable;
    }
    if options.rooms.is_empty() {
        return UnplacedReason::NoSuitableRoom { limit: options.limit };
    }
    let [mut held, mut room_unavailable, mut instructor_busy, mut against_rule, mut free] = [0; 5];
    for (option, &room) in options.times.iter().cartesian_product(options.rooms.iter()) {
        let place = Place { time: option.time, room };
        if !occupancy.is_vacant(section, place) {
            held += 1;
            continue;
        }
        match occupancy.obstacle(section, place) {
            Some(Obstacle::RoomUnavailable) => room_unavailable += 1,
            Some(Obstacle::InstructorBusy { .. }) => instructor_busy += 1,
            Some(Obstacle::Rule(_)) => against_rule += 1,
            None => free += 1,
        }
    }
    UnplacedReason::NoPlaceLeft { held, room_unavailable, instructor_busy, against_rule, free }
}

impl fmt::Display for UnplacedReason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::NoTimeOfPattern => f.write_str("no time has its pattern"),
            Self::InstructorsUnavailable => {
                f.write_str("its instructors are unavailable at every time that it could take")
            }
            Self::NoSuitableRoom { limit } => {
                write!(f, "no room with its features and campus holds its limit of {limit}")
            }
            Self::NoPlaceLeft { held, room_unavailable, instructor_busy, against_rule, free } => {
                let parts = [
                    (held, "held by other sections"),
                    (room_unavailable, "in an unavailable room"),
                    (instructor_busy, "while an instructor teaches elsewhere"),
                    (against_rule, "against a hard rule"),
                    (free, "free"),
                ];
                let parts = parts.iter().filter(|(count, _)| *count > 0);
                let parts = parts.map(|(count, why)| format!("{count} {why}"));
                write!(f, "the places that suit it: {}", parts.format(", "))
            }
        }
    }
}
