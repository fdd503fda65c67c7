//! How a command ends.

use std::io::Write;
use std::process::ExitCode;

pub(crate) type Outcome = Result<Status, Failure>;

/// How a command that did its work ends.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Status {
    Done = 0,
    /// Sections are unplaced, or a hard constraint is broken.
    Incomplete = 3,
}

/// Why a command did not do its work, in words for the person who ran it.
#[derive(Debug, thiserror::Error)]
pub(crate) enum Failure {
    /// The server or the disk failed.
    #[error("{0}")]
    System(String),
    /// The input or the usage is bad, and no output file changed.
    #[error("{0}")]
    Input(String),
    /// No matching of the stability asked for exists.
    #[error("{0}")]
    Impossible(String),
}

pub(crate) fn finish(outcome: Outcome) -> ExitCode {
    ExitCode::from(match outcome {
        Ok(status) => status as u8,
        Err(failure) => {
            // With standard error closed, the status is all that can be said.
            let _ = writeln!(std::io::stderr(), "error: {failure}");
            match failure {
                Failure::System(_) => 1,
                Failure::Input(_) => 2,
                Failure::Impossible(_) => 3,
            }
        }
    })
}
