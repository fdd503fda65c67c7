//! Reaching a server, and wording what it refuses.

use aula_proto::v1;
use aula_runtime::client::Connection;
use aula_runtime::failure_of;
use tonic::{Code, Status};

use crate::cli::Source;
use crate::exit::Failure;

const TOKEN_VARIABLE: &str = "AULA_TOKEN";

/// A term on a server.
#[derive(Debug, clap::Args)]
pub(super) struct Target {
    /// The term's id
    #[arg(value_name = "TERM_ID")]
    pub id: String,
    #[command(flatten)]
    pub server: Server,
}

#[derive(Debug, clap::Args)]
pub(super) struct Server {
    /// The server, with the token in AULA_TOKEN
    #[arg(long = "server", value_name = "URL")]
    pub url: String,
}

impl From<&Source> for Target {
    fn from(Source { term, server }: &Source) -> Self {
        let url = server.clone().unwrap_or_default();
        Self { id: term.to_string_lossy().into_owned(), server: Server { url } }
    }
}

impl Server {
    pub(super) fn connect(&self) -> Result<Connection, Failure> {
        let token = std::env::var(TOKEN_VARIABLE).unwrap_or_default();
        if token.trim().is_empty() {
            let advice = "`aula serve` writes one to admin-token in its data folder";
            return Err(Failure::Input(format!("set {TOKEN_VARIABLE} to your token; {advice}")));
        }
        Connection::new(&self.url, token.trim()).map_err(|bad| Failure::Input(bad.to_string()))
    }
}

/// Makes a call whose resource need not exist.
pub(super) fn optional<T>(reply: Result<tonic::Response<T>, Status>) -> Result<Option<T>, Status> {
    match reply {
        Err(status) if status.code() == Code::NotFound => Ok(None),
        reply => reply.map(|response| Some(response.into_inner())),
    }
}

impl From<Status> for Failure {
    fn from(status: Status) -> Self {
        let failure = failure_of(&status);
        if !failure.reason.is_empty() {
            return failure.into();
        }
        Self::System(match status.code() {
            Code::Unimplemented => {
                "the server does not run the service for this; check --server".to_owned()
            }
            _ => {
                let causes =
                    std::iter::successors(std::error::Error::source(&status), |e| e.source());
                let cause = causes.last().map_or(failure.message, ToString::to_string);
                format!(
                    "the server did not answer ({cause}); check --server, and that it is running"
                )
            }
        })
    }
}

impl From<v1::Failure> for Failure {
    fn from(v1::Failure { code, reason, message, .. }: v1::Failure) -> Self {
        // It may quote other people's text, which must not steer the terminal.
        let message = message.replace(|c: char| c.is_control() && c != '\n', " ");
        match Code::from(code) {
            _ if reason == "NO_STABLE_MATCHING" => Self::Impossible(message),
            Code::Unauthenticated => {
                Self::Input(format!("the server does not accept the token in {TOKEN_VARIABLE}"))
            }
            Code::InvalidArgument
            | Code::NotFound
            | Code::AlreadyExists
            | Code::PermissionDenied
            | Code::FailedPrecondition
            | Code::OutOfRange => Self::Input(message),
            _ => Self::System(message),
        }
    }
}

/// The server sent something that this release cannot read.
impl From<aula_proto::Violations> for Failure {
    fn from(faults: aula_proto::Violations) -> Self {
        Self::System(format!("the server's answer cannot be read; upgrade `aula`\n{faults}"))
    }
}
