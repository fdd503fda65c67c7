//! From a service's results to gRPC's.

use std::pin::{Pin, pin};

use futures_util::{Stream, StreamExt, TryStreamExt, stream};
use tonic::{Response, Status};

use crate::{Error, Result, Shutdown};

/// The messages of a streamed response.
pub type Replies<T> = Pin<Box<dyn Stream<Item = Result<T, Status>> + Send>>;

pub type Reply<T> = Result<Response<T>, Status>;

pub fn reply<T>(result: Result<T>) -> Reply<T> {
    Ok(Response::new(result?))
}

/// Sends the parts of something large, each made only when the caller is ready for it.
pub fn replies<T: 'static>(parts: impl Iterator<Item = T> + Send + 'static) -> Replies<T> {
    Box::pin(stream::iter(parts.map(Ok)))
}

/// Sends a stream that may never end. When the server stops, its caller is told to call again.
pub fn until<T: Send + 'static>(
    shutdown: &Shutdown,
    messages: impl Stream<Item = Result<T>> + Send + 'static,
) -> Replies<T> {
    let shutdown = shutdown.clone();
    let messages = async_stream::try_stream! {
        let mut messages = pin!(messages);
        while let Some(message) =
            shutdown.run_until_cancelled(messages.next()).await.ok_or(Error::Stopping)?
        {
            yield message?;
        }
    };
    Box::pin(messages.map_err(|error: Error| error.into()))
}

/// Runs work that would hold up other calls on a thread of its own.
pub async fn blocking<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> Result<T> {
    tokio::task::spawn_blocking(work).await.map_err(|error| Error::Internal(error.to_string()))
}
