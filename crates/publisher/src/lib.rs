//! Turns drafts into numbered, unchangeable versions, and serves them.

mod cache;
mod changes;
mod check;
mod files;
mod schedules;
mod service;
mod subscriptions;
mod versions;

use std::sync::Arc;

use aula_log::Log;
use aula_proto::v1::publisher_service_server::PublisherServiceServer;
use aula_runtime::client::MAX_MESSAGE_BYTES;
use aula_runtime::{Recent, Served, Shutdown, WithPages};

/// The gRPC service, and the calendars that are served over HTTP.
pub fn service(log: Log, shutdown: Shutdown) -> impl Served {
    let publisher = Publisher { log, shutdown, recent: Arc::default() };
    let calls = PublisherServiceServer::new(publisher.clone());
    WithPages(calls.max_decoding_message_size(MAX_MESSAGE_BYTES), subscriptions::routes(publisher))
}

#[derive(Clone)]
struct Publisher {
    log: Log,
    shutdown: Shutdown,
    recent: Arc<Recent<cache::CachedTimetable>>,
}
