//! The settings of the pages: where they find the services, and how people sign in.

use std::env;
use std::net::SocketAddr;

use aula_log::random_id;
use aula_runtime::client::Connection;
use aula_runtime::{Authenticator, Caller, Issuer, Tls};
use aula_web::{OidcClient, Services, SignIn};
use axum::Router;
use axum::http::Uri;

use super::{Args, Role, data, security};
use crate::exit::Failure;

const CLIENT_SECRET_VARIABLE: &str = "AULA_OIDC_CLIENT_SECRET";

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Pages")]
pub(super) struct WebArgs {
    /// Serve the pages, which browsers reach at this address
    #[arg(long, value_name = "URL", env = "AULA_WEB_URL", requires = "oidc_client_id", value_parser = origin)]
    web_url: Option<String>,
    /// The pages' client at the provider, with any secret in AULA_OIDC_CLIENT_SECRET
    #[arg(long, value_name = "ID", env = "AULA_OIDC_CLIENT_ID", requires_all = ["web_url", "oidc_issuer"])]
    oidc_client_id: Option<String>,
    /// What the pages ask the provider for
    #[arg(long, value_name = "SCOPES", env = "AULA_OIDC_SCOPE", default_value = "openid")]
    oidc_scope: String,
    /// Where the pages find intake, unless this process runs it
    #[arg(long, value_name = "URL", env = "AULA_INTAKE_URL")]
    intake_url: Option<String>,
    /// The same for the matcher
    #[arg(long, value_name = "URL", env = "AULA_MATCHER_URL")]
    matcher_url: Option<String>,
    /// The same for the publisher
    #[arg(long, value_name = "URL", env = "AULA_PUBLISHER_URL")]
    publisher_url: Option<String>,
    /// Let anyone on this machine use the pages as these people, with no sign-in
    #[arg(long, value_name = "ROLE=ID", value_delimiter = ',', value_parser = security::grant, conflicts_with_all = ["oidc_issuer", "nats_url", "role", "tls_cert"])]
    demo: Vec<(aula_runtime::Role, String)>,
}

/// The pages, if this process serves them. `own` reaches the services that it runs.
pub(super) fn site(
    args: &Args,
    issuer: Option<Issuer>,
    authenticator: &mut Authenticator,
    own: &Connection,
    tls: &Tls,
) -> Result<Option<Router>, Failure> {
    let web = &args.web;
    let (sign_in, key) = match (&web.web_url, &web.oidc_client_id, issuer) {
        _ if !args.runs(Role::Web) => return Ok(None),
        (Some(origin), Some(id), Some(issuer)) => {
            let secret = env::var(CLIENT_SECRET_VARIABLE).ok().filter(|secret| !secret.is_empty());
            let (origin, id, scope) = (origin.clone(), id.clone(), web.oidc_scope.clone());
            let client = OidcClient { issuer, origin, id, secret, scope };
            (SignIn::Oidc(client.into()), data::token(&args.data, data::SESSION_KEY)?)
        }
        _ if !web.demo.is_empty() => (demo(&web.demo, args.listen, authenticator)?, random_id()),
        _ if args.role.is_empty() => return Ok(None),
        _ => {
            let advice = "give --web-url, --oidc-client-id and --oidc-issuer";
            return Err(Failure::Input(format!("the pages need a way to sign in; {advice}")));
        }
    };
    let find = |role, name: &str, url: &Option<String>| match url {
        // Each call bears its visitor's token.
        Some(url) => Ok(Connection::with_tls(url, "", tls)?),
        None if args.runs(role) => Ok(own.acting_as("")?),
        None => Err(Failure::Input(format!("the pages call every service; give --{name}-url"))),
    };
    let services = Services {
        intake: find(Role::Intake, "intake", &web.intake_url)?,
        aggregator: find(Role::Aggregator, "aggregator", &args.aggregator_url)?,
        matcher: find(Role::Matcher, "matcher", &web.matcher_url)?,
        publisher: find(Role::Publisher, "publisher", &web.publisher_url)?,
    };
    Ok(Some(aula_web::site(services, sign_in, &key)))
}

/// Makes a token for each person, which only this process knows.
fn demo(
    people: &[(aula_runtime::Role, String)],
    listen: SocketAddr,
    authenticator: &mut Authenticator,
) -> Result<SignIn, Failure> {
    if !listen.ip().is_loopback() {
        return Err(Failure::Input("--demo lets anyone in, so --listen on loopback".to_owned()));
    }
    let people = people.iter().map(|(role, id)| {
        let (caller, token) = (Caller { id: id.clone(), roles: vec![*role] }, random_id());
        authenticator.accept(&token, caller.clone());
        (caller, token)
    });
    Ok(SignIn::Demo(people.collect()))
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
    fn a_demo_is_only_on_loopback() {
        let allowed = |listen: &str| {
            demo(&[], listen.parse().unwrap(), &mut Authenticator::new("", None, None)).is_ok()
        };
        assert_eq!(
            ["127.0.0.1:1", "[::1]:1", "0.0.0.0:1", "[::]:1"].map(allowed),
            [true, true, false, false]
        );
    }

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
