//! Setting up the pages: where they find the services, and how people sign in.

use std::env;
use std::net::SocketAddr;

use aula_ids::random_id;
use aula_runtime::client::Connection;
use aula_runtime::{Authenticator, Caller, Issuer, Tls};
use aula_web::{OidcClient, Services, SignIn};
use axum::Router;

use super::args::{Args, Role};
use super::data;
use crate::exit::Failure;

const CLIENT_SECRET_VARIABLE: &str = "AULA_OIDC_CLIENT_SECRET";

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
}
