//! The ways in which a chain can start. Each says whether it changed the state.

mod clear;
mod greedy;
mod insert;
mod reroom;
mod retime;
mod swap;
mod ties;

pub(super) use clear::clear;
pub(super) use greedy::{descend, fill, load};
pub(super) use insert::Insertion;
pub(super) use reroom::reroom;
pub(super) use retime::retime;
pub(super) use swap::swap;
pub(super) use ties::Ties;
