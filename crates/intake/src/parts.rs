//! Requests that come as a stream of parts.

use aula_runtime::{Error, Result, failure_of};
use tonic::{Status, Streaming};

/// Why a part cannot be read. A limit keeps its own reason, which tells the caller to try again.
pub(crate) fn unreadable_part(status: Status) -> Error {
    if failure_of(&status).reason.is_empty() {
        Error::invalid("request", status.message())
    } else {
        Error::Upstream(status)
    }
}

/// The next part of a stream that has not yet said that it is complete.
pub(crate) async fn next_part<T>(parts: &mut Streaming<T>) -> Result<T> {
    let cut_short = || Error::invalid("complete", "no part has it; set it on the last");
    parts.message().await.map_err(unreadable_part)?.ok_or_else(cut_short)
}

/// Refuses a stream that goes on after it has said that it is complete.
pub(crate) async fn no_more_parts<T>(parts: &mut Streaming<T>) -> Result<()> {
    match parts.message().await {
        Ok(None) => Ok(()),
        _ => Err(Error::invalid("complete", "a part follows it; set it only on the last")),
    }
}

#[cfg(test)]
mod tests {
    use tonic::Code;

    use super::*;

    #[test]
    fn a_limit_is_not_taken_for_a_malformed_part() {
        let answer = |status| {
            let answer = Status::from(unreadable_part(status));
            (answer.code(), failure_of(&answer).reason)
        };
        let busy = Error::Exhausted { reason: "OVERLOADED", message: "try again".into() };
        assert_eq!(answer(busy.into()), (Code::ResourceExhausted, "OVERLOADED".into()));
        let garbled = Status::internal("failed to decode");
        assert_eq!(answer(garbled), (Code::InvalidArgument, "INVALID_FIELDS".into()));
    }
}
