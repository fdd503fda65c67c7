//! A solve's state, which callers and workers on any replica change.

use aula_log::{Guard, Stored, TermLog, keys};
use aula_proto::names;
use aula_proto::records::{Job, OperationChanged, Racer};
use aula_proto::v1::operation::Result as Ending;
use aula_proto::v1::{Draft, Operation};
use aula_runtime::{Error, Result};

/// One operation of one term.
pub(crate) struct OperationHandle {
    pub term: TermLog,
    pub id: String,
}

#[derive(Clone, PartialEq)]
pub(crate) struct State {
    pub operation: Operation,
    /// The seeds that have been queued.
    pub racers: Vec<Racer>,
}

impl From<OperationChanged> for State {
    fn from(OperationChanged { operation, racers }: OperationChanged) -> Self {
        Self { operation: operation.unwrap_or_default(), racers }
    }
}

impl OperationHandle {
    pub(crate) fn name(&self) -> String {
        names::OPERATION.name([self.term.id(), &self.id])
    }

    /// Makes the operation of a queued job exist. The caller's replica and the worker both do, so
    /// that neither's crash leaves a job without an operation, or an operation that never runs.
    pub(crate) async fn create(&self, job: &Job) -> Result<()> {
        let operation =
            Operation { name: self.name(), created: job.created.clone(), ..Operation::default() };
        let record = OperationChanged { operation: Some(operation), racers: Vec::new() };
        match self.term.append(&keys::operation(&self.id), &record, Guard::Absent).await {
            Ok(_) | Err(aula_log::Error::Conflict) => Ok(()),
            Err(error) => Err(error.into()),
        }
    }

    pub(crate) async fn read(&self) -> Result<Stored<OperationChanged>> {
        let last = self.term.last(&keys::operation(&self.id)).await?;
        last.ok_or_else(|| Error::NotFound(self.name()))
    }

    /// Changes the operation and its seeds, unless it is done.
    pub(crate) async fn change(
        &self,
        change: impl Fn(&mut Operation, &mut Vec<Racer>),
    ) -> Result<State> {
        loop {
            let Stored { position, record, .. } = self.read().await?;
            let before = State::from(record);
            let mut after = before.clone();
            if !after.operation.done {
                change(&mut after.operation, &mut after.racers);
            }
            if after != before {
                let State { operation, racers } = after.clone();
                let record = OperationChanged { operation: Some(operation), racers };
                let key = keys::operation(&self.id);
                match self.term.append(&key, &record, Guard::After(position)).await {
                    Err(aula_log::Error::Conflict) => continue,
                    written => written?,
                };
            }
            return Ok(after);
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
