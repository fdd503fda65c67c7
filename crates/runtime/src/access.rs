//! Who may make which call. A call that is not listed here is refused to everyone.

mod timetables;
mod votes;

use std::sync::Arc;

use aula_log::trace;
use axum::extract::{Request, State};
use axum::http::header::AUTHORIZATION;
use axum::middleware::Next;
use axum::response::Response;
use tonic::Status;

use crate::Role::{self, Enrolment, Instructor, Registrar, Service, Student};
use crate::{Authenticator, Caller, Error, Result};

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

/// Stands before every gRPC call. It hands the service the [`Caller`], and joins their trace.
pub(crate) async fn guard(
    State(authenticator): State<Arc<dyn Authenticator>>,
    mut request: Request,
    next: Next,
) -> Response {
    if request.uri().path().starts_with(HEALTH) {
        return next.run(request).await;
    }
    let [authorization, traceparent] = [AUTHORIZATION.as_str(), trace::HEADER]
        .map(|name| request.headers().get(name)?.to_str().ok().map(str::to_owned));
    let path = request.uri().path().to_owned();
    match admit(&*authenticator, &path, authorization.as_deref()).await {
        Ok(caller) => {
            request.extensions_mut().insert(caller);
            trace::scope(traceparent, next.run(request)).await
        }
        Err(error) => Status::from(error).into_http(),
    }
}

async fn admit(
    authenticator: &dyn Authenticator,
    path: &str,
    authorization: Option<&str>,
) -> Result<Caller> {
    let bearer = authorization.and_then(|value| value.split_once(' '));
    let bearer = bearer.filter(|(scheme, _)| scheme.eq_ignore_ascii_case("bearer"));
    let (_, token) = bearer.ok_or(Error::Unauthenticated)?;
    let caller = authenticator.authenticate(token.trim()).await?;
    if allows(path, &caller) { Ok(caller) } else { Err(Error::Denied) }
}

#[cfg(test)]
mod tests {
    use prost::Message;
    use prost_types::FileDescriptorSet;

    use super::*;

    fn calls() -> Vec<String> {
        let mut calls = Vec::new();
        for file in FileDescriptorSet::decode(aula_proto::DESCRIPTORS).unwrap().file {
            for service in &file.service {
                let path = |method| format!("/{}.{}/{method}", file.package(), service.name());
                calls.extend(service.method.iter().map(|method| path(method.name())));
            }
        }
        calls
    }

    fn open_to(roles: &[Role]) -> Vec<String> {
        let caller = Caller { id: String::new(), roles: roles.to_vec() };
        let open = calls().into_iter().filter(|path| allows(path, &caller));
        open.map(|path| path.rsplit('/').next().unwrap().to_owned()).collect()
    }

    #[test]
    fn every_call_is_listed_and_no_other() {
        assert_eq!(open_to(&[Registrar]).len(), calls().len());
        assert_eq!(open_to(&[]), [""; 0]);
        assert_eq!(roles("/aula.v1.IntakeService/Unheard"), None);
    }
}
