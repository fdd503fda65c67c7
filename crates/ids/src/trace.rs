//! The W3C trace context of the current task, which its calls and records carry in their headers.

/// The header's name, in gRPC and in NATS.
pub const HEADER: &str = "traceparent";

tokio::task_local! {
    static TRACEPARENT: Option<String>;
}

/// Runs `work` in a trace. A malformed `traceparent` is ignored, as the standard asks.
pub fn scope<F: Future>(traceparent: Option<String>, work: F) -> impl Future<Output = F::Output> {
    TRACEPARENT.scope(traceparent.filter(|text| parts(text).is_some()), work)
}

pub fn current() -> Option<String> {
    TRACEPARENT.try_with(Clone::clone).ok().flatten()
}

/// The trace's id, the span's id and the flags, in hexadecimal.
pub fn parts(traceparent: &str) -> Option<(&str, &str, &str)> {
    let is_well_formed = traceparent.len() == 55
        && traceparent.split('-').map(str::len).eq([2, 32, 16, 2])
        && traceparent.bytes().all(|byte| matches!(byte, b'0'..=b'9' | b'a'..=b'f' | b'-'));
    is_well_formed.then(|| (&traceparent[3..35], &traceparent[36..52], &traceparent[53..]))
}
