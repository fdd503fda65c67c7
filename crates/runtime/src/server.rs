//! One port for the services, health, reflection and the pages.

use std::convert::Infallible;
use std::sync::Arc;
use std::time::Duration;

use aula_log::Log;
use axum::Router;
use axum::http::header::{CONTENT_SECURITY_POLICY, CONTENT_TYPE};
use axum::http::{HeaderMap, StatusCode};
use axum::middleware::{from_fn, from_fn_with_state};
use axum::response::{Html, IntoResponse};
use axum::routing::get;
use tonic::codegen::{Service, http};
use tonic::server::NamedService;
use tonic::service::Routes;
use tonic_health::ServingStatus;
use tonic_health::server::HealthReporter;
use tower::{ServiceExt, service_fn};

use crate::access::{Admission, guard, guard_pages};
use crate::limits::Limits;
use crate::telemetry::{METRICS, requests};
use crate::{Authenticator, Error, Listener, Result, Shutdown};

/// How long calls may take to finish at shutdown: well inside Kubernetes' 30 s of grace.
const DRAIN_TIME: Duration = Duration::from_secs(15);

/// Finds the connections of watchers that have vanished.
const PING_INTERVAL: Duration = Duration::from_secs(60);

/// h2 drops a connection whose unread messages, at up to 256 bytes each, pass half of this. That
/// is 32,768 ballots at once, so a portal's rush is refused a call at a time.
const CONNECTION_WINDOW: u32 = 16 << 20;

/// How soon health follows the connection to the broker.
const HEALTH_INTERVAL: Duration = Duration::from_millis(250);

pub struct Server {
    routes: Routes,
    pages: Router,
    /// Answers what no service or page does.
    site: Router,
    /// The blank name is the whole server's, in health checks.
    names: Vec<&'static str>,
    connection_age: Duration,
}

/// What a service's crate gives the server: a gRPC service, alone or [`WithPages`].
pub trait Served {
    fn add_to(self, server: Server) -> Server;
}

impl<S> Served for S
where
    S: Service<http::Request<tonic::body::Body>, Error = Infallible> + NamedService,
    S: Clone + Send + Sync + 'static,
    S::Response: IntoResponse,
    S::Future: Send + 'static,
{
    fn add_to(self, mut server: Server) -> Server {
        server.names.push(S::NAME);
        Server { routes: server.routes.add_service(self), ..server }
    }
}

/// A service with HTTP routes that need no token. Their paths may be secrets, and are never logged.
pub struct WithPages<S>(pub S, pub Router);

impl<S: Served> Served for WithPages<S> {
    fn add_to(self, server: Server) -> Server {
        self.0.add_to(Server { pages: server.pages.merge(self.1), ..server })
    }
}

impl Server {
    /// After `connection_age` a client is asked to make its next calls on a new connection, which a
    /// balancer may give to another replica. Its calls in progress go on.
    pub fn new(connection_age: Duration) -> Self {
        let site = Router::new().route("/", get(landing)).fallback(no_such_page);
        Self {
            routes: Routes::default(),
            pages: Router::new(),
            site,
            names: vec![""],
            connection_age,
        }
    }

    /// Puts a site in the place of the landing page. Like any page, it needs no token.
    #[must_use]
    pub fn with_site(self, site: Router) -> Self {
        Self { site, ..self }
    }

    #[must_use]
    pub fn with(self, service: impl Served) -> Self {
        service.add_to(self)
    }

    /// Serves until `shutdown`, and then lets the calls in progress finish. It is healthy while
    /// it reaches the `log`, if it has one.
    pub async fn serve(
        self,
        listener: Listener,
        authenticator: Authenticator,
        log: Option<&Log>,
        shutdown: &Shutdown,
    ) -> Result<()> {
        let (reporter, health) = tonic_health::server::health_reporter();
        requests::expect(&self.names);
        report(&reporter, &self.names, true).await;
        let reflection = || {
            let builder = tonic_reflection::server::Builder::configure()
                .register_encoded_file_descriptor_set(aula_proto::DESCRIPTORS)
                .register_encoded_file_descriptor_set(tonic_health::pb::FILE_DESCRIPTOR_SET);
            let served =
                self.names[1..].iter().chain(&[tonic_health::pb::health_server::SERVICE_NAME]);
            served.fold(builder, |builder, &name| builder.with_service_name(name))
        };
        let admission = Arc::new(Admission { authenticator, limits: Limits::default() });
        let grpc = (self.routes.add_service(health))
            .add_service(reflection().build_v1().map_err(internal)?)
            .add_service(reflection().build_v1alpha().map_err(internal)?)
            .into_axum_router()
            .layer(from_fn_with_state(Arc::clone(&admission), guard))
            .layer(from_fn(requests::call));
        let pages = (self.pages.merge(self.site))
            .layer(from_fn_with_state(admission, guard_pages))
            .layer(from_fn(requests::page));
        let either = service_fn(move |request: http::Request<tonic::body::Body>| {
            if is_grpc(request.headers()) { &grpc } else { &pages }.clone().oneshot(request)
        });

        let serving = tonic::transport::Server::builder()
            .accept_http1(true)
            .initial_connection_window_size(CONNECTION_WINDOW)
            .http2_keepalive_interval(Some(PING_INTERVAL))
            .max_connection_age(self.connection_age)
            .serve_with_incoming_shutdown(either, listener.incoming(), shutdown.cancelled());
        let deadline = async {
            shutdown.run_until_cancelled(follow_broker(log, &reporter, &self.names)).await;
            report(&reporter, &self.names, false).await;
            tokio::time::sleep(DRAIN_TIME).await;
            tracing::warn!("some calls did not finish in time, and are cut off");
        };
        tokio::select! {
            biased;
            () = deadline => Ok(()),
            served = serving => served.map_err(internal),
        }
    }
}

async fn follow_broker(log: Option<&Log>, reporter: &HealthReporter, names: &[&str]) {
    let mut serving = true;
    loop {
        tokio::time::sleep(HEALTH_INTERVAL).await;
        if log.is_none_or(Log::is_connected) != serving {
            serving = !serving;
            report(reporter, names, serving).await;
        }
    }
}

async fn report(reporter: &HealthReporter, names: &[&str], serving: bool) {
    let status = if serving { ServingStatus::Serving } else { ServingStatus::NotServing };
    METRICS.ready.set(serving.into());
    for name in names {
        reporter.set_service_status(name, status).await;
    }
}

async fn landing() -> impl IntoResponse {
    let policy = "default-src 'none'; style-src 'unsafe-inline'";
    ([(CONTENT_SECURITY_POLICY, policy)], Html(include_str!("landing.html")))
}

async fn no_such_page() -> impl IntoResponse {
    (StatusCode::NOT_FOUND, "There is no such page.\n")
}

fn is_grpc(headers: &HeaderMap) -> bool {
    headers.get(CONTENT_TYPE).is_some_and(|kind| kind.as_bytes().starts_with(b"application/grpc"))
}

fn internal(error: impl std::error::Error) -> Error {
    Error::Internal(error.to_string())
}
