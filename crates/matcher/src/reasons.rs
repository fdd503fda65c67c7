//! Explanations and diagnoses.

use std::fmt::Display;
use std::sync::Arc;

use aula_explain::{Reader, diagnose, explain_student, itemised};
use aula_log::StoredTimetable;
use aula_model::{TalliedTerm, Term, Timetable};
use aula_proto::records::Contents;
use aula_proto::v1::{ExplainSectionRequest, ExplainStudentRequest, Reasons};
use aula_proto::{Violations, names};
use aula_runtime::{Caller, Error, Result, Role, blocking};
use serde::Serialize;

use crate::search::{live_inputs, unreadable};
use crate::service::Matcher;

/// A timetable, with the term that it was made for.
pub(crate) type Solved = (TalliedTerm, Timetable);

impl Matcher {
    pub(crate) async fn explain(
        &self,
        caller: Caller,
        request: ExplainSectionRequest,
    ) -> Result<Reasons> {
        let ExplainSectionRequest { name, section, time } = request;
        // An instructor sees no draft, and prices no move.
        let is_registrar = caller.roles.contains(&Role::Registrar);
        if !is_registrar && (names::DRAFT.parse("name", &name).is_ok() || !time.is_empty()) {
            return Err(Error::Denied);
        }
        let solved = self.solved(&StoredTimetable::find(&self.log, "name", &name).await?).await?;
        if !is_registrar && !teaches(&solved.0.term, &caller.id, &section) {
            return Err(Error::Denied);
        }
        blocking(move || {
            let (tallied, timetable) = &*solved;
            let reader = if is_registrar { Reader::Registrar } else { Reader::Anyone };
            let time = Some(time.as_str()).filter(|time| !time.is_empty());
            let explained = itemised::explain(tallied, timetable, &section, time, reader);
            reasons(&explained.map_err(|unknown| Error::invalid(&unknown.what, &unknown))?)
        })
        .await?
    }

    pub(crate) async fn explain_week(
        &self,
        caller: Caller,
        ExplainStudentRequest { name, student }: ExplainStudentRequest,
    ) -> Result<Reasons> {
        caller.must_be(Role::Student, &student)?;
        if !caller.roles.contains(&Role::Registrar) && names::DRAFT.parse("name", &name).is_ok() {
            return Err(Error::Denied);
        }
        let solved = self.solved(&StoredTimetable::find(&self.log, "name", &name).await?).await?;
        blocking(move || {
            let explained = explain_student(&solved.0, &solved.1, &student);
            reasons(&explained.map_err(|unknown| Error::invalid("student", unknown))?)
        })
        .await?
    }

    async fn solved(&self, stored: &StoredTimetable) -> Result<Arc<Solved>> {
        let load = || async {
            let contents = stored.contents().await?;
            let read = blocking(move || read(contents)).await?;
            read.map_err(|faults| {
                unreadable(format!("`{}` cannot be read: {faults}", stored.name()))
            })
        };
        self.recent.get(&stored.contents_id, load).await
    }

    pub(crate) async fn diagnose(&self, name: &str) -> Result<Reasons> {
        let [term] = names::TERM.parse("name", name)?;
        let inputs = live_inputs(&mut self.aggregator.clone(), &term).await?;
        blocking(move || reasons(&diagnose(&inputs.inputs().map_err(unreadable)?.into_tallied())))
            .await?
    }
}

fn teaches(term: &Term, instructor: &str, section: &str) -> bool {
    let both = term.instructor_names.id(instructor).zip(term.section_names.id(section));
    both.is_some_and(|(instructor, section)| term.teaching[instructor].contains(&section))
}

fn read(Contents { timetable, inputs }: Contents) -> Result<Solved, Violations> {
    timetable.unwrap_or_default().with_inputs(&inputs.unwrap_or_default())
}

pub(crate) fn reasons(data: &(impl Serialize + Display)) -> Result<Reasons> {
    Ok(Reasons { text: data.to_string(), json: serde_json::to_string(data).map_err(unreadable)? })
}
