//! An earlier timetable that a re-solve starts from, and pays to depart from.

use aula_model::{
    IndexVec, ONLINE, Place, Places, RoomId, Seats, SectionId, TalliedTerm, TimeId, Timetable,
};
use serde::{Deserialize, Serialize};

/// Where a section was. Its time or its room may have left the term since.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Former {
    pub time: Option<TimeId>,
    pub room: Option<Option<RoomId>>,
}

impl Former {
    fn place(self) -> Option<Place> {
        Some(Place { time: self.time?, room: self.room? })
    }
}

/// An earlier timetable, filled in by name. Whatever the term no longer has is passed over.
#[derive(Debug, Clone)]
pub struct Earlier<'a> {
    tallied: &'a TalliedTerm,
    pub(crate) places: IndexVec<SectionId, Option<Former>>,
    pub(crate) seats: Seats,
}

/// How a re-solve departs from the earlier timetable. Neither figure is part of `cost`.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Changes {
    /// Sections that had a place, and now have another or none.
    pub moved: u64,
    /// Students who lost a seat in a section that is still offered, of a course that they still want.
    pub reseated: u64,
}

impl<'a> Earlier<'a> {
    /// With nothing placed and nobody seated.
    pub fn new(tallied: &'a TalliedTerm) -> Self {
        let places = tallied.term.sections.iter().map(|_| None).collect();
        Self { tallied, places, seats: tallied.requests.students().map(|_| Vec::new()).collect() }
    }

    /// Records where a section met. A blank time means that it was unplaced.
    pub fn place(&mut self, section: &str, time: &str, room: &str) {
        let term = &self.tallied.term;
        let Some(section) = term.section_names.id(section).filter(|_| !time.is_empty()) else {
            return;
        };
        let room = if room == ONLINE { Some(None) } else { term.room_names.id(room).map(Some) };
        self.places[section] = Some(Former { time: term.time_names.id(time), room });
    }

    /// Records a seat that a student held.
    pub fn seat(&mut self, student: &str, section: &str) {
        let (term, requests) = (&self.tallied.term, &self.tallied.requests);
        if let Some((student, section)) =
            requests.student(student).zip(term.section_names.id(section))
            && requests.courses_of(student).contains(&term.sections[section].course)
            && !self.seats[student]
                .iter()
                .any(|&held| term.sections[held].component == term.sections[section].component)
        {
            self.seats[student].push(section);
        }
    }

    /// What is left of it, which may now break hard constraints.
    pub(crate) fn timetable(&self) -> Timetable {
        let places: Places =
            self.places.iter().map(|former| former.and_then(Former::place)).collect();
        Timetable { places, seats: self.seats.clone() }
    }

    pub(crate) fn changes(&self, timetable: &Timetable) -> Changes {
        let has_moved = |(former, now): &(&Option<Former>, &Option<Place>)| {
            former.is_some_and(|former| now.is_none() || former.place() != **now)
        };
        let lost_a_seat = |(held, now): &(&Vec<SectionId>, &Vec<SectionId>)| {
            held.iter().any(|seat| !now.contains(seat))
        };
        Changes {
            moved: self.places.iter().zip(&timetable.places).filter(has_moved).count() as u64,
            reseated: self.seats.iter().zip(&timetable.seats).filter(lost_a_seat).count() as u64,
        }
    }
}
