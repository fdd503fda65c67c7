//! Where each section meets, and who sits in it.

use index_vec::IndexVec;

use crate::{RoomId, SectionId, StudentId, Term, TimeId};

/// The room of a section that needs none.
pub const ONLINE: &str = "online";

/// The time of a section that has students, but needs no time or room.
pub const ARRANGED: &str = "arranged";

/// A room at a time.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Place {
    pub time: TimeId,
    /// Unset for an online section.
    pub room: Option<RoomId>,
}

/// Each section's place, unless it is unplaced or arranged.
pub type Places = IndexVec<SectionId, Option<Place>>;

/// Each student's sections. An unplaced section keeps its students.
pub type Seats = IndexVec<StudentId, Vec<SectionId>>;

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Timetable {
    pub places: Places,
    pub seats: Seats,
}

impl Timetable {
    /// The number of students in each section.
    pub fn enrolled(&self) -> IndexVec<SectionId, u32> {
        let mut enrolled = IndexVec::from_vec(vec![0; self.places.len()]);
        self.seats.iter().flatten().for_each(|&section| enrolled[section] += 1);
        enrolled
    }

    /// The pairs of a student's sections that the student cannot both attend.
    pub fn clashes(&self, term: &Term, student: StudentId) -> impl Iterator<Item = [SectionId; 2]> {
        let held = &self.seats[student];
        let pairs =
            (0..held.len()).flat_map(move |i| held[i + 1..].iter().map(move |&b| [held[i], b]));
        pairs.filter(|&[a, b]| {
            self.places[a].zip(self.places[b]).is_some_and(|(a, b)| term.clash(a, b))
        })
    }
}
