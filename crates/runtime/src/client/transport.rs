//! Carries each call, with its token and its trace.
//!
//! A server that is stopping, or that finds a connection old, tells the client to use another.
//! hyper notices only at the next call, which it fails unsent. So a call is sent again if none of
//! its messages left, as gRPC's clients in other languages do.

use std::error::Error;
use std::pin::Pin;
use std::sync::{Arc, Mutex, PoisonError};
use std::task::{Context, Poll};

use aula_ids::trace;
use axum::body::Bytes;
use axum::http::header::AUTHORIZATION;
use axum::http::{HeaderValue, Request, Response};
use futures_util::future::BoxFuture;
use http_body::Frame;
use tonic::body::Body;
use tonic::transport::{self, Channel};
use tonic::{ConnectError, Status};
use tower::{Service, ServiceExt};

/// In a rolling restart, a call may meet a closing connection twice in a row.
const MAX_RESENDS: usize = 2;

/// What the clients of a [`Connection`](super::Connection) call through.
#[derive(Clone)]
pub struct Transport {
    pub(super) channel: Channel,
    pub(super) bearer: HeaderValue,
}

impl Service<Request<Body>> for Transport {
    type Response = Response<Body>;
    type Error = transport::Error;
    type Future = BoxFuture<'static, Result<Response<Body>, transport::Error>>;

    fn poll_ready(&mut self, _: &mut Context) -> Poll<Result<(), Self::Error>> {
        Poll::Ready(Ok(()))
    }

    fn call(&mut self, request: Request<Body>) -> Self::Future {
        let (mut channel, (mut head, mut body)) = (self.channel.clone(), request.into_parts());
        head.headers.insert(AUTHORIZATION, self.bearer.clone());
        if let Some(traceparent) = trace::current().and_then(|text| text.parse().ok()) {
            head.headers.insert(trace::HEADER, traceparent);
        }
        Box::pin(async move {
            for _ in 0..MAX_RESENDS {
                let shared = SharedBody(Arc::new(Mutex::new(Some(body))));
                let lent = Body::new(RetryableBody { shared: shared.clone(), reading: None });
                match channel.ready().await?.call(Request::from_parts(head.clone(), lent)).await {
                    Err(error) if !is_unreachable(&error) => body = shared.take().ok_or(error)?,
                    answered => return answered,
                }
            }
            channel.oneshot(Request::from_parts(head, body)).await
        })
    }
}

/// Trying again would only make the caller wait longer.
fn is_unreachable(error: &transport::Error) -> bool {
    std::iter::successors(error.source(), |&cause| cause.source())
        .any(<dyn Error>::is::<ConnectError>)
}

/// A request's body, which is taken once: by the connection that sends it, or else by a retry.
#[derive(Clone)]
struct SharedBody(Arc<Mutex<Option<Body>>>);

impl SharedBody {
    fn take(&self) -> Option<Body> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).take()
    }
}

struct RetryableBody {
    shared: SharedBody,
    reading: Option<Body>,
}

impl http_body::Body for RetryableBody {
    type Data = Bytes;
    type Error = Status;

    fn poll_frame(
        mut self: Pin<&mut Self>,
        context: &mut Context,
    ) -> Poll<Option<Result<Frame<Bytes>, Status>>> {
        if self.reading.is_none() {
            self.reading = self.shared.take();
        }
        match &mut self.reading {
            Some(body) => Pin::new(body).poll_frame(context),
            None => Poll::Ready(Some(Err(Status::cancelled("it was sent on another connection")))),
        }
    }

    fn is_end_stream(&self) -> bool {
        self.reading.as_ref().is_some_and(Body::is_end_stream)
    }
}
