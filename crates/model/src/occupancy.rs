//! Who holds what, and what stands between a section and a place.

use index_vec::IndexVec;

use crate::{
    InstructorId, Place, Places, QuotaId, RoomId, RuleId, SectionId, TalliedTerm, TimeId,
    TimeOption,
};

/// What keeps a section from a place, apart from the sections in the room.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Obstacle {
    /// The room is closed then, or a hard policy keeps the section from the place.
    /// [`Occupancy::policy_against`] tells which.
    RoomUnavailable,
    InstructorBusy {
        instructor: InstructorId,
        with: SectionId,
    },
    Rule(RuleId),
}

/// The sections that keep others from one room at one time.
#[derive(Debug, Clone, Copy, Default)]
struct Hold {
    sections: u32,
    pinned: u32,
    votes: u64,
}

/// Places, indexed to answer questions about moving one section. It checks nothing itself, so it
/// can also describe a timetable that breaks hard constraints.
#[derive(Debug, Clone)]
pub struct Occupancy<'a> {
    tallied: &'a TalliedTerm,
    places: Places,
    in_room: IndexVec<RoomId, Vec<SectionId>>,
    holds: IndexVec<TimeId, IndexVec<RoomId, Hold>>,
    /// How many sections count against each quota.
    used: IndexVec<QuotaId, u32>,
}

impl<'a> Occupancy<'a> {
    /// With every section unplaced.
    pub fn empty(tallied: &'a TalliedTerm) -> Self {
        let term = &tallied.term;
        let free = IndexVec::from_vec(vec![Hold::default(); term.rooms.len()]);
        Self {
            tallied,
            places: IndexVec::from_vec(vec![None; term.sections.len()]),
            in_room: IndexVec::from_vec(vec![Vec::new(); term.rooms.len()]),
            holds: IndexVec::from_vec(vec![free; term.times.len()]),
            used: IndexVec::from_vec(vec![0; term.quotas().len()]),
        }
    }

    pub fn new(tallied: &'a TalliedTerm, places: &Places) -> Self {
        let mut occupancy = Self::empty(tallied);
        places.iter_enumerated().for_each(|(section, &place)| occupancy.set(section, place));
        occupancy
    }

    pub fn places(&self) -> &Places {
        &self.places
    }

    pub fn into_places(self) -> Places {
        self.places
    }

    /// Places, moves or unplaces a section.
    pub fn set(&mut self, section: SectionId, place: Option<Place>) {
        let left = std::mem::replace(&mut self.places[section], place);
        if let Some(place) = left {
            place
                .room
                .iter()
                .for_each(|&room| self.in_room[room].retain(|&other| other != section));
            self.account(section, place, Hold::without, -1);
        }
        if let Some(place) = place {
            place.room.iter().for_each(|&room| self.in_room[room].push(section));
            self.account(section, place, Hold::with, 1);
        }
    }

    /// Updates the quotas that a place counts against, and the places that it collides with.
    fn account(&mut self, section: SectionId, place: Place, hold: fn(Hold, Hold) -> Hold, by: i32) {
        let term = &*self.tallied.term;
        for &quota in term.quotas_of(section) {
            if term.policies()[term.quotas()[quota].policy].covers(place) {
                self.used[quota] = self.used[quota].wrapping_add_signed(by);
            }
        }
        let Some(room) = place.room else { return };
        let (own, overlapping) =
            (self.hold_of(section, place.time), &term.times[place.time].overlapping);
        let mut update = |time: TimeId, room: RoomId| {
            self.holds[time][room] = hold(self.holds[time][room], own);
        };
        for &other in term.adjoining(room) {
            overlapping.iter().for_each(|&time| update(time, other));
        }
        if term.turnaround(room) == 0 {
            overlapping.iter().for_each(|&time| update(time, room));
        } else {
            let near =
                term.times.indices().filter(|&time| term.collide(place, Place { time, ..place }));
            near.for_each(|time| update(time, room));
        }
    }

    fn hold_of(&self, section: SectionId, time: TimeId) -> Hold {
        let pinned = self.tallied.term.sections[section].is_pinned().into();
        Hold { sections: 1, pinned, votes: self.tallied.votes(section, time).into() }
    }

    /// What others hold of the place.
    #[inline]
    fn hold_against(&self, section: SectionId, place: Place) -> Hold {
        let Some(room) = place.room else { return Hold::default() };
        let hold = self.holds[place.time][room];
        match self.places[section] {
            Some(own) if self.tallied.term.collide(own, place) => {
                hold.without(self.hold_of(section, own.time))
            }
            _ => hold,
        }
    }

    /// Whether no other section holds the place's room at its time.
    #[inline]
    pub fn is_vacant(&self, section: SectionId, place: Place) -> bool {
        self.hold_against(section, place).sections == 0
    }

    /// The votes of the other sections in the place for their own times, added up, or nothing if
    /// one of them is pinned and so cannot be outvoted.
    #[inline]
    pub fn votes_to_beat(&self, section: SectionId, place: Place) -> Option<u64> {
        let hold = self.hold_against(section, place);
        (hold.pinned == 0).then_some(hold.votes)
    }

    /// The other sections that hold the place's room, its whole or a part of it, at its time or
    /// within its turnaround.
    pub fn holders(&self, section: SectionId, place: Place) -> impl Iterator<Item = SectionId> {
        let adjoining = place.room.map_or(&[][..], |room| self.tallied.term.adjoining(room));
        let rooms = place.room.into_iter().chain(adjoining.iter().copied());
        let in_rooms = rooms.flat_map(|room| &self.in_room[room]).copied();
        in_rooms.filter(move |&other| other != section && self.holds(other, place))
    }

    fn holds(&self, section: SectionId, place: Place) -> bool {
        self.places[section].is_some_and(|held| self.tallied.term.collide(held, place))
    }

    /// How many sections count against a quota.
    pub fn used(&self, quota: QuotaId) -> u32 {
        self.used[quota]
    }

    /// The first hard quota that the section would exceed at `place`, if the holders left.
    pub fn policy_against(&self, section: SectionId, place: Place) -> Option<QuotaId> {
        let term = &self.tallied.term;
        term.quotas_of(section).iter().copied().find(|&id| {
            let quota = &term.quotas()[id];
            let policy = &term.policies()[quota.policy];
            let counts = |other: &SectionId| {
                self.places[*other].is_some_and(|at| policy.covers(at))
                    && quota.sections.binary_search(other).is_ok()
            };
            let leaving = || self.holders(section, place).chain([section]).filter(counts).count();
            policy.penalty.is_none()
                && policy.covers(place)
                && self.used[id] >= quota.allowed
                && (quota.allowed == 0 || self.used[id] - leaving() as u32 >= quota.allowed)
        })
    }

    /// The first hard constraint that the section would break at `place`, if the holders left.
    pub fn obstacle(&self, section: SectionId, place: Place) -> Option<Obstacle> {
        let term = &self.tallied.term;
        if place.room.is_some_and(|room| !term.room_is_open(room, place.time))
            || self.policy_against(section, place).is_some()
        {
            return Some(Obstacle::RoomUnavailable);
        }
        let staying = |other: SectionId| self.places[other].filter(|_| !self.holds(other, place));
        for &instructor in &term.sections[section].instructors {
            let clashes = |&other: &SectionId| {
                other != section && staying(other).is_some_and(|held| term.clash(place, held))
            };
            if let Some(with) = term.teaching[instructor].iter().copied().find(clashes) {
                return Some(Obstacle::InstructorBusy { instructor, with });
            }
        }
        let moved = |other| if other == section { Some(place) } else { staying(other) };
        let mut rules = term.sections[section].rules.iter().copied();
        rules
            .find(|&rule| {
                term.rules[rule].penalty.is_none() && term.is_broken_by(rule, section, moved)
            })
            .map(Obstacle::Rule)
    }

    /// Whether a section and a time block: the section ranks the time above its own, and could take
    /// a room then that is free or held with fewer votes.
    pub fn blocks(&self, section: SectionId, time: TimeId) -> bool {
        let mut preferred = self.preferred(section);
        preferred.any(|option| option.time == time && self.could_claim(section, option))
    }

    /// Each section and time that [block](Self::blocks).
    pub fn blocking_pairs(&self) -> impl Iterator<Item = (SectionId, TimeId)> {
        self.tallied.options.indices().flat_map(move |section| {
            let blocking =
                self.preferred(section).filter(move |option| self.could_claim(section, option));
            blocking.map(move |option| (section, option.time))
        })
    }

    fn preferred(&self, section: SectionId) -> impl Iterator<Item = &TimeOption> {
        let options = &self.tallied.options[section];
        let own = self.places[section].and_then(|place| options.at(place.time));
        options.times.iter().filter(move |option| own.is_none_or(|own| option.rank < own.rank))
    }

    fn could_claim(&self, section: SectionId, option: &TimeOption) -> bool {
        self.tallied.options[section].rooms.iter().any(|&room| {
            let place = Place { time: option.time, room };
            let hold = self.hold_against(section, place);
            let yields =
                hold.sections == 0 || (hold.pinned == 0 && hold.votes < option.votes.into());
            yields && self.obstacle(section, place).is_none()
        })
    }
}

impl Hold {
    fn with(self, other: Self) -> Self {
        Self {
            sections: self.sections + other.sections,
            pinned: self.pinned + other.pinned,
            votes: self.votes + other.votes,
        }
    }

    fn without(self, other: Self) -> Self {
        Self {
            sections: self.sections - other.sections,
            pinned: self.pinned - other.pinned,
            votes: self.votes - other.votes,
        }
    }
}
