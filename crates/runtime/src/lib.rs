//! What Aula's services share: who may call what, errors, serving, and calling each other.

mod access;
mod auth;
pub mod client;
mod error;
mod kept;
mod limits;
mod listener;
mod oidc;
mod page;
mod recent;
mod reply;
mod server;
pub mod telemetry;
mod tls;

use aula_log::{Log, TermLog};
use aula_proto::names;

pub use auth::{Authenticator, Caller, Identity, Role};
pub use error::{Error, Result, failure_of};
pub use kept::Kept;
pub use listener::{Listener, Pipes};
pub use oidc::{Claims, Issuer, Provider};
pub use page::Page;
pub use recent::Recent;
pub use reply::{Replies, Reply, blocking, replies, reply, until};
pub use server::{Served, Server, WithPages};
pub use tls::Tls;
pub use tokio_rustls::rustls::ServerConfig as ServerTls;
/// Cancelled when the process is asked to stop.
pub use tokio_util::sync::CancellationToken as Shutdown;

/// A term's records.
pub async fn find_term(log: &Log, id: &str) -> Result<TermLog> {
    log.term(id).await?.ok_or_else(|| Error::NotFound(names::TERM.name([id])))
}
