//! Pieces of work, in the W3C trace context that calls and records carry.

use std::borrow::Cow;
use std::sync::OnceLock;

use aula_ids::trace;
use opentelemetry::global::{BoxedSpan, BoxedTracer};
use opentelemetry::trace::{
    Link, Span as _, SpanBuilder, SpanContext, SpanId, SpanKind, Status, TraceContextExt,
    TraceFlags, TraceId, TraceState,
};
use opentelemetry::{Context, KeyValue, Value};

struct Recorder {
    tracer: BoxedTracer,
    ratio: f64,
}

static RECORDER: OnceLock<Recorder> = OnceLock::new();

/// Gives this process's spans to a tracer. Of the common requests that come in no trace, `ratio`
/// begin one. Until this is called, a [`Span`] only passes its parent's context on.
pub fn record_spans(tracer: BoxedTracer, ratio: f64) {
    RECORDER.get_or_init(|| Recorder { tracer, ratio });
}

/// Work that ends when this is dropped. Outside a sampled trace it records nothing.
#[derive(Default)]
pub struct Span {
    /// One for each trace that the work serves.
    recorded: Vec<BoxedSpan>,
    traceparent: Option<String>,
}

impl Span {
    /// Work so rare that it begins a trace if it has no parent.
    pub fn rare(name: &'static str, parent: Option<&str>) -> Self {
        Self::start(name, SpanKind::Consumer, parent, |_| true)
    }

    /// The answering of a request.
    pub(crate) fn request(
        name: impl Into<Cow<'static, str>>,
        parent: Option<&str>,
        is_rare: bool,
    ) -> Self {
        Self::start(name, SpanKind::Server, parent, |ratio| is_rare || fastrand::f64() < ratio)
    }

    /// Work that serves several traces at once, such as one write of many ballots. It has a span in
    /// each, so that each trace is whole. The work goes on in the first, and the others link to it.
    pub fn in_each<'a>(name: &'static str, parents: impl IntoIterator<Item = &'a str>) -> Self {
        let mut parents = parents.into_iter().filter_map(parse).peekable();
        let mut span = Self { traceparent: parents.peek().map(format), ..Self::default() };
        let Some(Recorder { tracer, .. }) = RECORDER.get() else { return span };
        for parent in parents.filter(SpanContext::is_sampled) {
            let first = span.recorded.first().map(|first| first.span_context().clone());
            if first.as_ref().is_none_or(|first| first.trace_id() != parent.trace_id()) {
                let links = first.into_iter().map(Link::with_context).collect();
                span.record(tracer, SpanBuilder::from_name(name).with_links(links), parent);
            }
        }
        span
    }

    fn start(
        name: impl Into<Cow<'static, str>>,
        kind: SpanKind,
        parent: Option<&str>,
        begins: impl FnOnce(f64) -> bool,
    ) -> Self {
        let parent = parent.and_then(parse);
        let mut span = Self { traceparent: parent.as_ref().map(format), ..Self::default() };
        if let Some(Recorder { tracer, ratio }) = RECORDER.get()
            && parent.as_ref().map_or_else(|| begins(*ratio), SpanContext::is_sampled)
        {
            let builder = SpanBuilder::from_name(name).with_kind(kind);
            span.record(tracer, builder, parent.unwrap_or(SpanContext::NONE));
        }
        span
    }

    fn record(&mut self, tracer: &BoxedTracer, builder: SpanBuilder, parent: SpanContext) {
        let parent = Context::new().with_remote_span_context(parent);
        let recorded = builder.start_with_context(tracer, &parent);
        if self.recorded.is_empty() {
            self.traceparent = Some(format(recorded.span_context()));
        }
        self.recorded.push(recorded);
    }

    /// Runs `work` so that its calls, records and logs belong to this span.
    pub fn scope<F: Future>(&self, work: F) -> impl Future<Output = F::Output> + use<F> {
        trace::scope(self.traceparent.clone(), work)
    }

    /// Never give it a token, a secret, a person's id or any part of a ballot.
    pub fn set(&mut self, key: &'static str, value: impl Into<Value> + Clone) {
        for span in &mut self.recorded {
            span.set_attribute(KeyValue::new(key, value.clone()));
        }
    }

    /// Marks a fault of the server's. It takes no message, since one may quote the request.
    pub fn fail(&mut self) {
        self.recorded.iter_mut().for_each(|span| span.set_status(Status::error("")));
    }
}

fn parse(traceparent: &str) -> Option<SpanContext> {
    let (trace, span, flags) = trace::parts(traceparent)?;
    let (trace, span) = (TraceId::from_hex(trace).ok()?, SpanId::from_hex(span).ok()?);
    let flags = TraceFlags::new(u8::from_str_radix(flags, 16).ok()?);
    Some(SpanContext::new(trace, span, flags, true, TraceState::NONE)).filter(SpanContext::is_valid)
}

fn format(context: &SpanContext) -> String {
    format!("00-{}-{}-{:02x}", context.trace_id(), context.span_id(), context.trace_flags())
}
