//! The services as their users meet them: real processes, a real broker and real gRPC.

// A helper that cannot do its job fails its test, as an assertion would.
#![allow(clippy::unwrap_used)]

mod access;
mod api;
mod archive;
mod ballots;
mod commands;
mod faults;
#[cfg(debug_assertions)]
mod heap;
mod lifecycle;
mod process;
mod production;
mod revise;
mod roles;
mod serve;
mod solves;
mod storage;
mod telemetry;
mod terms;
mod week;
