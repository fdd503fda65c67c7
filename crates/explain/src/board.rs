//! A timetable on which moves are tried out. Its students keep their seats.

use std::cell::OnceCell;

use aula_model::{
    CampusId, IndexVec, Occupancy, Place, RoomId, RuleKind, SectionId, StudentId, TalliedTerm,
    Term, TimeId, Timetable,
};
use itertools::Itertools;

pub(crate) struct Board<'a> {
    pub tallied: &'a TalliedTerm,
    pub term: &'a Term,
    /// The timetable before any move.
    pub start: &'a Timetable,
    pub occupancy: Occupancy<'a>,
    students: IndexVec<SectionId, Vec<StudentId>>,
    neighbours: IndexVec<SectionId, OnceCell<Vec<(SectionId, i64)>>>,
}

impl<'a> Board<'a> {
    pub(crate) fn new(tallied: &'a TalliedTerm, start: &'a Timetable) -> Self {
        let mut students = IndexVec::from_vec(vec![Vec::new(); start.places.len()]);
        for (student, held) in start.seats.iter_enumerated() {
            held.iter().for_each(|&section| students[section].push(student));
        }
        Self {
            tallied,
            term: &tallied.term,
            start,
            occupancy: Occupancy::new(tallied, &start.places),
            students,
            neighbours: start.places.iter().map(|_| OnceCell::new()).collect(),
        }
    }

    pub(crate) fn place(&self, section: SectionId) -> Option<Place> {
        self.occupancy.places()[section]
    }

    pub(crate) fn enrolled(&self, section: SectionId) -> u32 {
        self.students[section].len() as u32
    }

    /// The sections that share students with this one, and how many.
    pub(crate) fn neighbours(&self, section: SectionId) -> &[(SectionId, i64)] {
        self.neighbours[section].get_or_init(|| {
            let held = self.students[section].iter().flat_map(|&who| &self.start.seats[who]);
            let others = held.copied().filter(|&other| other != section).sorted_unstable();
            others.dedup_with_count().map(|(count, other)| (other, count as i64)).collect()
        })
    }

    /// The places that suit a section at a time: in its own room first, then from the smallest.
    pub(crate) fn places_at(
        &self,
        section: SectionId,
        time: TimeId,
    ) -> impl Iterator<Item = Place> + use<'a> {
        let rooms = &self.tallied.options[section].rooms;
        let own = self.start.places[section].map(|place| place.room);
        let own = own.filter(|room| rooms.contains(room));
        let others = rooms.iter().copied().filter(move |&room| Some(room) != own);
        own.into_iter().chain(others).map(move |room| Place { time, room })
    }

    /// Rooms of one kind cost a section the same at any one time, so only one needs pricing.
    pub(crate) fn kind_of_room(
        &self,
        section: SectionId,
        room: Option<RoomId>,
    ) -> (Option<CampusId>, Option<RoomId>) {
        let mut kinds =
            self.term.sections[section].rules.iter().map(|&id| self.term.rules[id].kind);
        let names_rooms =
            kinds.any(|kind| matches!(kind, RuleKind::SameRoom | RuleKind::DifferentRoom));
        (room.map(|room| self.term.rooms[room].campus), room.filter(|_| names_rooms))
    }

    /// The cheapest place at a time that the section can take with nothing else moved, and its cost.
    pub(crate) fn cheapest_free(&self, section: SectionId, time: TimeId) -> Option<(Place, i64)> {
        self.tallied.options[section].at(time)?;
        let mut kinds = Vec::new();
        let free = self.places_at(section, time).filter(|&place| {
            if !self.occupancy.is_vacant(section, place) {
                return false;
            }
            let kind = self.kind_of_room(section, place.room);
            let wanted =
                !kinds.contains(&kind) && self.occupancy.obstacle(section, place).is_none();
            kinds.extend(wanted.then_some(kind));
            wanted
        });
        free.map(|place| (place, self.cost_at(section, place))).min_by_key(|&(_, cost)| cost)
    }
}
