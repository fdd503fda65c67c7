//! Aula's records in NATS JetStream, the only store.
//!
//! A [`Log`] finds terms and queues solves. A [`TermLog`] reads and writes one term's records, each
//! under a typed [`Key`]. A record may have any size, and exists whole or not at all.

mod envelope;
mod error;
mod ids;
pub mod keys;
mod queue;
mod registry;
mod shelf;
mod tail;
mod term;
pub mod trace;

use std::error::Error as _;
use std::io;
use std::time::Duration;

use async_nats::jetstream::{self, ContextBuilder};
use async_nats::rustls::{self, ClientConfig};
use async_nats::{ConnectError, ConnectErrorKind, ConnectOptions, ServerAddr};

pub use error::{Error, Result};
pub use ids::{digest, random_id};
pub use keys::Key;
pub use queue::{Lease, Queue};
pub use shelf::Stored;
pub use tail::{Event, Events, Tail};
pub use term::{Guard, TermLog};

/// How long the broker may take to answer. A synced write to a busy disk can take seconds.
const BROKER_TIMEOUT: Duration = Duration::from_secs(10);

/// A node that has frozen is left for another after three of these.
const PING_INTERVAL: Duration = Duration::from_secs(2);

/// The first release that can make a write depend on another subject, which closes a window.
pub const OLDEST_BROKER: (i64, i64) = (2, 11);

/// How to reach the broker.
#[derive(Clone)]
pub struct Broker {
    /// One URL, or several with commas between.
    pub urls: String,
    pub login: Option<Login>,
    /// Refuses any node that does not speak TLS, those that the cluster announces included.
    pub tls: Option<ClientConfig>,
    /// Ignores the other nodes that the cluster announces, which may be anywhere.
    pub only_these_nodes: bool,
    /// The copies that a cluster keeps of each stream that this process creates.
    pub replicas: usize,
}

#[derive(Clone)]
pub enum Login {
    Token(String),
    Password { user: String, password: String },
}

impl Broker {
    /// A broker that asks for nothing, and keeps one copy.
    pub fn at(urls: &str) -> Self {
        Self { urls: urls.to_owned(), login: None, tls: None, only_these_nodes: false, replicas: 1 }
    }

    pub fn nodes(&self) -> Result<Vec<ServerAddr>> {
        let node = |url: &str| {
            url.trim().parse().map_err(|error| Error::Unsuitable(format!("`{url}`: {error}")))
        };
        self.urls.split(',').map(node).collect()
    }

    fn options(&self) -> ConnectOptions {
        let mut options = ConnectOptions::new().name("aula").ping_interval(PING_INTERVAL);
        if self.only_these_nodes {
            options = options.ignore_discovered_servers();
        }
        let options = match self.login.clone() {
            Some(Login::Token(token)) => options.token(token),
            Some(Login::Password { user, password }) => options.user_and_password(user, password),
            None => options,
        };
        match self.tls.clone() {
            Some(tls) => options.require_tls(true).tls_client_config(tls),
            None => options,
        }
    }
}

/// A connection to the store. Clones share it.
#[derive(Clone)]
pub struct Log {
    context: jetstream::Context,
    replicas: usize,
}

impl Log {
    /// Connects, and creates the shared streams if they are missing. Once connected, it reconnects
    /// by itself.
    pub async fn connect(broker: &Broker) -> Result<Self> {
        let client = broker.options().connect(broker.nodes()?).await.map_err(not_connected)?;
        let (major, minor) = OLDEST_BROKER;
        if !client.is_server_compatible(major, minor, 0) {
            let version = client.server_info().version;
            let cause =
                format!("nats-server is {version}, and Aula needs {major}.{minor} or later");
            return Err(Error::Unsuitable(cause));
        }
        let context = ContextBuilder::new().timeout(BROKER_TIMEOUT).build(client);
        let log = Self { context, replicas: broker.replicas };
        log.registry().create().await?;
        log.create_queue().await?;
        Ok(log)
    }

    pub fn is_connected(&self) -> bool {
        self.context.client().connection_state() == async_nats::connection::State::Connected
    }

    /// Fails at once where a request would wait out its time-out in the client's buffer.
    fn connected(&self) -> Result<&jetstream::Context> {
        let lost = || Error::unavailable("the connection is lost");
        self.is_connected().then_some(&self.context).ok_or_else(lost)
    }
}

/// Tells a broker that is away from settings that will never work.
fn not_connected(error: ConnectError) -> Error {
    use ConnectErrorKind::{Authentication, AuthorizationViolation, Configuration, Tls};
    // A certificate that either side refuses comes as a failure to read.
    let cause = error.source().and_then(|cause| cause.downcast_ref::<io::Error>()?.get_ref());
    let is_lasting = cause.is_some_and(|cause| cause.is::<rustls::Error>())
        || matches!(error.kind(), Authentication | AuthorizationViolation | Configuration | Tls);
    if is_lasting { Error::Unsuitable(error.to_string()) } else { Error::unavailable(error) }
}
