//! What a term is, and what makes a timetable for it valid and good.
//!
//! A [`Catalogue`] is a term as people wrote it. [`Term::new`] checks it and interns its ids.
//! With its ballots counted, a term becomes a [`TalliedTerm`], which knows every section's options.
//! A [`Timetable`] answers it, and is judged by [`violations`] and [`Figures`].

mod ballot;
pub mod catalogue;
mod fault;
mod figures;
mod ids;
mod meeting;
mod names;
mod occupancy;
mod options;
mod pin;
mod rule;
#[cfg(feature = "samples")]
pub mod samples;
mod term;
mod timetable;
mod unplaced;
mod violation;
mod votes;

pub use ballot::{Ballot, BallotRow, Ballots, Vote};
pub use catalogue::Catalogue;
pub use fault::{Cause, Fault, Table};
pub use figures::{Figures, WorstServed};
pub use ids::{
    CampusId, ComponentId, CourseId, InstructorId, RoomId, RuleId, SectionId, StudentId, TimeId,
};
pub use index_vec::{Idx, IndexSlice, IndexVec};
pub use meeting::{Clock, Days, Meeting, NotationError, Weeks};
pub use names::{Names, Suggestion};
pub use occupancy::{Obstacle, Occupancy};
pub use options::{Options, TalliedTerm, TimeOption};
pub use pin::Pin;
pub use rule::{RuleError, RuleKind};
pub use term::{Component, Course, MAX_WEIGHT, Room, RoomPin, Rule, Section, Term, Time};
pub use timetable::{ONLINE, Place, Places, Seats, Timetable};
pub use unplaced::{Unplaced, UnplacedReason, unplaced};
pub use violation::{Violation, violations};
pub use votes::{Delta, Requests, Theta};
