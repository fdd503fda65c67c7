//! Why a page cannot be shown, and the one place where a service's refusal is put into words.

use std::fmt::Display;

use aula_runtime::failure_of;
use axum::Extension;
use axum::http::StatusCode;
use axum::response::{IntoResponse, Response};
use itertools::Itertools;
use tonic::{Code, Status};

pub(crate) type Result<T, E = Problem> = std::result::Result<T, E>;

#[derive(Debug, Clone)]
pub(crate) struct Problem {
    pub status: StatusCode,
    pub title: &'static str,
    /// With ids between backticks, and a line for each fault.
    pub detail: String,
}

impl Problem {
    fn new(status: StatusCode, title: &'static str, detail: impl Display) -> Self {
        Self { status, title, detail: detail.to_string() }
    }

    /// Whether the same request may do better later, or after signing in.
    pub(crate) fn is_passing(&self) -> bool {
        self.status.is_server_error()
            || matches!(self.status, StatusCode::UNAUTHORIZED | StatusCode::TOO_MANY_REQUESTS)
    }

    pub(crate) fn signed_out() -> Self {
        let detail = "Sign in again to go on. Nothing that you entered is lost.";
        Self::new(StatusCode::UNAUTHORIZED, "Your sign-in has ended", detail)
    }

    pub(crate) fn denied(detail: impl Display) -> Self {
        Self::new(StatusCode::FORBIDDEN, "You cannot do this", detail)
    }

    pub(crate) fn wrong_role() -> Self {
        Self::denied("Your account does not have the role for it. The registrar can change that.")
    }

    pub(crate) fn invalid(detail: impl Display) -> Self {
        Self::new(StatusCode::UNPROCESSABLE_ENTITY, "That did not work", detail)
    }

    pub(crate) fn missing(detail: impl Display) -> Self {
        Self::new(StatusCode::NOT_FOUND, "Not found", detail)
    }

    pub(crate) fn no_such_page() -> Self {
        Self::missing("There is no page at this address.")
    }

    /// The cause goes to the log, since it may name hosts.
    pub(crate) fn unavailable(cause: impl Display) -> Self {
        tracing::warn!(%cause, "a page could not be made");
        let detail = "Try again in a moment. Nothing that you entered is lost.";
        Self::new(StatusCode::SERVICE_UNAVAILABLE, "Aula is not answering", detail)
    }

    pub(crate) fn internal(cause: impl Display) -> Self {
        tracing::error!(%cause, "a page failed");
        let detail = "The fault is Aula's, and is in its log. If it lasts, tell the registrar.";
        Self::new(StatusCode::INTERNAL_SERVER_ERROR, "Something went wrong", detail)
    }
}

impl From<Status> for Problem {
    fn from(status: Status) -> Self {
        let failure = failure_of(&status);
        match status.code() {
            Code::Unauthenticated => Self::signed_out(),
            _ if failure.reason.is_empty() => Self::unavailable(status),
            _ if failure.reason == "ROLE_DENIED" => Self::wrong_role(),
            Code::PermissionDenied => Self::denied(failure.message),
            Code::NotFound => Self::missing(failure.message),
            Code::InvalidArgument if !failure.violations.is_empty() => {
                // The fields' paths are the API's, which the visitor has never seen.
                Self::invalid(failure.violations.iter().map(|fault| &fault.description).join("\n"))
            }
            Code::InvalidArgument | Code::FailedPrecondition | Code::OutOfRange => {
                Self::invalid(failure.message)
            }
            Code::Aborted | Code::AlreadyExists => {
                Self::new(StatusCode::CONFLICT, "Someone else was first", failure.message)
            }
            Code::ResourceExhausted => {
                let detail = format!("{}\nNothing that you entered is lost.", failure.message);
                Self::new(StatusCode::TOO_MANY_REQUESTS, "That is too much at once", detail)
            }
            Code::Internal | Code::DataLoss => Self::internal(failure.message),
            _ => Self::unavailable(failure.message),
        }
    }
}

/// The guard draws the page, since it has the visitor and the form.
impl IntoResponse for Problem {
    fn into_response(self) -> Response {
        (self.status, Extension(self)).into_response()
    }
}

/// The answer to a call whose resource need not exist.
pub(crate) fn optional<T>(reply: Result<tonic::Response<T>, Status>) -> Result<Option<T>> {
    match reply {
        Err(status) if status.code() == Code::NotFound => Ok(None),
        reply => Ok(Some(reply?.into_inner())),
    }
}

/// Runs work that would hold up other visitors' pages.
pub(crate) async fn blocking<T: Send + 'static>(
    work: impl FnOnce() -> T + Send + 'static,
) -> Result<T> {
    aula_runtime::blocking(work).await.map_err(Problem::internal)
}

#[cfg(test)]
mod tests {
    use aula_runtime::Error;

    use super::*;

    #[test]
    fn a_limit_is_named_and_is_not_taken_for_an_outage() {
        let refusal =
            Error::Exhausted { reason: "RATE_LIMITED", message: "the limit is 50".into() };
        let problem = Problem::from(Status::from(refusal));
        assert_eq!(problem.status, StatusCode::TOO_MANY_REQUESTS);
        assert!(problem.is_passing() && problem.detail.contains("the limit is 50"));
    }
}
