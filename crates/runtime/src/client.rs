//! Calling the services, from the command line or from each other.

use std::time::Duration;

use aula_log::trace;
use aula_proto::Parts;
use aula_proto::v1::aggregator_service_client::AggregatorServiceClient;
use aula_proto::v1::intake_service_client::IntakeServiceClient;
use aula_proto::v1::matcher_service_client::MatcherServiceClient;
use aula_proto::v1::publisher_service_client::PublisherServiceClient;
use tonic::metadata::{Ascii, MetadataValue};
use tonic::service::Interceptor;
use tonic::service::interceptor::InterceptedService;
use tonic::transport::{Channel, Endpoint};
use tonic::{Request, Response, Status, Streaming};

/// The largest message that a service reads: room for 5,000 long ballots, or for an
/// outside Δ of a million cells. Anything larger is streamed.
pub const MAX_MESSAGE_BYTES: usize = 16 << 20;

/// Several lost packets' worth.
const CONNECT_TIMEOUT: Duration = Duration::from_secs(10);

/// A call to a server that has frozen or vanished fails after this and the 20 s that a ping waits.
const PING_INTERVAL: Duration = Duration::from_secs(10);

pub type Transport = InterceptedService<Channel, Credentials>;
pub type Intake = IntakeServiceClient<Transport>;
pub type Aggregator = AggregatorServiceClient<Transport>;
pub type Matcher = MatcherServiceClient<Transport>;
pub type Publisher = PublisherServiceClient<Transport>;

#[derive(Debug, thiserror::Error)]
pub enum BadConnection {
    #[error("`{0}` is not a server's URL; write it as in `http://localhost:7070`")]
    Url(String),
    #[error("the token has a character that a header cannot hold; copy it again")]
    Token,
}

/// A connection to one address, made on first use and made again when it breaks.
#[derive(Clone)]
pub struct Connection(Transport);

impl Connection {
    pub fn new(url: &str, token: &str) -> Result<Self, BadConnection> {
        let full = if url.contains("://") { url.to_owned() } else { format!("http://{url}") };
        let endpoint = Endpoint::from_shared(full).ok();
        let endpoint = endpoint.filter(|endpoint| endpoint.uri().scheme_str() == Some("http"));
        let channel = (endpoint.ok_or_else(|| BadConnection::Url(url.to_owned()))?)
            .connect_timeout(CONNECT_TIMEOUT)
            .http2_keep_alive_interval(PING_INTERVAL)
            .connect_lazy();
        let mut bearer =
            MetadataValue::try_from(format!("Bearer {token}")).map_err(|_| BadConnection::Token)?;
        bearer.set_sensitive(true);
        Ok(Self(InterceptedService::new(channel, Credentials(bearer))))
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

/// Adds the token and the current trace to each call.
#[derive(Clone)]
pub struct Credentials(MetadataValue<Ascii>);

impl Interceptor for Credentials {
    fn call(&mut self, mut request: Request<()>) -> Result<Request<()>, Status> {
        request.metadata_mut().insert("authorization", self.0.clone());
        if let Some(traceparent) = trace::current().and_then(|text| text.parse().ok()) {
            request.metadata_mut().insert(trace::HEADER, traceparent);
        }
        Ok(request)
    }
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
