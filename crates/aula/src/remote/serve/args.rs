//! The flags of `aula serve`.

use std::ffi::OsString;
use std::net::SocketAddr;
use std::path::PathBuf;

use aula_runtime::Tls;
use axum::http::Uri;
use clap::ValueEnum;

use super::security::{self, SecurityArgs};
use super::telemetry::TelemetryArgs;
use super::{data, port};

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    /// The folder for admin-token, service-token and session-key, and for the broker's store
    #[arg(long, value_name = "DIR", env = "AULA_DATA")]
    pub(super) data: PathBuf,
    /// Port 0 takes any free one
    #[arg(long, value_name = "ADDRESS", env = "AULA_LISTEN", default_value = "127.0.0.1:7070", value_parser = port::address)]
    pub(super) listen: SocketAddr,
    /// Run only these roles [default: all five]
    #[arg(long, env = "AULA_ROLE", value_delimiter = ',')]
    pub(super) role: Vec<Role>,
    /// Use this broker, or these with commas between, and start none
    #[arg(long, value_name = "URL", env = "AULA_NATS_URL", hide_env_values = true)]
    pub(super) nats_url: Option<String>,
    /// The broker to start, if there is no --nats-url [default: the nats-server on the PATH]
    #[arg(long, value_name = "PROGRAM", env = "AULA_NATS_SERVER")]
    pub(super) nats_server: Option<OsString>,
    /// The copies that the broker's cluster keeps of each new stream
    #[arg(long, value_name = "N", env = "AULA_REPLICAS", default_value_t = 1, requires = "nats_url", value_parser = clap::value_parser!(u8).range(1..=5))]
    pub(super) replicas: u8,
    /// Where the other roles find an aggregator, unless this process runs one
    #[arg(long, value_name = "URL", env = "AULA_AGGREGATOR_URL")]
    pub(super) aggregator_url: Option<String>,
    /// Ask a client to connect again after this long, so that new replicas get their share
    #[arg(long, value_name = "SECONDS", env = "AULA_CONNECTION_AGE", default_value_t = 300, value_parser = clap::value_parser!(u32).range(1..))]
    pub(super) connection_age: u32,
    #[command(flatten)]
    pub(super) telemetry: TelemetryArgs,
    #[command(flatten)]
    pub(super) security: SecurityArgs,
    #[command(flatten)]
    pub(super) web: WebArgs,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(super) enum Role {
    Intake,
    Aggregator,
    Matcher,
    Publisher,
    Web,
}

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Pages")]
pub(super) struct WebArgs {
    /// Serve the pages, which browsers reach at this address
    #[arg(long, value_name = "URL", env = "AULA_WEB_URL", requires = "oidc_client_id", value_parser = origin)]
    pub(super) web_url: Option<String>,
    /// The pages' client at the provider, with any secret in AULA_OIDC_CLIENT_SECRET
    #[arg(long, value_name = "ID", env = "AULA_OIDC_CLIENT_ID", requires_all = ["web_url", "oidc_issuer"])]
    pub(super) oidc_client_id: Option<String>,
    /// What the pages ask the provider for
    #[arg(long, value_name = "SCOPES", env = "AULA_OIDC_SCOPE", default_value = "openid")]
    pub(super) oidc_scope: String,
    /// Where the pages find intake, unless this process runs it
    #[arg(long, value_name = "URL", env = "AULA_INTAKE_URL")]
    pub(super) intake_url: Option<String>,
    /// The same for the matcher
    #[arg(long, value_name = "URL", env = "AULA_MATCHER_URL")]
    pub(super) matcher_url: Option<String>,
    /// The same for the publisher
    #[arg(long, value_name = "URL", env = "AULA_PUBLISHER_URL")]
    pub(super) publisher_url: Option<String>,
    /// Let anyone on this machine use the pages as these people, with no sign-in
    #[arg(long, value_name = "ROLE=ID", value_delimiter = ',', value_parser = security::grant, conflicts_with_all = ["oidc_issuer", "nats_url", "role", "tls_cert"])]
    pub(super) demo: Vec<(aula_runtime::Role, String)>,
}

impl Args {
    pub(super) fn runs(&self, role: Role) -> bool {
        self.role.is_empty() || self.role.contains(&role)
    }

    pub(super) fn runs_a_service(&self) -> bool {
        Role::value_variants().iter().any(|&role| role != Role::Web && self.runs(role))
    }

    pub(super) fn admin_token(&self) -> Option<&str> {
        (self.runs_a_service() && !self.security.no_admin_token).then_some(data::ADMIN_TOKEN)
    }
}

/// As a browser writes an origin: in lower case, with no path and no default port.
fn origin(text: &str) -> Result<String, &'static str> {
    let url = text.to_lowercase().parse::<Uri>().ok();
    let url = url.filter(|url| url.path_and_query().is_some_and(|rest| rest == "/"));
    let url = url.ok_or("give only a scheme and a host, as in https://aula.example.edu")?;
    let host = url.host().unwrap_or_default();
    let (scheme, usual_port) = match url.scheme_str() {
        Some("https") => ("https", 443),
        Some("http") if Tls::default().check_plaintext(host).is_ok() => ("http", 80),
        _ => return Err("use https, since sessions would otherwise cross a network in plain text"),
    };
    let port = url.port_u16().filter(|&port| port != usual_port);
    Ok(format!("{scheme}://{host}{}", port.map(|port| format!(":{port}")).unwrap_or_default()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_address_is_an_origin_that_keeps_sessions_secret() {
        assert_eq!(origin("HTTPS://Aula.test:443/").unwrap(), "https://aula.test");
        assert_eq!(origin("http://localhost:7070").unwrap(), "http://localhost:7070");
        for url in ["", "aula.test", "http://aula.test", "https://aula.test/a", "https://a.test?b"]
        {
            assert!(origin(url).is_err(), "{url}");
        }
    }
}
