//! Checks and records terms, voting windows, ballots and rankings.
//!
//! It holds no state of its own. What it caches cannot go stale unnoticed, because each write
//! names the state that it was checked against and the broker refuses it if that has changed.

mod ballots;
mod group;
mod history;
mod parts;
mod rankings;
mod record;
mod roll;
mod service;
mod terms;
mod view;
mod window;

use std::sync::Arc;

use aula_log::Log;
use aula_proto::v1::intake_service_server::{IntakeService, IntakeServiceServer};
use aula_runtime::Shutdown;
use aula_runtime::client::{Aggregator, MAX_MESSAGE_BYTES};

pub fn service(
    log: Log,
    aggregator: Aggregator,
    shutdown: Shutdown,
) -> IntakeServiceServer<impl IntakeService> {
    let intake =
        Intake { log, aggregator, shutdown, views: Arc::default(), groups: Arc::default() };
    IntakeServiceServer::new(intake).max_decoding_message_size(MAX_MESSAGE_BYTES)
}

#[derive(Clone)]
struct Intake {
    log: Log,
    aggregator: Aggregator,
    shutdown: Shutdown,
    views: Arc<view::Views>,
    groups: Arc<group::Groups>,
}
