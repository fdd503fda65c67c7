//! What a term is, and what makes a timetable for it valid and good.
//!
//! [`Tables`](table::Tables) are a term as people wrote it. [`Term::from_tables`] checks them and
//! interns their ids. With its ballots counted, a term becomes a [`TalliedTerm`], which knows every
//! section's options. A [`Timetable`] answers it, and is judged by [`violations`] and by its
//! [`Score`], which counts each of the [`CRITERIA`].
//!
//! ```
//! use aula_model::table::{ROOMS, Record, SECTIONS, TIMES, Tables};
//! use aula_model::{Ballots, Delta, Place, Requests, Score, TalliedTerm, Term, Theta, Timetable};
//!
//! let mut tables = Tables::default();
//! let settings = &mut tables.catalogue.settings;
//! (settings.id, settings.timezone) = ("autumn".into(), "Europe/Lisbon".into());
//! (settings.first_day, settings.last_day) = ("2027-09-06".parse()?, "2027-12-10".parse()?);
//! tables.set("objective", "week");
//! let nine = [("time", "M9"), ("days", "M"), ("start", "09:00"), ("end", "09:50")];
//! tables.push(&TIMES, Record::from_iter(nine));
//! tables.push(&ROOMS, Record::from_iter([("room", "Hall"), ("capacity", "400")]));
//! tables.push(&SECTIONS, Record::from_iter([("course", "Poetry"), ("limit", "10")]));
//! let term = Term::from_tables(tables).expect("the tables agree with each other");
//!
//! let place = Place { time: term.time_names.id("M9").unwrap(), room: term.room_names.id("Hall") };
//! let timetable = Timetable { places: vec![Some(place)].into(), ..Timetable::default() };
//! let nobody = Requests::new(1, &Ballots::default());
//! let tallied = TalliedTerm::new(term.into(), Delta::new(1, []), Theta::new(1, []), nobody);
//! let score = Score::new(&tallied, &timetable);
//! assert_eq!((score.get("waste"), score.figures().cost), (Some(39), 78));
//! # Ok::<(), jiff::Error>(())
//! ```

mod ballot;
mod baseline;
pub mod catalogue;
mod criterion;
mod fault;
mod figures;
mod ids;
mod meeting;
mod names;
mod objective;
mod occupancy;
mod options;
mod pin;
mod policy;
mod rule;
#[cfg(feature = "samples")]
pub mod samples;
#[doc(hidden)]
pub mod scope;
mod score;
mod selector;
pub mod table;
mod term;
mod timetable;
mod unplaced;
mod violation;
mod votes;

pub use ballot::{Ballot, BallotRow, Ballots, Busy, Entry, Outcome, Vote, WrittenBallot};
pub use baseline::{Baseline, NamedPlace};
pub use catalogue::Catalogue;
pub use criterion::{CRITERIA, Criterion};
pub use fault::{Cause, Defect, Fault, Table};
pub use figures::{Figures, WorstServed};
use ids::BuildingId;
pub use ids::{
    CampusId, ComponentId, CourseId, InstructorId, PolicyId, QuotaId, RoomId, RuleId, SectionId,
    StudentId, TimeId,
};
pub use index_vec::{Idx, IndexSlice, IndexVec};
pub use meeting::{Clock, Days, Meeting, NotationError, Weeks};
pub use names::{Names, Suggestion};
pub use objective::Objective;
pub use occupancy::{Obstacle, Occupancy};
pub use options::{Options, TalliedTerm, TimeOption};
pub use pin::Pin;
pub use policy::{Policy, Quota};
pub use rule::{RuleError, RuleKind};
pub use score::Score;
pub use term::{Component, Course, MAX_WEIGHT, Room, RoomPin, Rule, Section, Term, Time};
pub use timetable::{ARRANGED, ONLINE, Place, Places, Seats, Timetable};
pub use unplaced::{Unplaced, UnplacedReason, unplaced};
pub use violation::{Violation, violations};
pub use votes::{Delta, Requests, Theta};
