//! Solves terms into drafts.
//!
//! The service only writes requests and reads results, and the worker only takes jobs from the
//! queue. They meet in the store, so any replica answers for any solve.

mod operation;
mod service;
mod solve;
mod worker;

use aula_log::Log;
use aula_proto::v1::matcher_service_server::{MatcherService, MatcherServiceServer};
use aula_runtime::Shutdown;
use aula_runtime::client::MAX_MESSAGE_BYTES;

pub use worker::work;

pub fn service(log: Log, shutdown: Shutdown) -> MatcherServiceServer<impl MatcherService> {
    let matcher = service::Matcher { log, shutdown };
    MatcherServiceServer::new(matcher).max_decoding_message_size(MAX_MESSAGE_BYTES)
}
