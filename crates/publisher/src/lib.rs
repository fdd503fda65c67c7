//! Turns drafts into numbered, unchangeable versions, and serves them.

mod schedules;
mod service;
mod versions;

use aula_log::Log;
use aula_proto::v1::publisher_service_server::{PublisherService, PublisherServiceServer};
use aula_runtime::Shutdown;

pub fn service(log: Log, shutdown: Shutdown) -> PublisherServiceServer<impl PublisherService> {
    PublisherServiceServer::new(Publisher { log, shutdown, recent: schedules::Recent::default() })
}

struct Publisher {
    log: Log,
    shutdown: Shutdown,
    recent: schedules::Recent,
}
