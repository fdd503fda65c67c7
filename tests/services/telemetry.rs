//! Traces, logs and metrics, as a collector and Prometheus receive them.

mod metrics;
mod scraped;
mod traces;

pub(crate) use scraped::measured;
