//! An earlier timetable that a re-solve starts from, and pays to depart from.

use aula_model::{Baseline, NamedPlace, TalliedTerm};
use serde::{Deserialize, Serialize};

/// An earlier timetable, filled in by name. Whatever the term no longer has is passed over.
///
/// It does not know the hours that its times had. [`Job::starting_from`](crate::Job::starting_from)
/// does, and so counts a section whose time has changed its hours as moved.
#[derive(Debug, Clone)]
pub struct Earlier<'a> {
    tallied: &'a TalliedTerm,
    pub(crate) baseline: Baseline,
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
        Self { tallied, baseline: Baseline::new(tallied) }
    }

    /// Records where a section met. A blank time means that it was unplaced.
    pub fn place(&mut self, section: &str, time: &str, room: &str) {
        self.baseline.place(&self.tallied.term, section, NamedPlace::new(time, None, room));
    }

    /// Records a seat that a student held.
    pub fn seat(&mut self, student: &str, section: &str) {
        self.baseline.seat(self.tallied, student, section);
    }
}
