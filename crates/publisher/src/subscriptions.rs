//! Calendars that follow the newest version, each at a path that holds a secret.
//!
//! A calendar app sends no token, so the path is the only credential. It says nothing of its subject.

use aula_export::Format;
use aula_ids::random_id;
use aula_log::{Guard, Key, Stored, StoredTimetable, TermLog, keys};
use aula_proto::names::{self, LATEST};
use aula_proto::records::SubscriptionChanged;
use aula_proto::v1::subject::Id;
use aula_proto::v1::{
    CreateSubscriptionRequest, DeleteSubscriptionRequest, Stamp, Subject, Subscription,
};
use aula_runtime::{Caller, Error, Result, Role, find_term};
use axum::Router;
use axum::extract::{Path, State};
use axum::http::StatusCode;
use axum::http::header::{CACHE_CONTROL, CONTENT_TYPE, X_CONTENT_TYPE_OPTIONS};
use axum::response::{IntoResponse, Response};
use axum::routing::get;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};

use crate::Publisher;
use crate::files::{known, subject};

/// What a term's id may not hold in a path.
const RESERVED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'_');

impl Publisher {
    pub(crate) async fn subscribe(
        &self,
        caller: Caller,
        request: CreateSubscriptionRequest,
    ) -> Result<Subscription> {
        let (term, id) = self.owned(&caller, &request.parent, request.subject).await?;
        loop {
            let last = term.last(&key(&id)).await?;
            let (after, record) = last.map(|last| (last.position, last.record)).unwrap_or_default();
            if !record.secret.is_empty() {
                let term = utf8_percent_encode(term.id(), RESERVED);
                let path = format!("/calendars/{term}/{}.ics", record.secret);
                return Ok(Subscription { subject: record.subject, path, created: record.stamp });
            }
            let newest = StoredTimetable::version(term.clone(), "parent", LATEST).await?;
            known(&*self.cached(&newest).await?, id.clone())?;

            let (subject, stamp) =
                (Some(Subject { id: Some(id.clone()) }), Some(Stamp::now(&caller.id)));
            let record = SubscriptionChanged { subject, secret: random_id(), stamp };
            // It leads nowhere until the next write stands.
            term.append(&keys::feed(&record.secret), &record, Guard::None).await?;
            match term.append(&key(&id), &record, Guard::After(after)).await {
                Ok(_) | Err(aula_log::Error::Conflict) => {}
                Err(error) => return Err(error.into()),
            }
        }
    }

    pub(crate) async fn revoke(
        &self,
        caller: Caller,
        request: DeleteSubscriptionRequest,
    ) -> Result<()> {
        let (term, id) = self.owned(&caller, &request.parent, request.subject).await?;
        let live = term.last(&key(&id)).await?.filter(|last| !last.record.secret.is_empty());
        let Some(Stored { position, record, .. }) = live else {
            let (kind, id) = parts(&id);
            return Err(Error::NotFound(format!("subscription of the {kind} {id}")));
        };
        let stamp = Some(Stamp::now(&caller.id));
        let revoked = SubscriptionChanged { secret: String::new(), stamp, ..record };
        // Guarded, or a write that lands late could revoke the subject's next subscription.
        match term.append(&key(&id), &revoked, Guard::After(position)).await {
            // Only a revocation follows a live subscription, so another has done the work.
            Ok(_) | Err(aula_log::Error::Conflict) => Ok(()),
            Err(error) => Err(error.into()),
        }
    }

    /// The term and the subject, if the caller may act for that subject.
    async fn owned(
        &self,
        caller: &Caller,
        parent: &str,
        subject: Option<Subject>,
    ) -> Result<(TermLog, Id)> {
        let [term] = names::TERM.parse("parent", parent)?;
        let missing = || Error::invalid("subject", "give a student, instructor, room or course");
        let id = subject.and_then(|subject| subject.id).ok_or_else(missing)?;
        names::check_id("subject", parts(&id).1)?;
        may_act_for(caller, &id)?;
        Ok((find_term(&self.log, &term).await?, id))
    }

    /// Unset unless the file's name is a secret that stands.
    async fn calendar(&self, term: &str, file: &str) -> Result<Option<Vec<u8>>> {
        let (Some(term), Some(secret)) = (self.log.term(term).await?, file.strip_suffix(".ics"))
        else {
            return Ok(None);
        };
        let created = term.last(&keys::feed(secret)).await?;
        let Some(id) = created.and_then(|created| created.record.subject?.id) else {
            return Ok(None);
        };
        if term.last(&key(&id)).await?.is_none_or(|last| last.record.secret != secret) {
            return Ok(None);
        }
        let newest = StoredTimetable::version(term, "", LATEST).await?;
        // A subject that has left the term gets an empty calendar, which clears its events.
        let subject =
            known(&*self.cached(&newest).await?, id.clone()).unwrap_or_else(|_| subject(id));
        Ok(Some(self.render(&newest, Some(subject), Format::Ics).await?.data))
    }
}

fn may_act_for(caller: &Caller, subject: &Id) -> Result<()> {
    let acts_for_all = |role: &Role| matches!(role, Role::Registrar | Role::Enrolment);
    match subject {
        _ if caller.roles.iter().any(acts_for_all) => Ok(()),
        Id::Student(id) => caller.must_be(Role::Student, id),
        Id::Instructor(id) => caller.must_be(Role::Instructor, id),
        Id::Room(_) | Id::Course(_) => Err(Error::Denied),
    }
}

fn parts(id: &Id) -> (&'static str, &str) {
    match id {
        Id::Student(id) => ("student", id),
        Id::Instructor(id) => ("instructor", id),
        Id::Room(id) => ("room", id),
        Id::Course(id) => ("course", id),
    }
}

fn key(id: &Id) -> Key<SubscriptionChanged> {
    let (kind, id) = parts(id);
    keys::subscription(kind, id)
}

pub(crate) fn routes(publisher: Publisher) -> Router {
    Router::new().route("/calendars/{term}/{file}", get(feed)).with_state(publisher)
}

async fn feed(
    State(publisher): State<Publisher>,
    Path((term, file)): Path<(String, String)>,
) -> Response {
    match publisher.calendar(&term, &file).await {
        Ok(Some(calendar)) => {
            let headers = [
                (CONTENT_TYPE, "text/calendar; charset=utf-8"),
                // No cache on the way may serve it after it is revoked.
                (CACHE_CONTROL, "private, no-cache"),
                (X_CONTENT_TYPE_OPTIONS, "nosniff"),
            ];
            (headers, calendar).into_response()
        }
        Ok(None) | Err(Error::Log(aula_log::Error::Gone)) => {
            (StatusCode::NOT_FOUND, "There is no such calendar.\n").into_response()
        }
        Err(error) => {
            tracing::warn!(%error, "cannot serve a calendar");
            (StatusCode::SERVICE_UNAVAILABLE, "Try again shortly.\n").into_response()
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn students_and_instructors_act_only_for_themselves() {
        let kinds = [Id::Student, Id::Instructor, Id::Room, Id::Course];
        let may = |role, id: &str| {
            let caller = Caller { id: "007".into(), roles: vec![role] };
            kinds.map(|kind| may_act_for(&caller, &kind(id.into())).is_ok())
        };
        assert_eq!(may(Role::Student, "007"), [true, false, false, false]);
        assert_eq!(may(Role::Instructor, "007"), [false, true, false, false]);
        assert_eq!([may(Role::Student, "7"), may(Role::Instructor, "7")], [[false; 4]; 2]);
        assert_eq!([may(Role::Enrolment, "7"), may(Role::Registrar, "7")], [[true; 4]; 2]);
    }
}
