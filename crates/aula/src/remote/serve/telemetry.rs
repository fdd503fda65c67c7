//! What a running service tells its operators: logs, traces and metrics.

mod logs;

use std::net::SocketAddr;
use std::time::Duration;

use aula_runtime::telemetry::{monitor, record_spans};
use aula_runtime::{Tls, client};
use opentelemetry::trace::TracerProvider;
use opentelemetry::{KeyValue, global};
use opentelemetry_otlp::{SpanExporter, WithTonicConfig};
use opentelemetry_sdk::Resource;
use opentelemetry_sdk::trace::{Sampler, SdkTracerProvider};
use tracing::level_filters::LevelFilter;

use super::port::{self, Port};
use crate::exit::Failure;

/// How long a collector may take over a batch. Spans that overflow the queue meanwhile are dropped.
const EXPORT_TIME: Duration = Duration::from_secs(10);

/// How long the last spans may hold up a process that is stopping.
const FLUSH_TIME: Duration = Duration::from_secs(3);

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Telemetry")]
pub(super) struct TelemetryArgs {
    /// What to log on standard error: error, warn, info or debug
    #[arg(long, value_name = "LEVEL", env = "AULA_LOG", default_value = "warn")]
    log: LevelFilter,
    /// How to write each line of the log
    #[arg(long, value_name = "FORMAT", env = "AULA_LOG_FORMAT", default_value = "text")]
    log_format: logs::Format,
    /// Serve /metrics, /ready and /live here, in plain HTTP and to anyone
    #[arg(long, value_name = "ADDRESS", env = "AULA_METRICS_LISTEN", value_parser = port::address)]
    metrics_listen: Option<SocketAddr>,
    /// Send traces to this collector, by OTLP over gRPC
    #[arg(long, value_name = "URL", env = "AULA_OTLP_URL")]
    otlp_url: Option<String>,
    /// The share of requests that begin a trace, if they come in none. Every solve does
    #[arg(long, value_name = "SHARE", env = "AULA_TRACE_RATIO", default_value = "0.01", value_parser = share)]
    trace_ratio: f64,
}

/// Sends the last spans when it is dropped.
pub(super) struct Telemetry(Option<SdkTracerProvider>);

impl TelemetryArgs {
    /// `roles` are those of a process that runs only some, and name it in traces.
    pub(super) fn start(&self, roles: &[String], tls: &Tls) -> Result<Telemetry, Failure> {
        logs::start(self.log, self.log_format);
        let provider = self.otlp_url.as_ref().map(|url| provider(url, roles, tls)).transpose()?;
        if let Some(provider) = &provider {
            let tracer = global::BoxedTracer::new(Box::new(provider.tracer("aula")));
            record_spans(tracer, self.trace_ratio);
        }
        if let Some(address) = self.metrics_listen {
            tokio::spawn(monitor(Port::take(address, "--metrics-listen")?.open()?));
        }
        Ok(Telemetry(provider))
    }
}

impl Drop for Telemetry {
    fn drop(&mut self) {
        if let Some(Err(error)) = self.0.take().map(|it| it.shutdown_with_timeout(FLUSH_TIME)) {
            tracing::warn!(%error, "the last spans were not sent");
        }
    }
}

/// Spans go to a bounded queue, which a thread of its own empties, so no request waits for them.
fn provider(url: &str, roles: &[String], tls: &Tls) -> Result<SdkTracerProvider, Failure> {
    let bad = |error: &dyn std::error::Error| Failure::Input(format!("--otlp-url: {error}"));
    let channel = client::channel(url, tls, Some(EXPORT_TIME)).map_err(|error| bad(&error))?;
    let exporter = SpanExporter::builder().with_tonic().with_channel(channel).build();
    let name = roles.iter().fold("aula".to_owned(), |name, role| format!("{name}-{role}"));
    let resource = Resource::builder()
        .with_service_name(name)
        .with_attribute(KeyValue::new("service.version", env!("CARGO_PKG_VERSION")));
    Ok(SdkTracerProvider::builder()
        .with_batch_exporter(exporter.map_err(|error| bad(&error))?)
        .with_resource(resource.build())
        // Only what is to be recorded reaches the tracer.
        .with_sampler(Sampler::AlwaysOn)
        .build())
}

fn share(text: &str) -> Result<f64, &'static str> {
    let share = text.parse().ok().filter(|share| (0.0..=1.0).contains(share));
    share.ok_or("give a share from 0 to 1, such as 0.01")
}
