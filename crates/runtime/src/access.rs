//! Who may make which call. A call that is not listed here is refused to everyone.

mod timetables;
mod votes;

use std::sync::Arc;
use std::time::Instant;

use axum::extract::{Request, State};
use axum::http::StatusCode;
use axum::http::header::{AUTHORIZATION, RETRY_AFTER};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};
use tonic::Status;

use crate::Role::{self, Enrolment, Instructor, Registrar, Service, Student};
use crate::limits::{self, Call, Limits};
use crate::{Authenticator, Caller, Error, Identity, Result};

const HEALTH: &str = "/grpc.health.v1.Health/";

const ANY_ROLE: &[Role] = &[Student, Instructor, Enrolment, Service];

/// The roles that may make a call, beside registrars. Where a student or an instructor may act
/// only for themselves, the service checks that with [`Caller::must_be`].
fn roles(path: &str) -> Option<&'static [Role]> {
    let (service, method) = path.strip_prefix('/')?.split_once('/')?;
    match service {
        "grpc.reflection.v1.ServerReflection" | "grpc.reflection.v1alpha.ServerReflection" => {
            Some(ANY_ROLE)
        }
        _ => votes::roles(service, method).or_else(|| timetables::roles(service, method)),
    }
}

fn allows(path: &str, caller: &Caller) -> bool {
    let held = &caller.roles;
    roles(path).is_some_and(|roles| held.iter().any(|r| *r == Registrar || roles.contains(r)))
}

/// The authentication and the limits that every request must pass.
pub(crate) struct Admission {
    pub authenticator: Authenticator,
    pub limits: Limits,
}

/// Middleware for every gRPC call. It hands the service the [`Caller`].
pub(crate) async fn guard(
    State(admission): State<Arc<Admission>>,
    request: Request,
    next: Next,
) -> Response {
    let (mut head, body) = request.into_parts();
    let authorization = head.headers.get(AUTHORIZATION).and_then(|value| value.to_str().ok());
    let path = head.uri.path();
    let (call, identity) = match admission.admit(path, authorization).await {
        Ok(admitted) => admitted,
        Err(error) => {
            // An unknown path is text from the caller, and is not logged.
            tracing::debug!(call = roles(path).map(|_| path), %error, "a call was refused");
            return Status::from(error).into_http();
        }
    };
    let watcher = identity.as_ref().filter(|_| limits::is_watch(method(path))).cloned();
    if let Some(Identity { caller, .. }) = identity {
        head.extensions.insert(caller);
    }
    let request = Request::from_parts(head, limits::metered(body, Arc::clone(&call)));
    let response = next.run(request).await;
    response.map(|body| limits::held(body, call, watcher))
}

/// Middleware for the pages, which need no token.
pub(crate) async fn guard_pages(
    State(admission): State<Arc<Admission>>,
    request: Request,
    next: Next,
) -> Response {
    match admission.limits.pages.admit("", "", Instant::now()) {
        Ok(call) => {
            let request = request.map(|body| limits::timed(body, &call));
            next.run(request).await.map(|body| limits::held(body, call, None))
        }
        Err(_) => {
            let words = "The server is busy. Try again shortly.\n";
            (StatusCode::TOO_MANY_REQUESTS, [(RETRY_AFTER, "1")], words).into_response()
        }
    }
}

impl Admission {
    async fn admit(
        &self,
        path: &str,
        authorization: Option<&str>,
    ) -> Result<(Arc<Call>, Option<Identity>)> {
        if path.starts_with(HEALTH) {
            return Ok((self.limits.health.admit("", method(path), Instant::now())?, None));
        }
        let bearer = authorization.and_then(|value| value.split_once(' '));
        let bearer = bearer.filter(|(scheme, _)| scheme.eq_ignore_ascii_case("bearer"));
        let (_, token) = bearer.ok_or(Error::Unauthenticated)?;
        let identity = self.authenticator.identify(token.trim()).await?;
        let caller = &identity.caller;
        let call = self.limits.pool(caller).admit(&caller.id, method(path), Instant::now())?;
        if allows(path, caller) { Ok((call, Some(identity))) } else { Err(Error::Denied) }
    }
}

fn method(path: &str) -> &str {
    path.rsplit_once('/').map_or(path, |(_, method)| method)
}
