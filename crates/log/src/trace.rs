//! The W3C trace context that a task's records carry in their headers.

/// The header's name, in gRPC and in NATS.
pub const HEADER: &str = "traceparent";

tokio::task_local! {
    static TRACEPARENT: Option<String>;
}

/// Runs `work` in a trace. A malformed `traceparent` is ignored, as the standard asks.
pub fn scope<F: Future>(traceparent: Option<String>, work: F) -> impl Future<Output = F::Output> {
    TRACEPARENT.scope(traceparent.filter(|text| is_well_formed(text)), work)
}

pub fn current() -> Option<String> {
    TRACEPARENT.try_with(Clone::clone).ok().flatten()
}

fn is_well_formed(traceparent: &str) -> bool {
    traceparent.split('-').map(str::len).eq([2, 32, 16, 2])
        && traceparent.bytes().all(|byte| matches!(byte, b'0'..=b'9' | b'a'..=b'f' | b'-'))
}
