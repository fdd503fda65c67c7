//! Spans, metrics and probes.
//!
//! No token, person or ballot reaches them. A span holds only what is set on it by name, never a
//! log's fields, and every label's value is a constant of the program.

mod metrics;
mod monitor;
pub(crate) mod requests;
mod span;

pub use metrics::{METRICS, Metrics};
pub use monitor::{monitor, report_heap};
pub use span::{Span, record_spans};
