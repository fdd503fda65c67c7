//! `aula explain`, `aula diff` and `aula export` with `--server`, and `aula diagnose`.

use std::path::Path;

use aula_explain::itemised::Explanation;
use aula_explain::{Diagnosis, Diff, StudentWeek};
use aula_export::{Format, Subject};
use aula_proto::names;
use aula_proto::v1::subject::Id;
use aula_proto::v1::{
    self, CompareTimetablesRequest, DiagnoseTermRequest, ExplainSectionRequest,
    ExplainStudentRequest, ExportFileRequest, FileFormat, Reasons,
};
use aula_runtime::client::gather;
use serde::de::DeserializeOwned;

use crate::args::Source;
use crate::exit::{Failure, Outcome, Status};
use crate::remote::client::{Target, block_on};
use crate::remote::short_names::timetable_name;
use crate::show;

/// A term on a server, whose timetables are named where a command offline takes folders.
pub(crate) struct Served(Target);

impl Served {
    pub(crate) fn new(term: &Path, server: &str) -> Self {
        Self(Target::from(&Source { term: term.into(), server: Some(server.into()) }))
    }

    fn name(&self, timetable: &Path) -> String {
        timetable_name(&self.0.id, &timetable.to_string_lossy())
    }

    pub(crate) fn explain(
        &self,
        timetable: &Path,
        section: &str,
        time: Option<&str>,
    ) -> Result<Explanation, Failure> {
        let (section, time) = (section.into(), time.unwrap_or_default().into());
        let request = ExplainSectionRequest { name: self.name(timetable), section, time };
        block_on(async {
            data(self.0.server.connect()?.matcher().explain_section(request).await?.get_ref())
        })
    }

    pub(crate) fn explain_student(
        &self,
        timetable: &Path,
        student: &str,
    ) -> Result<StudentWeek, Failure> {
        let request = ExplainStudentRequest { name: self.name(timetable), student: student.into() };
        block_on(async {
            data(self.0.server.connect()?.matcher().explain_student(request).await?.get_ref())
        })
    }

    pub(crate) fn diff(&self, before: &Path, after: &Path) -> Result<Diff, Failure> {
        let request =
            CompareTimetablesRequest { before: self.name(before), after: self.name(after) };
        block_on(async {
            let mut publisher = self.0.server.connect()?.publisher();
            Ok(gather(publisher.compare_timetables(request)).await?.into_diff()?)
        })
    }

    /// A file's bytes, and the number of its sections.
    pub(crate) fn export(
        &self,
        timetable: &Path,
        format: Format,
        subject: Option<Subject>,
    ) -> Result<(Vec<u8>, usize), Failure> {
        let format = match format {
            Format::Ics => FileFormat::Ics,
            Format::Xlsx => FileFormat::Xlsx,
            Format::Csv => FileFormat::Csv,
            Format::Json => FileFormat::Json,
            _ => FileFormat::Unspecified,
        };
        let (name, subject) = (self.name(timetable), subject.map(message));
        let request = ExportFileRequest { name, format: format.into(), subject };
        block_on(async {
            let file = gather(self.0.server.connect()?.publisher().export_file(request)).await?;
            Ok((file.data, file.sections as usize))
        })
    }
}

pub(super) async fn diagnose(Target { id, server }: Target, json: bool) -> Outcome {
    let request = DiagnoseTermRequest { name: names::TERM.name([&id]) };
    let diagnosis: Diagnosis =
        data(server.connect()?.matcher().diagnose_term(request).await?.get_ref())?;
    let is_impossible = !diagnosis.impossible.is_empty();
    show::print(&diagnosis, json, || {
        let verdict = match is_impossible {
            true => "It is proved impossible to place every section.",
            false => "Nothing is proved impossible.",
        };
        vec![verdict.into(), format!("\n{}", diagnosis.to_string().trim())]
    })?;
    Ok(if is_impossible { Status::Incomplete } else { Status::Done })
}

pub(super) fn data<T: DeserializeOwned>(reasons: &Reasons) -> Result<T, Failure> {
    let unreadable = |error| aula_proto::Violations::from(v1::Violation::new("json", error)).into();
    serde_json::from_str(&reasons.json).map_err(unreadable)
}

pub(super) fn message(subject: Subject) -> v1::Subject {
    let id = match subject {
        Subject::Student(id) => Id::Student(id),
        Subject::Instructor(id) => Id::Instructor(id),
        Subject::Room(id) => Id::Room(id),
        Subject::Course(id) => Id::Course(id),
    };
    v1::Subject { id: Some(id) }
}
