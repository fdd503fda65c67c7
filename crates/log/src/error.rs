//! What can go wrong with the store.

use std::fmt::Display;

pub type Result<T, E = Error> = std::result::Result<T, E>;

#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A write that ends so may have happened or not.
    #[error("the broker is unavailable: {0}")]
    Unavailable(String),
    /// Trying again will not help.
    #[error("the broker cannot be used: {0}")]
    Unsuitable(String),
    /// The write's guard did not hold, and nothing was written.
    #[error("another write came first")]
    Conflict,
    #[error("the term has been deleted")]
    Gone,
    #[error("{} solves are already waiting, which is the limit", crate::queue::MAX_QUEUED_SOLVES)]
    QueueFull,
    #[error("record {position} of the stream {stream} cannot be read: {cause}")]
    Unreadable { stream: String, position: u64, cause: String },
}

impl Error {
    pub(crate) fn unavailable(cause: impl Display) -> Self {
        Self::Unavailable(cause.to_string())
    }
}
