//! What a push does about who may vote.

use std::collections::BTreeSet;

use aula_proto::batches;
use aula_proto::v1::{DeleteRollRequest, ExportRollRequest, ImportRollRequest, Term};
use aula_runtime::client::Intake;
use futures_util::stream;

use crate::error::Error;

#[derive(Debug, Default)]
pub enum RollChange {
    #[default]
    Keep,
    /// Only these students may vote.
    Set(BTreeSet<String>),
    /// Any student may vote.
    Drop,
}

impl RollChange {
    /// Those of `students` who could not vote in `term` after the change.
    pub(crate) async fn excluded<'a>(
        &self,
        intake: &mut Intake,
        term: Option<&Term>,
        mut students: BTreeSet<&'a str>,
    ) -> Result<BTreeSet<&'a str>, Error> {
        match (self, term) {
            (Self::Set(roll), _) => students.retain(|&id| !roll.contains(id)),
            (Self::Keep, Some(Term { name, has_roll: true, .. })) => {
                let request = ExportRollRequest { name: name.clone() };
                let mut parts = intake.export_roll(request).await?.into_inner();
                while let Some(part) = parts.message().await? {
                    part.students.iter().for_each(|id| _ = students.remove(id.as_str()));
                }
            }
            _ => students.clear(),
        }
        Ok(students)
    }

    /// Makes the change, and gives the term after it.
    pub(crate) async fn apply(self, intake: &mut Intake, term: Term) -> Result<Term, Error> {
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
