//! Ties a call's request and its response to what the call holds.

use std::pin::Pin;
use std::sync::Arc;
use std::task::{Context, Poll, ready};
use std::time::Duration;

use axum::body::{Body, Bytes};
use axum::http::HeaderMap;
use futures_util::{StreamExt, TryStreamExt};
use http_body::{Frame, SizeHint};
use tokio::time::timeout;
use tonic::Status;

use super::Call;
use crate::{Error, Identity, Result};

/// A gRPC message starts with a flag and four bytes of length.
const PREFIX_BYTES: usize = 5;

/// A request that makes room for each message as soon as its length is known, before it is read.
pub(crate) fn metered(request: Body, call: Arc<Call>) -> Body {
    let (patience, mut framing) = (call.pool.quota.patience, Framing::default());
    checked(request, patience, move |chunk| framing.read(chunk, |bytes| call.expect(bytes)))
}

/// A page's request, whose size is for the page to limit. If it stalls, it gives up its place.
pub(crate) fn timed(request: Body, call: &Call) -> Body {
    checked(request, call.pool.quota.patience, |_| Ok(()))
}

fn checked(
    request: Body,
    patience: Duration,
    mut check: impl FnMut(&[u8]) -> Result<()> + Send + 'static,
) -> Body {
    let too_slow = move |_| Error::Exhausted {
        reason: "REQUEST_TOO_SLOW",
        message: format!("the request paused for {} s, which is the limit", patience.as_secs()),
    };
    let mut chunks = request.into_data_stream().map_err(|error| Status::from_error(error.into()));
    let checked = async_stream::try_stream! {
        while let Some(chunk) = timeout(patience, chunks.next()).await.map_err(too_slow)? {
            let chunk = chunk?;
            check(&chunk)?;
            yield chunk;
        }
    };
    Body::from_stream(checked.map_err(|status: Status| status))
}

/// Finds the messages' lengths in a stream that may be cut anywhere.
#[derive(Default)]
struct Framing {
    prefix: Vec<u8>,
    /// What is still to come of the current message.
    remaining: usize,
}

impl Framing {
    fn read(&mut self, mut chunk: &[u8], mut found: impl FnMut(usize) -> Result<()>) -> Result<()> {
        loop {
            let skipped = self.remaining.min(chunk.len());
            self.remaining -= skipped;
            chunk = &chunk[skipped..];
            let (prefix, rest) = chunk.split_at(chunk.len().min(PREFIX_BYTES - self.prefix.len()));
            self.prefix.extend(prefix);
            chunk = rest;
            let [_, a, b, c, d] = self.prefix[..] else { return Ok(()) };
            self.prefix.clear();
            self.remaining = u32::from_be_bytes([a, b, c, d]) as usize;
            found(self.remaining)?;
        }
    }
}

/// A response that keeps its call open until it has been sent. A `watcher` is sent nothing once
/// their token has expired.
pub(crate) fn held(response: Body, call: Arc<Call>, watcher: Option<Identity>) -> Body {
    Body::new(GuardedBody { response, watcher, _call: call })
}

struct GuardedBody {
    response: Body,
    watcher: Option<Identity>,
    _call: Arc<Call>,
}

impl http_body::Body for GuardedBody {
    type Data = Bytes;
    type Error = axum::Error;

    fn poll_frame(
        mut self: Pin<&mut Self>,
        context: &mut Context,
    ) -> Poll<Option<Result<Frame<Bytes>, axum::Error>>> {
        let frame = ready!(Pin::new(&mut self.response).poll_frame(context));
        let is_data = matches!(&frame, Some(Ok(frame)) if frame.is_data());
        if !(is_data && self.watcher.as_ref().is_some_and(Identity::has_expired)) {
            return Poll::Ready(frame);
        }
        self.response = Body::empty();
        let mut trailers = HeaderMap::new();
        let written = Status::from(Error::BadToken(Identity::EXPIRED)).add_header(&mut trailers);
        Poll::Ready(Some(written.map(|()| Frame::trailers(trailers)).map_err(axum::Error::new)))
    }

    fn is_end_stream(&self) -> bool {
        self.response.is_end_stream()
    }

    fn size_hint(&self) -> SizeHint {
        self.response.size_hint()
    }
}

#[cfg(test)]
mod tests {
    use axum::body::to_bytes;
    use futures_util::stream;

    use super::*;

    #[tokio::test]
    async fn a_request_that_stalls_is_cut_off() {
        let read = |body| to_bytes(checked(body, Duration::from_millis(1), |_| Ok(())), usize::MAX);
        assert_eq!(read(Body::from("whole")).await.unwrap(), "whole");
        let stalled = Body::from_stream(stream::pending::<Result<Bytes, Status>>());
        assert!(read(stalled).await.unwrap_err().to_string().contains("the request paused"));
    }

    #[test]
    fn lengths_are_found_wherever_the_stream_is_cut() {
        let lengths = [0, 3, 0, 300, 1];
        let message =
            |length: u32| [&[0], &length.to_be_bytes()[..], &vec![9; length as usize]].concat();
        let stream = lengths.map(message).concat();
        for size in 1..=stream.len() {
            let (mut framing, mut found) = (Framing::default(), Vec::new());
            for chunk in stream.chunks(size) {
                let note = |length| {
                    found.push(length as u32);
                    Ok(())
                };
                framing.read(chunk, note).unwrap();
            }
            assert_eq!(found, lengths);
        }
    }
}
