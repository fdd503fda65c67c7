//! Why a call fails, and the one place where that becomes a gRPC code.

use std::collections::HashMap;

use aula_proto::Violations;
use aula_proto::v1::{Failure, Violation};
use tonic::{Code, Status};
use tonic_types::{ErrorDetails, StatusExt};

pub type Result<T, E = Error> = std::result::Result<T, E>;

/// The `domain` of every error's `ErrorInfo`.
const DOMAIN: &str = "aula";

/// A status travels in headers, of which gRPC's clients take 8 KiB. Its message is percent-encoded,
/// which can triple it, and is repeated with the violations in base64.
const MESSAGE_BYTES: usize = 800;
const VIOLATIONS_BYTES: usize = 2400;

#[derive(Debug, Clone, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    #[error("{0}")]
    Invalid(#[from] Violations),
    #[error("the call needs a valid token, sent as `authorization: Bearer TOKEN`")]
    Unauthenticated,
    #[error("the token is refused: {0}")]
    BadToken(&'static str),
    #[error("the token cannot be checked, because its issuer's keys cannot be fetched; call again")]
    IssuerUnavailable,
    #[error("the caller's role does not allow this")]
    Denied,
    #[error("`{0}` is not on the term's roll; ask the registrar")]
    NotOnRoll(String),
    #[error("there is no `{0}`")]
    NotFound(String),
    #[error("`{0}` already exists")]
    AlreadyExists(String),
    #[error("`{0}` has changed since it was read; read it again")]
    EtagMismatch(String),
    #[error("the newest version is {newest}, and not {base}; review it, and publish from there")]
    StaleVersion { base: u64, newest: u64 },
    #[error("the voting window of `{0}` is not open")]
    WindowNotOpen(String),
    #[error("position {asked} is past the end, which is {end}")]
    PastTheEnd { asked: u64, end: u64 },
    /// The settings and the term rule a timetable out.
    #[error("{0}")]
    NoMatching(String),
    #[error("the solve was cancelled before it started")]
    Cancelled,
    #[error("too many {0} are waiting; try again shortly")]
    Overloaded(&'static str),
    /// A state that rules the call out. The reason is stable, for programs to act on.
    #[error("{message}")]
    Precondition { reason: &'static str, message: String },
    /// A limit that was reached, which the message names.
    #[error("{message}")]
    Exhausted { reason: &'static str, message: String },
    #[error("the tally has not yet caught up with the log; call again")]
    Behind,
    #[error("the server is stopping; call again")]
    Stopping,
    #[error("{0}")]
    Internal(String),
    #[cfg(feature = "log")]
    #[error(transparent)]
    Log(#[from] aula_log::Error),
    /// A failure that is a status already, such as what another service answered.
    #[error("{}", .0.message())]
    Upstream(#[from] Status),
}

impl From<Violation> for Error {
    fn from(violation: Violation) -> Self {
        Self::Invalid(violation.into())
    }
}

impl Error {
    pub fn invalid(field: &str, cause: impl std::fmt::Display) -> Self {
        Violation::new(field, cause).into()
    }

    /// Whether the same call may succeed later.
    pub fn is_transient(&self) -> bool {
        Failure::from(self.clone()).code == Code::Unavailable as i32
    }

    /// Whether it is a fault for an operator to look into.
    pub fn is_internal(&self) -> bool {
        matches!(Failure::from(self.clone()).code.into(), Code::Internal | Code::DataLoss)
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        let (code, reason) = match &error {
            Error::Invalid(_) => (Code::InvalidArgument, "INVALID_FIELDS"),
            Error::Unauthenticated | Error::BadToken(_) => (Code::Unauthenticated, "TOKEN_INVALID"),
            Error::Denied => (Code::PermissionDenied, "ROLE_DENIED"),
            Error::NotOnRoll(_) => (Code::PermissionDenied, "NOT_ON_ROLL"),
            Error::NotFound(_) => (Code::NotFound, "NOT_FOUND"),
            Error::AlreadyExists(_) => (Code::AlreadyExists, "ALREADY_EXISTS"),
            Error::EtagMismatch(_) => (Code::Aborted, "ETAG_MISMATCH"),
            Error::StaleVersion { .. } => (Code::Aborted, "STALE_VERSION"),
            Error::WindowNotOpen(_) => (Code::FailedPrecondition, "WINDOW_NOT_OPEN"),
            Error::NoMatching(_) => (Code::FailedPrecondition, "NO_STABLE_MATCHING"),
            Error::PastTheEnd { .. } => (Code::OutOfRange, "PAST_THE_END"),
            Error::Cancelled => (Code::Cancelled, "CANCELLED"),
            Error::Overloaded(_) => (Code::ResourceExhausted, "OVERLOADED"),
            Error::Precondition { reason, .. } => (Code::FailedPrecondition, *reason),
            Error::Exhausted { reason, .. } => (Code::ResourceExhausted, *reason),
            Error::Behind => (Code::Unavailable, "TALLY_BEHIND"),
            Error::IssuerUnavailable => (Code::Unavailable, "ISSUER_UNAVAILABLE"),
            Error::Stopping => (Code::Unavailable, "STOPPING"),
            Error::Internal(_) => (Code::Internal, "INTERNAL"),
            #[cfg(feature = "log")]
            Error::Log(error) => store_code(error),
            Error::Upstream(status) => return upstream(status),
        };
        let message = error.to_string();
        let violations = if let Error::Invalid(faults) = error { faults.0 } else { Vec::new() };
        Self { code: code.into(), reason: reason.to_owned(), message, violations }
    }
}

#[cfg(feature = "log")]
fn store_code(error: &aula_log::Error) -> (Code, &'static str) {
    use aula_log::Error as Log;
    match error {
        Log::Gone => (Code::NotFound, "NOT_FOUND"),
        Log::Conflict => (Code::Aborted, "WRITE_CONFLICT"),
        Log::QueueFull => (Code::ResourceExhausted, "QUEUE_FULL"),
        Log::Unavailable(_) | Log::Unsuitable(_) => (Code::Unavailable, "BROKER_UNAVAILABLE"),
        Log::Unreadable { .. } => (Code::DataLoss, "RECORD_UNREADABLE"),
        _ => (Code::Internal, "INTERNAL"),
    }
}

/// Passes on what another service says about the request. Any other failure is not the caller's.
fn upstream(status: &Status) -> Failure {
    let failure = failure_of(status);
    let is_about_us = matches!(status.code(), Code::Unauthenticated | Code::PermissionDenied);
    if !failure.reason.is_empty() && !is_about_us {
        return failure;
    }
    Failure {
        code: Code::Unavailable.into(),
        reason: "AGGREGATOR_UNAVAILABLE".to_owned(),
        message: format!("the aggregator did not answer: {}", failure.message),
        violations: Vec::new(),
    }
}

impl From<Error> for Status {
    fn from(error: Error) -> Self {
        let is_internal = error.is_internal();
        let Failure { code, reason, message, violations } = error.into();
        if is_internal {
            tracing::error!(reason, "{message}");
        }
        let mut details = ErrorDetails::with_error_info(reason, DOMAIN, HashMap::new());
        let mut bytes = 0;
        for Violation { field, description } in &violations {
            let description = clip(description);
            bytes += field.len() + description.len();
            if bytes > VIOLATIONS_BYTES {
                break;
            }
            details.add_bad_request_violation(field, description);
        }
        Self::with_error_details(code.into(), clip(&message), details)
    }
}

/// What a failed call says. The reason is blank unless one of Aula's services gave it.
pub fn failure_of(status: &Status) -> Failure {
    let details = status.get_error_details();
    let violations = details.bad_request().into_iter().flat_map(|bad| &bad.field_violations);
    Failure {
        code: status.code().into(),
        reason: details.error_info().map(|info| info.reason.clone()).unwrap_or_default(),
        message: status.message().to_owned(),
        violations: violations.map(|bad| Violation::new(&bad.field, &bad.description)).collect(),
    }
}

fn clip(text: &str) -> &str {
    &text[..text.floor_char_boundary(MESSAGE_BYTES)]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_number_of_violations_fits_a_clients_headers() {
        for length in [1, 100, 100_000] {
            let violation = Violation::new("choices[0].course", "é".repeat(length));
            let status = Status::from(Error::Invalid(Violations(vec![violation; 10_000])));
            let failure = failure_of(&status);
            assert_eq!(failure.reason, "INVALID_FIELDS");
            assert_eq!(failure.violations[0].field, "choices[0].course");

            let response = status.into_http::<()>();
            let bytes: usize = response.headers().values().map(|value| value.len()).sum();
            assert!(bytes < 7800, "{bytes}");
        }
    }

    #[test]
    fn a_caller_is_not_blamed_for_a_services_token() {
        let passed_on = |error: Error| Status::from(Error::from(Status::from(error))).code();
        assert_eq!(passed_on(Error::Unauthenticated), Code::Unavailable);
        assert_eq!(passed_on(Error::NotFound("terms/t".into())), Code::NotFound);
    }
}
