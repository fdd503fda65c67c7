//! The bytes that a server has allocated and not freed, which a debug build counts.
//!
//! Resident memory would not do: it includes freed pages that the allocator has yet to give back.

use crate::process::{eventually, free_address};
use crate::telemetry::measured;

pub(crate) struct Heap {
    metrics: String,
}

impl Heap {
    pub(crate) fn new() -> Self {
        Self { metrics: free_address() }
    }

    /// What the server must be started with.
    pub(crate) fn flags(&self) -> [&str; 2] {
        ["--metrics-listen", &self.metrics]
    }

    pub(crate) fn mib(&self) -> f64 {
        let bytes = measured(&self.metrics, "aula_heap_bytes", &[]);
        assert!(bytes > 0.0, "the server does not count its heap");
        bytes / f64::from(1 << 20)
    }

    /// Waits for work in progress to end, however slow the machine. What is leaked never goes.
    pub(crate) async fn falls_below(&self, mib: f64) {
        eventually(&format!("the heap fell below {mib:.1} MiB"), async || self.mib() < mib).await;
    }
}
