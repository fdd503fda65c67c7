//! What Aula's services share: who may call what, errors, serving, and calling each other.

// Without the `log` feature there is no server, and so its middleware is unused.
#![cfg_attr(not(feature = "log"), allow(dead_code, unused_imports))]

mod access;
mod auth;
pub mod client;
#[cfg(feature = "log")]
mod deprecated;
mod error;
mod limits;
mod listener;
mod oidc;
mod page;
mod recent;
mod reply;
#[cfg(feature = "log")]
mod server;
#[cfg(feature = "log")]
mod store;
pub mod telemetry;
mod tls;

pub use auth::{Authenticator, Caller, Identity, Role};
#[cfg(feature = "log")]
#[allow(deprecated)]
pub use deprecated::Kept;
pub use error::{Error, Result, failure_of};
pub use listener::{Listener, Pipes};
pub use oidc::{Claims, Issuer, Provider};
pub use page::Page;
pub use recent::Recent;
pub use reply::{Replies, Reply, blocking, replies, reply, until};
#[cfg(feature = "log")]
pub use server::{Served, Server, WithPages};
#[cfg(feature = "log")]
pub use store::find_term;
pub use tls::Tls;
pub use tokio_rustls::rustls::ServerConfig as ServerTls;
/// Cancelled when the process is asked to stop.
pub use tokio_util::sync::CancellationToken as Shutdown;
