//! Aula's reasons: why a section is where it is, what cannot work, and what changed.
//!
//! - [`explain`] and [`explain_time`] say what keeps a section from the times that people prefer.
//! - [`apply_moves`] checks and prices moves made by hand.
//! - [`diagnose`] proves what cannot be placed, before any solving.
//! - [`diff`] compares two timetables by name.
//!
//! Every result is plain data with ids as text. Its `Display` is its wording.

mod barrier;
mod board;
mod chains;
mod diagnose;
mod diff;
mod explanation;
mod listing;
mod moves;
mod names;
mod price;
mod privacy;
pub mod wording;

pub use barrier::{Barrier, Holder};
pub use chains::{Chain, Step};
pub use diagnose::{
    Advice, Conflict, CoursePair, Diagnosis, Finding, advise, clashing_courses, diagnose,
};
pub use diff::{Change, Diff, StudentChange, diff};
pub use explanation::{Alternative, Explanation, Standing, Verdict, explain, explain_time};
pub use listing::{Listed, Listing, Spot};
pub use moves::{Move, Refusal, apply_moves};
pub use names::UnknownName;
pub use price::{ClashChange, Price};
