//! What a push does about who may vote.

use std::collections::BTreeSet;
use std::path::PathBuf;

use aula_proto::v1::{DeleteRollRequest, ExportRollRequest, ImportRollRequest, Term};
use aula_proto::{batches, names};
use aula_runtime::client::Intake;
use futures_util::stream;

use crate::exit::Failure;
use crate::show;

#[derive(Debug, clap::Args)]
pub(super) struct RollArgs {
    /// Let only the students in this table's `student` column vote [default: keep the term's roll]
    #[arg(long, value_name = "FILE")]
    roll: Option<PathBuf>,
    /// Drop the term's roll, so that any student may vote
    #[arg(long, conflicts_with = "roll")]
    no_roll: bool,
}

pub(super) enum RollChange {
    Keep,
    Set(BTreeSet<String>),
    Drop,
}

impl RollArgs {
    pub(super) fn read(&self) -> Result<RollChange, Failure> {
        let Some(file) = &self.roll else {
            return Ok(if self.no_roll { RollChange::Drop } else { RollChange::Keep });
        };
        let check = |id: &str| names::check_id("student", id).map_err(|fault| fault.description);
        let (students, warnings) = aula_formats::read_roll(file, check)?;
        show::warnings(&warnings);
        Ok(RollChange::Set(students))
    }
}

impl RollChange {
    /// Those of `students` who could not vote in `term` after the change.
    pub(super) async fn strangers<'a>(
        &self,
        intake: &mut Intake,
        term: Option<&Term>,
        students: impl Iterator<Item = &'a str>,
    ) -> Result<BTreeSet<&'a str>, Failure> {
        match (self, term) {
            (Self::Set(roll), _) => Ok(students.filter(|&id| !roll.contains(id)).collect()),
            (Self::Keep, Some(Term { name, has_roll: true, .. })) => {
                let mut strangers: BTreeSet<_> = students.collect();
                let request = ExportRollRequest { name: name.clone() };
                let mut parts = intake.export_roll(request).await?.into_inner();
                while let Some(part) = parts.message().await? {
                    part.students.iter().for_each(|id| _ = strangers.remove(id.as_str()));
                }
                Ok(strangers)
            }
            _ => Ok(BTreeSet::new()),
        }
    }

    /// Makes the change, and gives the term after it.
    pub(super) async fn apply(self, intake: &mut Intake, term: Term) -> Result<Term, Failure> {
        let name = term.name.clone();
        let changed = match self {
            Self::Keep => return Ok(term),
            Self::Drop => intake.delete_roll(DeleteRollRequest { name, etag: String::new() }).await,
            Self::Set(students) => {
                let part = move |students, complete| ImportRollRequest {
                    name: name.clone(),
                    students,
                    complete,
                    etag: String::new(),
                };
                let last = part(Vec::new(), true);
                let parts = batches(students, usize::MAX).map(move |ids| part(ids, false));
                intake.import_roll(stream::iter(parts.chain([last]))).await
            }
        };
        Ok(changed?.into_inner())
    }
}
