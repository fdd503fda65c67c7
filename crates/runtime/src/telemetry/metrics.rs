//! Every metric. Operators' alerts name them, so once released, a name and its labels stay.

use std::sync::LazyLock;
use std::sync::atomic::AtomicU64;

use prometheus_client::metrics::counter::Counter;
use prometheus_client::metrics::family::Family;
use prometheus_client::metrics::gauge::Gauge;
use prometheus_client::metrics::histogram::Histogram;
use prometheus_client::registry::Registry;

/// From a write to a quick disk, to the export of a large term.
const LATENCY_BUCKETS: [f64; 13] =
    [0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1.0, 2.5, 10.0, 60.0];

/// Only constants, which bounds the number of series.
type Labels<const N: usize> = [(&'static str, &'static str); N];

pub static METRICS: LazyLock<Metrics> = LazyLock::new(Metrics::new);

macro_rules! metrics {
    ($(#[doc = $help:literal] $visibility:vis $name:ident: $kind:ty $(= $new:expr)?,)*) => {
        /// Each is scraped under its field's name after `aula_`, with `_total` if it is a counter.
        pub struct Metrics {
            $(#[doc = $help] $visibility $name: $kind,)*
            pub(super) registry: Registry,
        }

        impl Metrics {
            fn new() -> Self {
                let mut registry = Registry::with_prefix("aula");
                $(
                    let $name: $kind = metrics!(@new $($new)?);
                    registry.register(stringify!($name), $help.trim_matches([' ', '.']), $name.clone());
                )*
                Self { $($name,)* registry }
            }
        }
    };
    (@new) => { Default::default() };
    (@new $new:expr) => { $new };
}

metrics! {
    /// 1 while the process can serve: it has caught up, reaches the broker and is not stopping.
    pub(crate) ready: Gauge,
    /// gRPC calls that have ended.
    pub(super) calls: Family<Labels<3>, Counter>,
    /// How long gRPC calls took, other than watches.
    pub(super) call_duration_seconds: Family<Labels<2>, Histogram> = Family::new_with_constructor(latency),
    /// Requests for pages and calendars.
    pub(super) pages: Family<[(&'static str, String); 2], Counter>,
    /// How long pages and calendars took to begin.
    pub(super) page_duration_seconds: Family<[(&'static str, String); 1], Histogram> = Family::new_with_constructor(latency),
    /// Ballots and withdrawals that intake has written to the log.
    pub ballots_written: Counter,
    /// Ballots and withdrawals that this aggregator has folded, replays included.
    pub ballots_counted: Counter,
    /// The most records by which this aggregator is behind any term's log.
    pub aggregator_lag: Gauge,
    /// Terms whose count has stopped at a damaged record.
    pub stuck_terms: Gauge,
    /// Searches that wait for a matcher. Every matcher reports the same queue.
    pub solves_queued: Gauge,
    /// Searches that this matcher is running.
    pub solves_running: Gauge,
    /// Searches that have left this matcher.
    pub solves: Family<Labels<1>, Counter>,
    /// The share of its budget that the running search has spent.
    pub solve_progress: Gauge<f64, AtomicU64>,
    /// The cost of the running search's best timetable.
    pub solve_cost: Gauge<f64, AtomicU64>,
    /// The sections without a place in that timetable.
    pub solve_unplaced: Gauge<f64, AtomicU64>,
}

fn latency() -> Histogram {
    Histogram::new(LATENCY_BUCKETS)
}
