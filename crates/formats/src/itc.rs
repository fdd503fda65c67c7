//! The XML files of the International Timetabling Competition 2019.

mod problem;
mod solution;
mod xml;

pub use problem::read_problem;
pub use solution::{read_solution, write_solution};
