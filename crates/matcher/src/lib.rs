//! Solves terms into drafts.
//!
//! The service only writes requests and reads results, and the worker only takes jobs from the
//! queue. They meet in the store, so any replica answers for any solve.

mod automatic;
mod drafts;
mod edit;
mod operation;
mod queue;
mod race;
mod reasons;
mod search;
mod service;
mod solve;
mod what_if;
mod worker;

use aula_log::Log;
use aula_proto::v1::matcher_service_server::{MatcherService, MatcherServiceServer};
use aula_runtime::client::{Aggregator, MAX_MESSAGE_BYTES};
use aula_runtime::{Recent, Shutdown};

pub fn service(
    log: Log,
    aggregator: Aggregator,
    shutdown: Shutdown,
) -> MatcherServiceServer<impl MatcherService> {
    let matcher = service::Matcher { log, aggregator, shutdown, recent: Recent::default() };
    MatcherServiceServer::new(matcher).max_decoding_message_size(MAX_MESSAGE_BYTES)
}

/// Solves, and starts the automatic drafts that fall due, until `shutdown`. It then hands any
/// unfinished solve back.
pub async fn work(log: Log, aggregator: Aggregator, shutdown: Shutdown) {
    let scheduling = shutdown.run_until_cancelled(automatic::schedule(log.clone()));
    tokio::join!(scheduling, worker::work(log, aggregator, shutdown.clone()));
}
