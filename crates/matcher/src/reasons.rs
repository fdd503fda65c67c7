//! Explanations and diagnoses.

use std::fmt::Display;

use aula_explain::{diagnose, explain, explain_time};
use aula_model::{TalliedTerm, Timetable};
use aula_proto::records::Contents;
use aula_proto::v1::{ExplainSectionRequest, Reasons};
use aula_proto::{Violations, names};
use aula_runtime::{Error, Kept, Result, blocking};
use serde::Serialize;

use crate::search::{live_inputs, unreadable};
use crate::service::Matcher;

/// A timetable, with the term that it was made for.
pub(crate) type Solved = (TalliedTerm, Timetable);

impl Matcher {
    pub(crate) async fn explain(&self, request: ExplainSectionRequest) -> Result<Reasons> {
        let ExplainSectionRequest { name, section, time } = request;
        let solved = self.recent.load(&Kept::find(&self.log, "name", &name).await?, read).await?;
        blocking(move || {
            let (tallied, timetable) = &*solved;
            let explained = match time.as_str() {
                "" => explain(tallied, timetable, &section),
                time => explain_time(tallied, timetable, &section, time),
            };
            reasons(&explained.map_err(|unknown| Error::invalid(&unknown.what, &unknown))?)
        })
        .await?
    }

    pub(crate) async fn diagnose(&self, name: &str) -> Result<Reasons> {
        let [term] = names::TERM.parse("name", name)?;
        let inputs = live_inputs(&mut self.aggregator.clone(), &term).await?;
        blocking(move || reasons(&diagnose(&inputs.inputs().map_err(unreadable)?.into_tallied())))
            .await?
    }
}

fn read(Contents { timetable, inputs }: Contents) -> Result<Solved, Violations> {
    timetable.unwrap_or_default().with_inputs(&inputs.unwrap_or_default())
}

pub(crate) fn reasons(data: &(impl Serialize + Display)) -> Result<Reasons> {
    Ok(Reasons { text: data.to_string(), json: serde_json::to_string(data).map_err(unreadable)? })
}
