//! The commands that work on files, run as a user runs them.

mod cases;
mod check;
mod completions;
mod cookbook;
mod create;
mod hard_cases;
mod inspect;
mod solve;
mod stored;
mod support;
