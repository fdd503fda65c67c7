//! What a criterion looks at.
//!
//! A criterion counts one small thing at a time, such as one seat or one student's day. Its
//! [`Scope`] says which, and that is all that the scorer and the search need to know of it.
//!
//! This is for Aula's own crates, and may change in any release.

mod context;
mod counts;
mod days;

pub use context::Context;
pub use counts::{Counts, Weighting};
pub use days::{Class, for_each_date, gaps};

use crate::{
    CourseId, Outcome, Place, Quota, RoomId, Rule, SectionId, StudentId, TalliedTerm, Term, TimeId,
    TimeOption,
};

/// The thing that a criterion counts by, and its count for one such thing.
#[derive(Debug, Clone, Copy)]
pub enum Scope {
    /// A placed section's time.
    Time(fn(&TalliedTerm, SectionId, &TimeOption) -> u64),
    /// A placed section's room.
    Room(fn(&TalliedTerm, SectionId, RoomId) -> u64),
    /// A section's time and room together, or that it has neither. The search asks about every
    /// place, so prefer the two above.
    Place(fn(&Context, SectionId, Option<Place>) -> u64),
    /// Sections that are judged together. Those of its groups that have no penalty are hard.
    Group(fn(&Term) -> Vec<Group<'_>>),
    /// A pair of a student's seats that the student cannot both attend. Each counts one.
    Pair,
    /// A seat in any section but an arranged one. `concerns` is false of a student whose seats all
    /// count nothing, which spares the search from asking about each.
    Seat { count: fn(&Context, Seat) -> u64, concerns: fn(&Context, StudentId) -> bool },
    /// A seat of the baseline that its student no longer has.
    LostSeat(fn(&Context, StudentId, SectionId) -> u64),
    /// A student's classes on one date, by their starts. The figure is for an average week, in
    /// which `per` of what is counted make one unit.
    Day { count: fn(&Term, &[Class]) -> u64, per: u64 },
    /// Which of a student's requests are met.
    Student(fn(&Context, StudentId, &Outcome) -> u64),
    /// Students who are due seats in a course. Each seat that they are short counts one.
    Cohort(fn(&Context) -> Vec<Cohort>),
}

/// One student's seat.
#[derive(Debug, Clone, Copy)]
pub struct Seat {
    pub student: StudentId,
    pub course: CourseId,
    /// Unset if the section is unplaced.
    pub time: Option<TimeId>,
    /// Whether the room lacks a need of the student's, or the student teaches then.
    pub is_obstructed: bool,
}

/// Sections that are judged together.
#[derive(Debug, Clone, Copy)]
pub enum Group<'a> {
    Rule(&'a Rule),
    Quota(&'a Quota),
}

impl<'a> Group<'a> {
    pub fn sections(self) -> &'a [SectionId] {
        match self {
            Self::Rule(rule) => &rule.sections,
            Self::Quota(quota) => &quota.sections,
        }
    }

    /// What the group adds to its figure: nothing, if it is hard.
    pub fn penalty(self, term: &Term, place_of: impl Fn(SectionId) -> Option<Place>) -> u64 {
        match self {
            Self::Rule(rule) => term.penalty_of(rule, place_of),
            Self::Quota(quota) => term.policies()[quota.policy].penalty.map_or(0, |penalty| {
                let excess = term.used(quota, place_of).saturating_sub(quota.allowed);
                u64::from(penalty) * u64::from(excess)
            }),
        }
    }
}

/// Students of whom some are due a seat in a course.
#[derive(Debug, Clone)]
pub struct Cohort {
    pub course: CourseId,
    pub students: Vec<StudentId>,
    pub due: u32,
}
