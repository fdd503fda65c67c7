//! An earlier timetable, and what it means to depart from it.

use index_vec::IndexVec;

use crate::catalogue::Hours;
use crate::{ONLINE, Place, RoomId, Seats, SectionId, TalliedTerm, Term, Timetable};

/// A place by its names, which outlive the term that gave them.
#[derive(Debug, Clone, Copy)]
pub struct NamedPlace<'a> {
    time: &'a str,
    hours: Option<Hours>,
    room: &'a str,
}

impl<'a> NamedPlace<'a> {
    /// `hours` are the time's, if they are known. `room` may be [`ONLINE`].
    pub fn new(time: &'a str, hours: Option<Hours>, room: &'a str) -> Self {
        Self { time, hours, room }
    }

    /// The one definition of a move: a section had a place, and now has another room, other hours
    /// or no place. The times' ids decide only where their hours are not known.
    pub fn is_move(before: Option<Self>, after: Option<Self>) -> bool {
        before.is_some_and(|before| {
            !after.is_some_and(|after| before.room == after.room && before.is_when(&after))
        })
    }

    fn is_when(&self, other: &Self) -> bool {
        self.hours.zip(other.hours).map_or(self.time == other.time, |(a, b)| a == b)
    }
}

impl Term {
    pub fn named_place(&self, Place { time, room }: Place) -> NamedPlace<'_> {
        let hours = self.catalogue().times[time.index()].hours;
        NamedPlace::new(&self.time_names[time], Some(hours), self.room_name(room))
    }
}

/// Where a section was, in today's ids.
#[derive(Debug, Clone, Copy)]
struct Former {
    /// Unset if its time or its room has left the term.
    place: Option<Place>,
    /// Whether that time has changed its hours, so that the section moves even if it stays.
    is_retimed: bool,
}

/// An earlier timetable in the ids of today's term. Whatever the term no longer has is passed over.
#[derive(Debug, Clone)]
pub struct Baseline {
    places: IndexVec<SectionId, Option<Former>>,
    seats: Seats,
}

impl Baseline {
    /// With nothing placed and nobody seated.
    pub fn new(tallied: &TalliedTerm) -> Self {
        let places = tallied.term.sections.iter().map(|_| None).collect();
        Self { places, seats: tallied.requests.students().map(|_| Vec::new()).collect() }
    }

    /// A timetable of this very term.
    pub fn of(timetable: &Timetable) -> Self {
        let former = |place| Former { place: Some(place), is_retimed: false };
        let places = timetable.places.iter().map(|place| place.map(former)).collect();
        Self { places, seats: timetable.seats.clone() }
    }

    /// Records where a section met. A blank time means that it was unplaced.
    pub fn place(&mut self, term: &Term, section: &str, was: NamedPlace) {
        let Some(section) = term.section_names.id(section) else { return };
        if was.time.is_empty() || term.is_arranged_time(was.time) {
            return;
        }
        let is_then = |&time: &_| was.is_when(&term.named_place(Place { time, room: None }));
        let namesake = term.time_names.id(was.time);
        let same = namesake.into_iter().chain(term.times_of_pattern(section).iter().copied());
        let same = same.into_iter().find(is_then);
        let room: Option<Option<RoomId>> =
            if was.room == ONLINE { Some(None) } else { term.room_names.id(was.room).map(Some) };
        let place = same.or(namesake).zip(room).map(|(time, room)| Place { time, room });
        self.places[section] = Some(Former { place, is_retimed: same.is_none() });
    }

    /// Records a seat that a student held, if the student could still be given it.
    pub fn seat(&mut self, tallied: &TalliedTerm, student: &str, section: &str) {
        let term = &tallied.term;
        if let Some((student, section)) =
            tallied.requests.student(student).zip(term.section_names.id(section))
            && tallied.may_take(student, term.sections[section].course)
            && !self.seats[student].iter().any(|held| term.siblings(section).contains(held))
        {
            self.seats[student].push(section);
        }
    }

    /// What is left of it, which may now break hard constraints.
    pub fn timetable(&self) -> Timetable {
        let places = self.places.iter().map(|former| former.and_then(|it| it.place)).collect();
        Timetable { places, seats: self.seats.clone() }
    }

    /// The same, as if each time had always had today's hours. A search pays by this one, or else
    /// shifting every time by five minutes would leave it free to rearrange the term.
    pub fn carried_over(&self) -> Self {
        let mut carried = self.clone();
        carried.places.iter_mut().flatten().for_each(|former| former.is_retimed = false);
        carried
    }

    pub(crate) fn seats(&self) -> &Seats {
        &self.seats
    }

    /// As [`NamedPlace::is_move`], in ids.
    #[inline]
    pub(crate) fn is_move(&self, term: &Term, section: SectionId, now: Option<Place>) -> bool {
        let hours = |place: Place| term.catalogue().times[place.time.index()].hours;
        let is_same = |(was, now): (Place, Place)| was.room == now.room && hours(was) == hours(now);
        self.places[section]
            .is_some_and(|former| former.is_retimed || !former.place.zip(now).is_some_and(is_same))
    }
}
