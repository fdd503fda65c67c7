//! A solve's state, which callers and workers on any replica change.

use aula_log::{Guard, Stored, TermLog, keys};
use aula_proto::names;
use aula_proto::records::{Job, OperationChanged};
use aula_proto::v1::operation::Result as Ending;
use aula_proto::v1::{Draft, Operation};
use aula_runtime::{Error, Result};

/// One operation of one term.
pub(crate) struct Handle {
    pub term: TermLog,
    pub id: String,
}

impl Handle {
    pub(crate) fn name(&self) -> String {
        names::OPERATION.name([self.term.id(), &self.id])
    }

    /// Makes the operation of a queued job exist. The caller's replica and the worker both do, so
    /// that neither's crash leaves a job without an operation, or an operation that never runs.
    pub(crate) async fn create(&self, job: &Job) -> Result<()> {
        let operation =
            Operation { name: self.name(), created: job.created.clone(), ..Operation::default() };
        let record = OperationChanged { operation: Some(operation), attempts: 0 };
        match self.term.append(&keys::operation(&self.id), &record, Guard::Absent).await {
            Ok(_) | Err(aula_log::Error::Conflict) => Ok(()),
            Err(error) => Err(error.into()),
        }
    }

    pub(crate) async fn read(&self) -> Result<Stored<OperationChanged>> {
        let last = self.term.last(&keys::operation(&self.id)).await?;
        last.ok_or_else(|| Error::NotFound(self.name()))
    }

    /// Changes the operation and its count of attempts, unless it is done.
    pub(crate) async fn change(
        &self,
        change: impl Fn(&mut Operation, &mut u32),
    ) -> Result<Operation> {
        loop {
            let Stored { position, record: before, .. } = self.read().await?;
            let mut after = before.clone();
            let operation = after.operation.get_or_insert_default();
            if !operation.done {
                change(operation, &mut after.attempts);
            }
            let key = keys::operation(&self.id);
            if after != before {
                match self.term.append(&key, &after, Guard::After(position)).await {
                    Err(aula_log::Error::Conflict) => continue,
                    written => written?,
                };
            }
            return Ok(after.operation.unwrap_or_default());
        }
    }
}

pub(crate) fn end(operation: &mut Operation, result: Result<Draft>) {
    operation.done = true;
    operation.result = Some(match result {
        Ok(draft) => Ending::Draft(Box::new(draft)),
        Err(error) => Ending::Failure(error.into()),
    });
}
