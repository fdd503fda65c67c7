//! The concrete thing that keeps a section from a place.

use aula_model::{Objective, Obstacle, Place, QuotaId, RoomPin, RuleId, SectionId, TimeId};
use itertools::Itertools;
use serde::{Deserialize, Serialize};

use crate::estimate::is_about_rooms;
use crate::evaluator::Evaluator;
use crate::names::section_names;
use crate::policies::rule_name;
use crate::{Allowance, Spot};

/// The free rooms that are priced exactly. Each differs from the others for some student.
const ROOMS_PRICED: usize = 4;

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
    /// With `travel`, the two do not overlap but leave too little time between their rooms.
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
    /// The section takes no time or room.
    Arranged,
    /// The time has no meeting between the term's first day and its last.
    TimeNeverComes,
    /// A hard policy, of which the other sections of the group have `used` all that it allows.
    Policy {
        #[serde(flatten)]
        allowance: Allowance,
        used: u32,
        /// Unset if the policy bars the time in every room.
        room: Option<String>,
    },
    /// `room` is empty but `barrier` keeps the section from it, and the rooms that the section
    /// may have are `held`.
    EmptyRoomBarred {
        room: String,
        barrier: Box<Barrier>,
        held: Box<Barrier>,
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

impl Evaluator<'_> {
    /// What keeps a section from a place, if anything does.
    pub(crate) fn barrier(&self, section: SectionId, place: Place) -> Option<Barrier> {
        self.ruled_out(section, place.time)
            .or_else(|| self.unsuitable(section, place))
            .or_else(|| self.in_every_room(section, place.time))
            .or_else(|| self.obstacle(section, place))
            .or_else(|| self.held(section, place))
    }

    /// The cheapest free place at a time, once some moves are `made`, or else what bars the time.
    pub(crate) fn best_place(
        &self,
        section: SectionId,
        time: TimeId,
        made: &[(SectionId, Place)],
    ) -> Result<Place, Barrier> {
        let free = self.free_places(section, time).into_iter().sorted_by_key(|&(_, cost)| cost);
        // Among rooms that are alike for the students, the estimate misses nothing.
        let free = free.unique_by(|(place, _)| self.kind_of_room(section, place.room).for_students);
        let free = free.map(|(place, _)| place).take(ROOMS_PRICED).collect_vec();
        let price = |&place: &Place| {
            let price = self.price(&[made, &[(section, place)]].concat()).totals;
            (if self.term.objective() == Objective::Week { price.clash } else { 0 }, price.cost)
        };
        let best =
            if free.len() > 1 { free.into_iter().min_by_key(price) } else { free.first().copied() };
        best.ok_or_else(|| self.time_barrier(section, time))
    }

    /// What bars a time at which no place is free: something that no other room would answer, or
    /// else whatever bars the room that comes nearest to being free.
    fn time_barrier(&self, section: SectionId, time: TimeId) -> Barrier {
        let is_open = |place: &Place| place.room.is_none_or(|it| self.term.room_is_open(it, time));
        let distance = |place: &Place| {
            let votes = self.occupancy.votes_to_beat(section, *place).unwrap_or(u64::MAX);
            (!is_open(place), self.occupancy.obstacle(section, *place).is_some(), votes)
        };
        let nearest = self.places_at(section, time).min_by_key(distance);
        let barrier = nearest.and_then(|place| self.barrier(section, place));
        let barrier = barrier.or_else(|| self.ruled_out(section, time));
        let barrier = barrier
            .unwrap_or(Barrier::NoSuitableRoom { limit: self.tallied.options[section].limit });

        let mut empty = self.places_at(section, time).filter(is_open);
        let empty = empty.find(|&place| self.occupancy.is_vacant(section, place));
        match (barrier, empty.and_then(|place| Some((place, self.obstacle(section, place)?)))) {
            (held @ Barrier::RoomHeld { .. }, Some((place, barrier))) => Barrier::EmptyRoomBarred {
                room: self.term.room_name(place.room).into(),
                barrier: Box::new(barrier),
                held: Box::new(held),
            },
            (barrier, _) => barrier,
        }
    }

    /// What bars a time whatever the room. The section to blame may also hold the room, but
    /// another room would not help.
    fn in_every_room(&self, id: SectionId, time: TimeId) -> Option<Barrier> {
        let (term, section, anywhere) =
            (self.term, &self.term.sections[id], Place { time, room: None });
        let busy = section.instructors.iter().find_map(|&instructor| {
            let overlaps = |other| self.place(other).is_some_and(|at| term.clash(anywhere, at));
            let with =
                term.teaching[instructor].iter().copied().find(|&it| it != id && overlaps(it))?;
            Some(Obstacle::InstructorBusy { instructor, with })
        });
        let breaks = |&rule: &RuleId| match term.rules[rule].kind {
            kind if is_about_rooms(kind) || term.rules[rule].penalty.is_some() => false,
            kind if kind.is_pairwise() => self.at_odds(rule, id, anywhere).next().is_some(),
            _ => {
                term.breaches(rule, |it| if it == id { Some(anywhere) } else { self.place(it) }) > 0
            }
        };
        let obstacle =
            busy.or_else(|| section.rules.iter().copied().find(breaks).map(Obstacle::Rule));
        let policy = self.occupancy.policy_against(id, anywhere);
        (obstacle.and_then(|obstacle| self.describe(obstacle, id, anywhere)))
            .or_else(|| Some(self.policy(policy?, id, anywhere)))
    }

    /// The other sections of a rule, each of which would break it with this one at `place`.
    pub(crate) fn at_odds(
        &self,
        rule: RuleId,
        section: SectionId,
        place: Place,
    ) -> impl Iterator<Item = SectionId> {
        self.term.rules[rule].sections.iter().copied().filter(move |&other| {
            let pair = |it| {
                if it == section { Some(place) } else { self.place(it).filter(|_| it == other) }
            };
            other != section && self.term.breaches(rule, pair) > 0
        })
    }

    fn ruled_out(&self, id: SectionId, time: TimeId) -> Option<Barrier> {
        let (term, section) = (self.term, &self.term.sections[id]);
        if term.is_arranged(id) {
            return Some(Barrier::Arranged);
        }
        if !term.time_comes(time) {
            return Some(Barrier::TimeNeverComes);
        }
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
        self.describe(self.occupancy.obstacle(section, place)?, section, place)
    }

    fn describe(&self, obstacle: Obstacle, section: SectionId, place: Place) -> Option<Barrier> {
        let term = self.term;
        Some(match obstacle {
            Obstacle::RoomUnavailable => match self.occupancy.policy_against(section, place) {
                Some(quota) => self.policy(quota, section, place),
                None => Barrier::RoomUnavailable { room: term.room_name(place.room).into() },
            },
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
                rule: rule_name(term, rule),
                sections: section_names(term, &term.rules[rule].sections),
            },
        })
    }

    fn policy(&self, quota: QuotaId, section: SectionId, place: Place) -> Barrier {
        let term = self.term;
        let policy = &term.policies()[term.quotas()[quota].policy];
        let own = self.place(section).is_some_and(|own| policy.covers(own));
        Barrier::Policy {
            allowance: Allowance::new(term, quota),
            used: self.occupancy.used(quota) - u32::from(own),
            room: (!policy.covers_room(None)).then(|| term.room_name(place.room).into()),
        }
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
