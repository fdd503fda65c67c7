//! Who may vote in a term.

use std::collections::{BTreeSet, HashSet};
use std::sync::Arc;

use aula_proto::records::TermChanged;
use aula_proto::v1::{DeleteRollRequest, ImportRollRequest, Roll, Term};
use aula_proto::{batches, names};
use aula_runtime::{Caller, Error, Replies, Result, replies};
use smol_str::SmolStr;
use tonic::Streaming;

use crate::Intake;
use crate::parts::{next_part, no_more_parts};
use crate::terms::Current;

/// Twice the students of the largest term that Aula is built for.
const MAX_ROLL_STUDENTS: usize = 2_000_000;

/// The students on the roll, or everyone if there is none.
#[derive(Clone)]
pub(crate) struct Voters(Option<Arc<HashSet<SmolStr>>>);

impl From<Option<Roll>> for Voters {
    fn from(roll: Option<Roll>) -> Self {
        Self(roll.map(|roll| Arc::new(roll.students.into_iter().map(SmolStr::from).collect())))
    }
}

impl Voters {
    pub(crate) fn include(&self, student: &str) -> bool {
        self.0.as_ref().is_none_or(|roll| roll.contains(student))
    }
}

impl Intake {
    pub(crate) async fn enrol(
        &self,
        caller: Caller,
        mut parts: Streaming<ImportRollRequest>,
    ) -> Result<Term> {
        let first = next_part(&mut parts).await?;
        let ([id], etag) = (names::TERM.parse("name", &first.name)?, first.etag.clone());
        let roll = &gather(first, parts).await?;
        let change = |Current { log, mut state, .. }| async move {
            if log.roll(&state).await?.as_ref() != Some(roll) {
                state.roll_position = log.stage_roll(roll).await?;
            }
            Ok(state)
        };
        self.change(&caller, &id, &etag, change).await
    }

    pub(crate) async fn roll(&self, name: &str) -> Result<Replies<Roll>> {
        let [id] = names::TERM.parse("name", name)?;
        let Current { log, state, .. } = self.current(&id).await?;
        let roll =
            log.roll(&state).await?.ok_or_else(|| Error::NotFound(format!("{name}/roll")))?;
        Ok(replies(batches(roll.students, usize::MAX).map(|students| Roll { students })))
    }

    pub(crate) async fn drop_roll(
        &self,
        caller: Caller,
        request: DeleteRollRequest,
    ) -> Result<Term> {
        let [id] = names::TERM.parse("name", &request.name)?;
        let change = |current: Current| {
            std::future::ready(Ok(TermChanged { roll_position: 0, ..current.state }))
        };
        self.change(&caller, &id, &request.etag, change).await
    }
}

async fn gather(
    mut part: ImportRollRequest,
    mut parts: Streaming<ImportRollRequest>,
) -> Result<Roll> {
    let (mut students, mut row) = (BTreeSet::new(), 0);
    loop {
        for student in part.students {
            if row == MAX_ROLL_STUDENTS {
                let cause = format!("the limit is {MAX_ROLL_STUDENTS}; list only this term's");
                return Err(Error::invalid("students", cause));
            }
            names::check_id(&format!("students[{row}]"), &student)?;
            students.insert(student);
            row += 1;
        }
        if part.complete {
            break;
        }
        part = next_part(&mut parts).await?;
    }
    no_more_parts(&mut parts).await?;
    if students.is_empty() {
        let cause = "nobody could vote; list some, or call DeleteRoll to let any student vote";
        return Err(Error::invalid("students", cause));
    }
    Ok(Roll { students: students.into_iter().collect() })
}
