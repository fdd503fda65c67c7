//! Counts, times and traces each request, labelled by its method or route and never by its raw path.

use std::collections::HashMap;
use std::pin::Pin;
use std::sync::LazyLock;
use std::task::{Context, Poll, ready};
use std::time::Instant;

use aula_ids::trace;
use axum::body::{Body, Bytes};
use axum::extract::{MatchedPath, Request};
use axum::http::HeaderMap;
use axum::middleware::Next;
use axum::response::Response;
use http_body::Frame;
use prost::Message;
use prost_types::FileDescriptorSet;
use tonic::{Code, Status};

use super::{METRICS, Span};
use crate::limits::is_watch;

/// Calls that are traced whatever the ratio, so that every solve can be followed.
const RARE: [&str; 2] = ["SolveTerm", "PublishDraft"];

/// gRPC's names for its codes, in their order.
const CODES: [&str; 17] = [
    "OK",
    "CANCELLED",
    "UNKNOWN",
    "INVALID_ARGUMENT",
    "DEADLINE_EXCEEDED",
    "NOT_FOUND",
    "ALREADY_EXISTS",
    "PERMISSION_DENIED",
    "RESOURCE_EXHAUSTED",
    "FAILED_PRECONDITION",
    "ABORTED",
    "OUT_OF_RANGE",
    "UNIMPLEMENTED",
    "INTERNAL",
    "UNAVAILABLE",
    "DATA_LOSS",
    "UNAUTHENTICATED",
];

struct Method {
    service: String,
    name: String,
    /// A streamed response has its status in the trailers, after its messages.
    streams: bool,
}

/// The API's methods, by `SERVICE/METHOD`.
static METHODS: LazyLock<HashMap<String, Method>> = LazyLock::new(|| {
    let api = FileDescriptorSet::decode(aula_proto::DESCRIPTORS).expect("the build encoded it");
    let mut methods = HashMap::new();
    for file in &api.file {
        for described in &file.service {
            let service = format!("{}.{}", file.package(), described.name());
            for method in &described.method {
                let (name, streams) = (method.name().to_owned(), method.server_streaming());
                let path = format!("{service}/{name}");
                methods.insert(path, Method { service: service.clone(), name, streams });
            }
        }
    }
    methods
});

impl Method {
    fn count(&'static self, code: Code, calls: u64) {
        let code = CODES[code as usize];
        let labels =
            [("grpc_service", &*self.service), ("grpc_method", &*self.name), ("grpc_code", code)];
        METRICS.calls.get_or_create(&labels).inc_by(calls);
    }
}

/// Shows these services' successes from 0, since Prometheus sees no rise in a series that is new.
pub(crate) fn expect(services: &[&str]) {
    let served = METHODS.values().filter(|method| services.contains(&&*method.service));
    served.for_each(|method| method.count(Code::Ok, 0));
}

/// Middleware that measures a gRPC call, other than health, reflection and unknown methods.
pub(crate) async fn call(request: Request, next: Next) -> Response {
    let path = request.uri().path().strip_prefix('/').unwrap_or_default();
    let Some((path, method)) = METHODS.get_key_value(path) else { return next.run(request).await };
    let span = Span::request(&**path, traceparent(&request), RARE.contains(&&*method.name));
    let mut call = Call { method, span, started: Instant::now(), code: Code::Cancelled };
    let response = call.span.scope(next.run(request)).await;
    match code_in(response.headers()) {
        None if method.streams => return response.map(|body| Body::new(Streamed { body, call })),
        code => call.code = code.unwrap_or(Code::Ok),
    }
    response
}

/// Middleware that measures a page. It is labelled by its route, since its path may be a secret.
pub(crate) async fn page(request: Request, next: Next) -> Response {
    let route = request.extensions().get().map_or("other", MatchedPath::as_str).to_owned();
    let (mut span, started) =
        (Span::request(route.clone(), traceparent(&request), false), Instant::now());
    let response = span.scope(next.run(request)).await;
    let status = response.status();
    span.set("http.route", route.clone());
    span.set("http.response.status_code", i64::from(status.as_u16()));
    if status.is_server_error() {
        span.fail();
    }
    let (route, status) = (("route", route), ("status", status.as_str().to_owned()));
    METRICS.pages.get_or_create(&[route.clone(), status]).inc();
    METRICS.page_duration_seconds.get_or_create(&[route]).observe(started.elapsed().as_secs_f64());
    response
}

fn traceparent(request: &Request) -> Option<&str> {
    request.headers().get(trace::HEADER)?.to_str().ok()
}

fn code_in(headers: &HeaderMap) -> Option<Code> {
    headers.get(Status::GRPC_STATUS).map(|code| Code::from_bytes(code.as_bytes()))
}

/// Recorded when it is dropped, so that a call whose caller hangs up counts too.
struct Call {
    method: &'static Method,
    span: Span,
    started: Instant,
    code: Code,
}

impl Drop for Call {
    fn drop(&mut self) {
        let (method, code) = (self.method, self.code);
        let (service, name) = (method.service.as_str(), method.name.as_str());
        method.count(code, 1);
        if !is_watch(name) {
            let labels = [("grpc_service", service), ("grpc_method", name)];
            let seconds = self.started.elapsed().as_secs_f64();
            METRICS.call_duration_seconds.get_or_create(&labels).observe(seconds);
        }
        self.span.set("rpc.system", "grpc");
        self.span.set("rpc.service", service);
        self.span.set("rpc.method", name);
        self.span.set("rpc.grpc.status_code", code as i64);
        if matches!(code, Code::Unknown | Code::Internal | Code::Unavailable | Code::DataLoss) {
            self.span.fail();
        }
    }
}

struct Streamed {
    body: Body,
    call: Call,
}

impl http_body::Body for Streamed {
    type Data = Bytes;
    type Error = axum::Error;

    fn poll_frame(
        mut self: Pin<&mut Self>,
        context: &mut Context,
    ) -> Poll<Option<Result<Frame<Bytes>, axum::Error>>> {
        let frame = ready!(Pin::new(&mut self.body).poll_frame(context));
        let trailers = frame.iter().flatten().find_map(Frame::trailers_ref);
        self.call.code = trailers.and_then(code_in).unwrap_or(self.call.code);
        Poll::Ready(frame)
    }

    fn is_end_stream(&self) -> bool {
        self.body.is_end_stream()
    }
}
