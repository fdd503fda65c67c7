//! The readers and writers, through the crate's public functions.

mod as_saved;
mod as_typed;
mod errors;
mod forms;
mod fuzz;
mod import;
mod itc;
mod results;
mod round_trip;
mod settings;
mod support;
mod workbooks;
