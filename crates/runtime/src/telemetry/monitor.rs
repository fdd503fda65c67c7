//! A port for Prometheus and for probes, apart from the one that the public reaches.

use std::sync::OnceLock;

use axum::Router;
use axum::http::StatusCode;
use axum::http::header::CONTENT_TYPE;
use axum::response::IntoResponse;
use axum::routing::get;
use prometheus_client::encoding::text::encode;
use tokio::net::TcpListener;
use tonic::transport::server::TcpIncoming;

use super::METRICS;

const OPEN_METRICS: &str = "application/openmetrics-text; version=1.0.0; charset=utf-8";

static HEAP: OnceLock<fn() -> usize> = OnceLock::new();

/// Adds the gauge `aula_heap_bytes`, which only the tests read, to every scrape.
#[doc(hidden)]
pub fn report_heap(bytes_in_use: fn() -> usize) {
    HEAP.get_or_init(|| bytes_in_use);
}

/// Serves `/metrics`, `/ready` and `/live` for as long as the process lives.
pub async fn monitor(listener: TcpListener) {
    let routes = Router::new()
        .route("/metrics", get(metrics))
        .route("/ready", get(ready))
        .route("/live", get(async || "Alive.\n"));
    let mut server = tonic::transport::Server::builder().accept_http1(true);
    let serving = server.add_routes(routes.into()).serve_with_incoming(TcpIncoming::from(listener));
    if let Err(error) = serving.await {
        tracing::error!(%error, "metrics and probes are no longer served");
    }
}

async fn metrics() -> impl IntoResponse {
    let gauge = |bytes| format!("# TYPE aula_heap_bytes gauge\naula_heap_bytes {bytes}\n");
    let mut text = HEAP.get().map(|bytes_in_use| gauge(bytes_in_use())).unwrap_or_default();
    let encoded = encode(&mut text, &METRICS.registry);
    encoded
        .map(|()| ([(CONTENT_TYPE, OPEN_METRICS)], text))
        .map_err(|_| StatusCode::INTERNAL_SERVER_ERROR)
}

async fn ready() -> impl IntoResponse {
    match METRICS.ready.get() {
        0 => (StatusCode::SERVICE_UNAVAILABLE, "Starting, stopping, or without its broker.\n"),
        _ => (StatusCode::OK, "Ready.\n"),
    }
}
