//! The settings that say who gets in, and how connections are protected.

use std::env;
use std::net::SocketAddr;
use std::path::PathBuf;

use aula_log::{Broker, Login};
use aula_runtime::{Claims, Issuer, Role, ServerTls, Tls};
use clap::builder::NonEmptyStringValueParser;

use crate::exit::Failure;
use crate::remote::client::TlsArgs;

/// Secrets have no flags, since any user of a machine can read its processes' arguments.
const NATS_PASSWORD_VARIABLE: &str = "AULA_NATS_PASSWORD";
const NATS_TOKEN_VARIABLE: &str = "AULA_NATS_TOKEN";

/// The roles that a provider may give, by name. A service's is not among them.
const ROLES: [(&str, Role); 4] = [
    ("student", Role::Student),
    ("instructor", Role::Instructor),
    ("registrar", Role::Registrar),
    ("enrolment", Role::Enrolment),
];

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Security")]
pub(super) struct SecurityArgs {
    /// Accept the tokens of this OpenID Connect provider
    #[arg(long, value_name = "URL", env = "AULA_OIDC_ISSUER", requires = "oidc_audience")]
    oidc_issuer: Option<String>,
    /// What a token's `aud` must hold
    #[arg(long, value_name = "NAME", env = "AULA_OIDC_AUDIENCE", requires = "oidc_issuer", value_parser = NonEmptyStringValueParser::new())]
    oidc_audience: Option<String>,
    /// The claim with a student's or an instructor's id, as the term's files spell it
    #[arg(long, value_name = "CLAIM", env = "AULA_OIDC_IDENTITY_CLAIM", default_value = "sub")]
    oidc_identity_claim: String,
    /// The claim with roles or groups; a path such as realm_access.roles also works
    #[arg(long, value_name = "CLAIM", env = "AULA_OIDC_ROLE_CLAIM", default_value = "roles")]
    oidc_role_claim: String,
    /// Give ROLE for VALUE in that claim; repeat it, or put `;` between [default: each role for its own name]
    #[arg(long, value_name = "ROLE=VALUE", env = "AULA_OIDC_ROLE", value_delimiter = ';', requires = "oidc_issuer", value_parser = grant)]
    oidc_role: Vec<(Role, String)>,
    /// Neither make nor accept admin-token, so that every registrar signs in
    #[arg(long, env = "AULA_NO_ADMIN_TOKEN", requires = "oidc_issuer")]
    pub no_admin_token: bool,
    #[command(flatten)]
    tls: TlsArgs,
    /// Refuse any connection without a certificate from an authority in this PEM file
    #[arg(long, value_name = "FILE", env = "AULA_TLS_CLIENT_CA", requires = "tls_cert")]
    tls_client_ca: Option<PathBuf>,
    /// The broker's user, with AULA_NATS_PASSWORD; or set only AULA_NATS_TOKEN
    #[arg(long, value_name = "NAME", env = "AULA_NATS_USER", requires = "nats_url")]
    nats_user: Option<String>,
}

/// The settings, with their files read and checked.
pub(super) struct Security {
    pub tls: Tls,
    pub server_tls: Option<ServerTls>,
    pub issuer: Option<Issuer>,
}

impl SecurityArgs {
    pub(super) fn load(&self, listen: SocketAddr) -> Result<Security, Failure> {
        let tls = self.tls.load()?;
        let server_tls = tls.server(self.tls_client_ca.as_deref())?;
        if server_tls.is_none() {
            tls.check_plaintext(&listen.ip().to_string())?;
        }
        let provider = self.oidc_issuer.as_ref().zip(self.oidc_audience.as_ref());
        let issuer =
            provider.map(|(url, audience)| Issuer::new(url, audience, self.claims(), &tls));
        Ok(Security { issuer: issuer.transpose()?, server_tls, tls })
    }

    fn claims(&self) -> Claims {
        let by_name = ROLES.map(|(name, role)| (role, name.to_owned()));
        Claims {
            identity: self.oidc_identity_claim.clone(),
            role: self.oidc_role_claim.clone(),
            grants: if self.oidc_role.is_empty() { by_name.into() } else { self.oidc_role.clone() },
        }
    }

    /// How to reach a broker that runs apart.
    pub(super) fn broker(&self, urls: &str, tls: &Tls) -> Result<Broker, Failure> {
        if urls.contains('@') {
            return Err(Failure::Input(format!(
                "a URL may be logged, so take the login out of --nats-url; give --nats-user and \
                 {NATS_PASSWORD_VARIABLE}, or {NATS_TOKEN_VARIABLE}"
            )));
        }
        let mut broker = Broker { login: self.nats_login()?, ..Broker::at(urls) };
        let nodes = broker.nodes().map_err(|error| Failure::Input(error.to_string()))?;
        if nodes.iter().any(|node| node.tls_required()) {
            broker.tls = Some(tls.client());
        } else {
            nodes.iter().try_for_each(|node| tls.check_plaintext(node.host()))?;
            broker.only_these_nodes = !self.tls.allow_plaintext;
        }
        Ok(broker)
    }

    fn nats_login(&self) -> Result<Option<Login>, Failure> {
        let [password, token] = [NATS_PASSWORD_VARIABLE, NATS_TOKEN_VARIABLE]
            .map(|name| env::var(name).ok().filter(|secret| !secret.is_empty()));
        match (self.nats_user.clone(), password, token) {
            (Some(user), Some(password), None) => Ok(Some(Login::Password { user, password })),
            (None, None, token) => Ok(token.map(Login::Token)),
            _ => Err(Failure::Input(format!(
                "give the broker either --nats-user and {NATS_PASSWORD_VARIABLE}, or \
                 {NATS_TOKEN_VARIABLE} alone"
            ))),
        }
    }
}

pub(super) fn grant(text: &str) -> Result<(Role, String), String> {
    let parts = text.trim().split_once('=').filter(|(_, value)| !value.is_empty());
    let grant = parts.and_then(|(given, value)| {
        ROLES.iter().find(|(name, _)| *name == given).map(|&(_, role)| (role, value.to_owned()))
    });
    let names = ROLES.map(|(name, _)| name).join(", ");
    grant.ok_or_else(|| format!("write it as in `registrar=timetabling`, with one of {names}"))
}
