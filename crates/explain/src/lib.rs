//! Aula's reasons: why a section is where it is, why a student has the week that they have, what
//! cannot work, and what changed.
//!
//! - [`itemised::explain`] says what keeps a section from the times that people prefer.
//! - [`itemised::apply_moves`] checks and prices moves made by hand.
//! - [`explain_student`] goes through one student's requests.
//! - [`shortages`] says where more seats would save the most requests.
//! - [`diagnose()`] proves what cannot be placed, before any solving.
//! - [`selections`] and [`policy_uses`] say what each policy picks, and what it costs.
//! - [`diff()`] compares two timetables by name.
//!
//! Every result is plain data with ids as text. Its `Display` is its wording.
//!
//! ```
//! use aula_explain::{Reader, itemised};
//! use aula_model::{BallotRow, Ballots, Place, Term, Timetable, samples};
//!
//! // Poetry meets at ten, though its one student voted for nine.
//! let [nine, ten] = ["M 09:00-09:50", "M 10:00-10:50"];
//! let (times, rooms) = (vec![samples::time(nine), samples::time(ten)], vec![samples::room("Hall")]);
//! let term = Term::new(samples::catalogue(times, rooms, vec![samples::section("Poetry", &[])])).unwrap();
//! let ballot = term.resolve_ballot([BallotRow { course: "Poetry", time: nine, rank: 1 }]);
//! let place = Place { time: term.time_names.id(ten).unwrap(), room: term.room_names.id("Hall") };
//! let tallied = aula_tally::count(term.into(), &Ballots::from_iter([("s1", ballot)]));
//! let places = vec![Some(place)].into();
//! let timetable = Timetable { seats: aula_matching::seat(&tallied, &places), places };
//!
//! let why = itemised::explain(&tallied, &timetable, "Poetry", None, Reader::Registrar)?;
//! let verdict = why.alternatives[0].verdict.to_string();
//! assert_eq!(verdict, "Free in `Hall`: the move would save 1 (vote -1)");
//! # Ok::<(), aula_explain::UnknownName>(())
//! ```

mod barrier;
mod brief;
mod chains;
mod diagnose;
mod diff;
mod enrolment;
mod estimate;
mod evaluator;
mod explanation;
mod listing;
mod moves;
mod names;
mod policies;
mod price;
mod privacy;
mod reseat;
mod shortage;
mod student;
pub mod wording;

/// Explanations and moves whose prices give the change in every criterion.
///
/// Their JSON has all the keys of the types of the same names at the crate's root, and each reads
/// the other's.
pub mod itemised {
    pub use crate::chains::Chain;
    pub use crate::explanation::{Alternative, Explanation, Verdict, explain};
    pub use crate::moves::apply_moves;
    pub use crate::price::Price;
}

pub use barrier::{Barrier, Holder};
pub use brief::{
    Alternative, Chain, Explanation, Price, Verdict, apply_moves, explain, explain_time,
};
pub use chains::Step;
pub use diagnose::{
    Advice, Conflict, CoursePair, Diagnosis, Finding, advise, clashing_courses, diagnose,
};
pub use diff::{Change, Diff, StudentChange, diff};
pub use explanation::Standing;
pub use listing::{Listed, Listing, Spot};
pub use moves::{Move, Refusal};
pub use names::UnknownName;
pub use policies::{Allowance, PolicyUse, Selection, Selections, policy_uses, selections};
pub use price::ClashChange;
pub use privacy::Reader;
pub use shortage::{AnotherSection, MoreSeats, Shortage, Shortages, shortages};
pub use student::{
    Access, CourseSeats, Drawback, Precedence, Request, SectionSeat, StudentWeek, explain_student,
};
