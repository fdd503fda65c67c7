//! Who holds what, and what stands between a section and a place.

use index_vec::IndexVec;

use crate::{
    InstructorId, Place, Places, RoomId, RuleId, SectionId, TalliedTerm, TimeId, TimeOption,
};

/// What keeps a section from a place, apart from the sections in the room.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Obstacle {
    RoomUnavailable,
    InstructorBusy { instructor: InstructorId, with: SectionId },
    Rule(RuleId),
}

/// The sections that overlap one time in one room.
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
        if let Some(Place { time, room: Some(room) }) = left {
            self.in_room[room].retain(|&other| other != section);
            let own = self.hold_of(section, time);
            for &time in &self.tallied.term.times[time].overlapping {
                self.holds[time][room] = self.holds[time][room].without(own);
            }
        }
        if let Some(Place { time, room: Some(room) }) = place {
            self.in_room[room].push(section);
            let own = self.hold_of(section, time);
            for &time in &self.tallied.term.times[time].overlapping {
                self.holds[time][room] = self.holds[time][room].with(own);
            }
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
            Some(own) if own.room == place.room && self.overlap(own.time, place.time) => {
                hold.without(self.hold_of(section, own.time))
            }
            _ => hold,
        }
    }

    fn overlap(&self, a: TimeId, b: TimeId) -> bool {
        let times = &self.tallied.term.times;
        times[a].meeting.overlaps(&times[b].meeting)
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

    /// The other sections that hold the place's room at its time.
    pub fn holders(&self, section: SectionId, place: Place) -> impl Iterator<Item = SectionId> {
        let in_room = place.room.map_or(&[][..], |room| &self.in_room[room]);
        in_room.iter().copied().filter(move |&other| other != section && self.holds(other, place))
    }

    fn holds(&self, section: SectionId, place: Place) -> bool {
        self.places[section].is_some_and(|held| {
            place.room.is_some() && held.room == place.room && self.overlap(held.time, place.time)
        })
    }

    /// The first hard constraint that the section would break at `place`, if the holders left.
    pub fn obstacle(&self, section: SectionId, place: Place) -> Option<Obstacle> {
        let term = &self.tallied.term;
        if place.room.is_some_and(|room| !term.room_is_open(room, place.time)) {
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
            .find(|&rule| term.rules[rule].penalty.is_none() && term.breaches(rule, moved) > 0)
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
