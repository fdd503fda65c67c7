//! Calling the services, from the command line or from each other.

mod transport;

use std::io;
use std::time::Duration;

use aula_proto::Parts;
use aula_proto::v1::aggregator_service_client::AggregatorServiceClient;
use aula_proto::v1::intake_service_client::IntakeServiceClient;
use aula_proto::v1::matcher_service_client::MatcherServiceClient;
use aula_proto::v1::publisher_service_client::PublisherServiceClient;
use axum::http::HeaderValue;
use axum::http::uri::Scheme;
use hyper_util::rt::TokioIo;
use tokio::sync::mpsc;
use tonic::transport::{Channel, Endpoint};
use tonic::{Response, Status, Streaming};

pub use crate::tls::BadConnection;
use crate::tls::HTTP_2;
use crate::{Pipes, Tls};
pub use transport::Transport;

/// The largest message that a service reads: room for 5,000 long ballots, or for an
/// outside Δ of a million cells. Anything larger is streamed.
pub const MAX_MESSAGE_BYTES: usize = 16 << 20;

/// Several lost packets' worth.
const CONNECT_TIMEOUT: Duration = Duration::from_secs(10);

/// A call to a server that has frozen or vanished fails after this and the 20 s that a ping waits.
const PING_INTERVAL: Duration = Duration::from_secs(10);

/// What a pipe inside a process holds, which is about what a socket does.
const PIPE_BYTES: usize = 256 << 10;

pub type Intake = IntakeServiceClient<Transport>;
pub type Aggregator = AggregatorServiceClient<Transport>;
pub type Matcher = MatcherServiceClient<Transport>;
pub type Publisher = PublisherServiceClient<Transport>;

/// A connection to one address, made on first use and made again when it breaks.
#[derive(Clone)]
pub struct Connection(Transport);

impl Connection {
    pub fn new(url: &str, token: &str) -> Result<Self, BadConnection> {
        Self::with_tls(url, token, &Tls::default())
    }

    pub fn with_tls(url: &str, token: &str, tls: &Tls) -> Result<Self, BadConnection> {
        Self::over(channel(url, tls, None)?, token)
    }

    /// A connection to the server in this process that is given the pipes. It needs no
    /// certificate, and its calls are authenticated and limited like any other.
    pub fn in_process(token: &str) -> Result<(Self, Pipes), BadConnection> {
        let (server, pipes) = mpsc::channel(1);
        let connector = tower::service_fn(move |_| {
            let (server, (ours, theirs)) = (server.clone(), tokio::io::duplex(PIPE_BYTES));
            async move {
                let sent = server.send(theirs).await;
                sent.map(|()| TokioIo::new(ours)).map_err(|_| io::Error::other("it is stopping"))
            }
        });
        let endpoint = Endpoint::from_static("http://localhost");
        Ok((Self::over(endpoint.connect_with_connector_lazy(connector), token)?, Pipes(pipes)))
    }

    fn over(channel: Channel, token: &str) -> Result<Self, BadConnection> {
        let mut bearer =
            HeaderValue::try_from(format!("Bearer {token}")).map_err(|_| BadConnection::Token)?;
        bearer.set_sensitive(true);
        Ok(Self(Transport { channel, bearer }))
    }

    /// The same connection, with another caller's token.
    pub fn acting_as(&self, token: &str) -> Result<Self, BadConnection> {
        Self::over(self.0.channel.clone(), token)
    }

    pub fn intake(&self) -> Intake {
        Intake::new(self.0.clone())
    }

    pub fn aggregator(&self) -> Aggregator {
        // A batch of ballots is bounded by their number, and by the limits on each.
        Aggregator::new(self.0.clone()).max_decoding_message_size(usize::MAX)
    }

    pub fn matcher(&self) -> Matcher {
        Matcher::new(self.0.clone())
    }

    pub fn publisher(&self) -> Publisher {
        Publisher::new(self.0.clone())
    }
}

/// The way to any gRPC server, whose calls may have a `timeout`. It connects on first use.
pub fn channel(url: &str, tls: &Tls, timeout: Option<Duration>) -> Result<Channel, BadConnection> {
    let full = if url.contains("://") { url.to_owned() } else { format!("http://{url}") };
    let endpoint = Endpoint::from(tls.check_url(&full)?)
        .connect_timeout(CONNECT_TIMEOUT)
        .http2_keep_alive_interval(PING_INTERVAL);
    let endpoint = timeout.into_iter().fold(endpoint, Endpoint::timeout);
    Ok(if endpoint.uri().scheme() == Some(&Scheme::HTTPS) {
        endpoint.connect_with_connector_lazy(tls.connector(HTTP_2))
    } else {
        endpoint.connect_lazy()
    })
}

/// Makes an export call, and merges its parts.
pub async fn gather<T: Parts>(
    call: impl Future<Output = Result<Response<Streaming<T>>, Status>>,
) -> Result<T, Status> {
    let (mut parts, mut whole) = (call.await?.into_inner(), T::default());
    while let Some(part) = parts.message().await? {
        whole.absorb(part);
    }
    Ok(whole)
}
