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
    let is_unplaced = |&id: &SectionId| places[id].is_none() && !tallied.term.is_arranged(id);
    places.indices().filter(is_unplaced).map(describe).collect()
}

fn reason(tallied: &TalliedTerm, occupancy: &Occupancy, section: SectionId) -> UnplacedReason {
    let options = &tallied.options[section];
    let (term, pin) = (&tallied.term, tallied.term.sections[section].pinned_time);
    let could_take = |&time| term.time_comes(time) && pin.is_none_or(|pin| pin == time);
    if !term.times_of_pattern(section).iter().any(could_take) {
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
        // A holder is to blame only where its leaving would help.
        match occupancy.obstacle(section, place) {
            Some(_) if occupancy.policy_against(section, place).is_some() => against_rule += 1,
            Some(Obstacle::RoomUnavailable) => room_unavailable += 1,
            Some(Obstacle::InstructorBusy { .. }) => instructor_busy += 1,
            Some(Obstacle::Rule(_)) => against_rule += 1,
            None if occupancy.is_vacant(section, place) => free += 1,
            None => held += 1,
        }
    }
    UnplacedReason::NoPlaceLeft { held, room_unavailable, instructor_busy, against_rule, free }
}

impl fmt::Display for UnplacedReason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::NoTimeOfPattern => f.write_str("no time that falls in the term has its pattern"),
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
                    (against_rule, "against a hard rule or policy"),
                    (free, "free"),
                ];
                let parts = parts.iter().filter(|(count, _)| *count > 0);
                let parts = parts.map(|(count, why)| format!("{count} {why}"));
                write!(f, "the places that suit it: {}", parts.format(", "))
            }
        }
    }
}
