//! Reaching a server, and wording what it refuses.

use std::path::PathBuf;

use aula_proto::v1;
use aula_runtime::client::{BadConnection, Connection};
use aula_runtime::{Tls, failure_of};
use clap::Parser;
use tonic::{Code, Status};

use crate::args::Source;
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

// Flags of `aula serve`. The other commands take them from the environment, as they do the token.
#[derive(Debug, Parser)]
pub(super) struct TlsArgs {
    /// Serve TLS with this PEM chain, and show it to any server that asks
    #[arg(long, value_name = "FILE", env = "AULA_TLS_CERT", requires = "tls_key")]
    tls_cert: Option<PathBuf>,
    /// That certificate's private key, in PEM
    #[arg(long, value_name = "FILE", env = "AULA_TLS_KEY", requires = "tls_cert")]
    tls_key: Option<PathBuf>,
    /// Trust the authorities in this PEM file, beside the system's, when calling out
    #[arg(long, value_name = "FILE", env = "AULA_TLS_CA")]
    tls_ca: Option<PathBuf>,
    /// Listen and call without TLS beyond loopback, as inside a service mesh
    #[arg(long, env = "AULA_ALLOW_PLAINTEXT")]
    pub allow_plaintext: bool,
}

impl TlsArgs {
    fn from_environment() -> Result<Self, Failure> {
        Self::try_parse_from(["aula"]).map_err(|_| {
            let advice = "set AULA_TLS_CERT and AULA_TLS_KEY together, leave no AULA_TLS variable \
                          blank, and set AULA_ALLOW_PLAINTEXT only to true or false";
            Failure::Input(advice.to_owned())
        })
    }

    pub(super) fn load(&self) -> Result<Tls, BadConnection> {
        let mut tls = Tls::default();
        if let (Some(chain), Some(key)) = (&self.tls_cert, &self.tls_key) {
            tls.identify(chain, key)?;
        }
        if let Some(authorities) = &self.tls_ca {
            tls.trust(authorities)?;
        }
        if self.allow_plaintext {
            tls.allow_plaintext();
        }
        Ok(tls)
    }
}

impl From<BadConnection> for Failure {
    fn from(bad: BadConnection) -> Self {
        Self::Input(bad.to_string())
    }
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
        Ok(Connection::with_tls(&self.url, token.trim(), &TlsArgs::from_environment()?.load()?)?)
    }
}

/// Runs a command that calls a server.
pub(super) fn block_on<T>(command: impl Future<Output = Result<T, Failure>>) -> Result<T, Failure> {
    let runtime = tokio::runtime::Runtime::new();
    let runtime = runtime.map_err(|error| Failure::System(format!("cannot start: {error}")))?;
    let outcome = runtime.block_on(command);
    // A search that was handed back may not have noticed yet.
    runtime.shutdown_background();
    outcome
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
                let advice = if cause.to_lowercase().contains("certificate") {
                    "check AULA_TLS_CA, AULA_TLS_CERT and the host in --server"
                } else {
                    "check --server, and that it is running"
                };
                format!("the server did not answer ({cause}); {advice}")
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
                Self::Input(format!("{message}; put another in {TOKEN_VARIABLE}"))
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
