//! Reaching the broker, and noticing when it is out of reach.

use std::error::Error as _;
use std::future::ready;
use std::hash::{BuildHasher, RandomState};
use std::io;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Weak};
use std::time::Duration;

use async_nats::jetstream::{self, ContextBuilder};
use async_nats::rustls::{self, ClientConfig};
use async_nats::{
    ConnectError, ConnectErrorKind, ConnectOptions, Event, ReconnectToServer, ServerAddr,
};
use tokio::sync::{Notify, watch};
use tokio::time::{Instant, sleep, timeout};

use crate::{Error, Result};

/// How long the broker may take to answer. A synced write to a busy disk can take seconds.
pub(crate) const BROKER_TIMEOUT: Duration = Duration::from_secs(10);

/// A node that has frozen is left for another after three of these.
const PING_INTERVAL: Duration = Duration::from_secs(2);

/// A node that answers pings, and reaches no leader for this many of their intervals, is left too.
/// That is longer than an election.
const LEADERLESS_PINGS: usize = 5;

/// From this version a write can depend on another subject, which closes a window, and a write that was
/// refused leaves its id free to be sent again.
pub const OLDEST_BROKER: (i64, i64) = (2, 12);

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
#[non_exhaustive]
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
        let options = ConnectOptions::new().name("aula").ping_interval(PING_INTERVAL);
        let mut options = with_nodes_in_turn(options);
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
    pub(crate) replicas: usize,
    /// Until this time, reads go only to the leader, because a replica was slow to answer.
    pub(crate) replica_reads_from: watch::Sender<Instant>,
    breaks: Arc<Notify>,
    /// Keeps the connection's background task running until the last clone is dropped.
    in_use: Arc<()>,
}

impl Log {
    /// Connects, and creates the shared streams if they are missing. Once connected, it reconnects
    /// by itself.
    pub async fn connect(broker: &Broker) -> Result<Self> {
        let breaks = Arc::new(Notify::new());
        let waiting = Arc::clone(&breaks);
        let options = broker.options().event_callback(move |event| {
            if matches!(event, Event::Disconnected) {
                waiting.notify_waiters();
            }
            ready(())
        });
        let client = options.connect(broker.nodes()?).await.map_err(not_connected)?;
        let (major, minor) = OLDEST_BROKER;
        if !client.is_server_compatible(major, minor, 0) {
            let version = client.server_info().version;
            let cause =
                format!("nats-server is {version}, and Aula needs {major}.{minor} or later");
            return Err(Error::Unsuitable(cause));
        }
        let context = ContextBuilder::new().timeout(BROKER_TIMEOUT).build(client);
        let (replicas, replica_reads_from) = (broker.replicas, watch::Sender::new(Instant::now()));
        let log = Self { context, replicas, replica_reads_from, breaks, in_use: Arc::default() };
        log.registry().create().await?;
        log.create_queue().await?;
        if log.replicas > 1 {
            let own = Self { in_use: Arc::default(), ..log.clone() };
            tokio::spawn(own.leave_isolated_nodes(Arc::downgrade(&log.in_use)));
        }
        Ok(log)
    }

    pub fn is_connected(&self) -> bool {
        self.context.client().connection_state() == async_nats::connection::State::Connected
    }

    /// Fails at once where a request would wait out its time-out in the client's buffer.
    pub(crate) fn connected(&self) -> Result<&jetstream::Context> {
        self.is_connected().then_some(&self.context).ok_or_else(lost)
    }

    /// Waits for an answer, but not once the connection that it would come by has broken.
    pub(crate) async fn answer<T>(&self, request: impl Future<Output = T>) -> Result<T> {
        tokio::select! {
            biased;
            answer = request => Ok(answer),
            () = self.breaks.notified() => Err(lost()),
        }
    }

    /// A node that is cut off from its cluster keeps its clients, and can do nothing for them.
    async fn leave_isolated_nodes(self, in_use: Weak<()>) {
        let (registry, mut failures) = (self.registry(), 0);
        while in_use.strong_count() > 0 {
            let (head, ()) =
                tokio::join!(timeout(PING_INTERVAL, registry.head()), sleep(PING_INTERVAL));
            let is_stranded = self.is_connected() && !matches!(head, Ok(Ok(_)));
            failures = if is_stranded { failures + 1 } else { 0 };
            if failures == LEADERLESS_PINGS {
                tracing::warn!("the broker's node reaches no leader; trying another");
                // It fails only if the client has closed.
                _ = self.context.client().force_reconnect().await;
                failures = 0;
            }
        }
    }
}

/// Makes each attempt go to the next node, from a random first. By itself the client prefers the
/// node that has failed least, and so returns for ever to an isolated one that it has just left.
fn with_nodes_in_turn(options: ConnectOptions) -> ConnectOptions {
    let turn = AtomicUsize::new(RandomState::new().hash_one(()) as usize);
    options.reconnect_to_server_callback(move |nodes, _| {
        let next = nodes.get(turn.fetch_add(1, Ordering::Relaxed) % nodes.len().max(1));
        ready(next.map(|node| ReconnectToServer { addr: node.addr.clone(), delay: None }))
    })
}

fn lost() -> Error {
    Error::unavailable("the connection is lost")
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
