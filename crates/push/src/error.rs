//! Why a push stops.

use aula_explain::wording::count;
use aula_formats::{Diagnostic, TermFiles};
use aula_proto::Violations;
use aula_proto::v1::Failure;
use tonic::Status;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("the term `{0}` exists")]
    Exists(String),
    #[error("this would change {}, and the voting window of `{term}` is not open", count(*ballots, "ballot"))]
    WindowNotOpen { term: String, ballots: usize },
    /// A ballot in the files that the server would refuse.
    #[error("{0}")]
    Ballot(Diagnostic),
    /// The server refused a ballot that passed the checks, so the term changed during the push.
    #[error("{}", .0.message)]
    Refused(Failure),
    #[error("no aggregator said which ballots stand; check it, and push again")]
    Unconfirmed,
    /// The server sent something that this release cannot read.
    #[error(transparent)]
    Unreadable(#[from] Violations),
    #[error(transparent)]
    Call(#[from] Status),
}

impl Error {
    /// Blames the cell that holds a student's id.
    pub(crate) fn student(files: &TermFiles, student: &str, message: String) -> Self {
        let location = files.locate_ballot(student, 0, "student");
        Self::Ballot(Diagnostic { location, message, repeats: 0 })
    }
}
