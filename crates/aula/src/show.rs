//! What the commands print: results on standard output, and all else on standard error.

mod check;
mod figures;
mod import;
mod itc;
mod output;
mod progress;
mod result;

pub(crate) use aula_explain::wording::{count, number};
pub(crate) use check::{Placeable, Scored, TermChecked, scored, term_checked};
pub(crate) use import::imported;
pub(crate) use itc::{problem_checked, problem_scored, problem_solved};
pub(crate) use output::{LISTED, columns, grid, list, print, text, warnings};
pub(crate) use progress::ProgressBar;
pub(crate) use result::{Busy, solved, tally};
