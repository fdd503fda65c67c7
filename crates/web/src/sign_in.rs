//! Beginning, renewing and ending a session.

mod oidc;

use std::sync::Arc;
use std::time::Duration;

use aula_runtime::{Caller, Error, Tls};
use axum::extract::State;
use axum::http::HeaderMap;
use axum::http::uri::Authority;
use axum::response::{IntoResponse, Response};
use jiff::Timestamp;
use maud::html;
use serde::{Deserialize, Serialize};

use crate::cookies::from_now;
use crate::fields::Fields;
use crate::problem::Result;
use crate::url::Url;
use crate::view::Page;
use crate::visit::Visitor;
use crate::{Problem, Site};
pub use oidc::OidcClient;
use oidc::{Attempt, Tokens};

/// Where the provider sends the browser back to.
pub(crate) const RETURN_PATH: &str = "/sign-in/done";

const SESSION: &str = "session";
const ATTEMPT: &str = "sign-in";

/// A working day, however often the tokens are renewed.
const SESSION_TIME: Duration = Duration::from_hours(12);

/// Time to find a phone for a second factor, or to reset a password.
const ATTEMPT_TIME: Duration = Duration::from_mins(30);

/// How people get the tokens that the services take.
pub enum SignIn {
    Oidc(Box<OidcClient>),
    /// Anyone on this machine may act as one of these people, with the token beside them.
    Demo(Vec<(Caller, String)>),
}

#[derive(Serialize, Deserialize)]
struct Session {
    tokens: Tokens,
    ends: Timestamp,
}

impl SignIn {
    pub(crate) fn is_secure(&self) -> bool {
        matches!(self, Self::Oidc(client) if client.origin.starts_with("https:"))
    }

    /// The site's own origin, for a request to `host`.
    pub(crate) fn origin(&self, host: &str) -> Result<String> {
        // Another site can point its own name at loopback, but its requests still bear that name.
        let is_local = |host: Authority| Tls::default().check_plaintext(host.host()).is_ok();
        match self {
            Self::Oidc(client) => Ok(client.origin.clone()),
            Self::Demo(_) if host.parse().is_ok_and(is_local) => Ok(format!("http://{host}")),
            Self::Demo(_) => Err(Problem::denied("The demo answers only at `localhost`.")),
        }
    }

    /// Unset if the token no longer holds.
    async fn identify(&self, token: &str) -> Result<Option<Caller>> {
        match self {
            Self::Oidc(client) => match client.issuer.identify(token).await {
                Ok(identity) => Ok(Some(identity.caller)),
                Err(Error::BadToken(_)) => Ok(None),
                Err(error) => Err(Problem::unavailable(error)),
            },
            Self::Demo(people) => {
                Ok(people.iter().find(|(_, own)| own == token).map(|(caller, _)| caller.clone()))
            }
        }
    }
}

impl Site {
    /// The visitor, if they are signed in, and the cookies to set if their tokens were renewed.
    pub(crate) async fn resume(&self, request: &HeaderMap) -> Result<Option<(Visitor, HeaderMap)>> {
        let Some(mut session) = self.jar.open::<Session>(request, SESSION) else { return Ok(None) };
        let mut cookies = HeaderMap::new();
        if let SignIn::Oidc(client) = &self.sign_in
            && let Some(tokens) = client.renew(&session.tokens).await
        {
            session.tokens = tokens;
            cookies = self.jar.seal(SESSION, &session, session.ends)?;
        }
        let token = &session.tokens.access;
        let Some(caller) = self.sign_in.identify(token).await? else { return Ok(None) };
        Ok(Some((Visitor::new(caller, token, &self.services)?, cookies)))
    }

    fn begin(&self, tokens: Tokens) -> Result<HeaderMap> {
        let ends = from_now(SESSION_TIME);
        self.jar.seal(SESSION, &Session { tokens, ends }, ends)
    }
}

pub(crate) async fn start(State(site): State<Arc<Site>>, fields: Fields) -> Result<Response> {
    let SignIn::Oidc(client) = &site.sign_in else { return Ok(Url::to("/").into_response()) };
    let attempt = Attempt::new(on_this_site(fields.text("next")));
    let cookies = site.jar.seal(ATTEMPT, &attempt, from_now(ATTEMPT_TIME))?;
    Ok((cookies, client.authorization(&attempt).await?).into_response())
}

pub(crate) async fn finish(
    State(site): State<Arc<Site>>,
    request: HeaderMap,
    fields: Fields,
) -> Result<Response> {
    let SignIn::Oidc(client) = &site.sign_in else { return Err(Problem::no_such_page()) };
    let attempt = site.jar.open::<Attempt>(&request, ATTEMPT);
    let Some(attempt) = attempt.filter(|attempt| attempt.state == fields.text("state")) else {
        return Err(Problem::invalid(
            "This sign-in began elsewhere, or too long ago. Start again.",
        ));
    };
    let Some(code) = fields.get("code") else {
        return Err(Problem::invalid("The sign-in was cancelled or refused. Start again."));
    };
    let mut cookies = site.begin(client.redeem(code, &attempt).await?)?;
    for (name, value) in &site.jar.clear(ATTEMPT) {
        cookies.append(name, value.clone());
    }
    Ok((cookies, Url::to(attempt.next)).into_response())
}

/// The demo's shortcut.
pub(crate) async fn pretend(State(site): State<Arc<Site>>, fields: Fields) -> Result<Response> {
    let SignIn::Demo(people) = &site.sign_in else { return Err(Problem::no_such_page()) };
    let person = fields.number("person").and_then(|index: usize| people.get(index));
    let (_, token) = person.ok_or_else(Problem::no_such_page)?;
    let tokens = Tokens { access: token.clone(), renewal: None };
    Ok((site.begin(tokens)?, Url::to("/")).into_response())
}

pub(crate) async fn leave(State(site): State<Arc<Site>>) -> Response {
    let cookies = site.jar.clear(SESSION);
    let SignIn::Oidc(client) = &site.sign_in else {
        return (cookies, Url::to("/")).into_response();
    };
    let elsewhere = client.sign_out().await;
    let content = html! {
        div.empty {
            h1 { "You are signed out of Aula" }
            p { "On a shared computer, leave your university account too, and close the browser." }
            p.actions {
                @if let Some(link) = elsewhere {
                    a.button.primary href=(link) { "Sign out of your university account" }
                }
                a.button href="/sign-in" { "Sign in again" }
            }
        }
    };
    (cookies, Page::outside("Signed out", None, content)).into_response()
}

/// `next`, unless a browser could read it as another site's address.
fn on_this_site(next: &str) -> &str {
    /// Longer than any page's address, and short enough for a cookie.
    const MAX_BYTES: usize = 2000;
    let is_plain = next.bytes().all(|byte| byte.is_ascii_graphic() && byte != b'\\');
    let is_path = next.starts_with('/') && !next.starts_with("//");
    if is_plain && is_path && next.len() <= MAX_BYTES { next } else { "/" }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sign_in_leads_nowhere_else() {
        assert_eq!(on_this_site("/terms/a%20b/ballot?q=1"), "/terms/a%20b/ballot?q=1");
        for next in ["", "https://a.test", "//a.test", "/\\a.test", "/\t/a.test", "/é", "a"] {
            assert_eq!(on_this_site(next), "/", "{next}");
        }
    }

    #[test]
    fn the_demo_answers_only_to_this_machines_names() {
        let origin = |host| SignIn::Demo(Vec::new()).origin(host).ok();
        for host in ["localhost:7070", "127.0.0.1:7070", "[::1]:7070"] {
            assert_eq!(origin(host), Some(format!("http://{host}")));
        }
        for host in ["", "a.test:7070", "localhost.a.test", "127.0.0.1.a.test", "localhost@a.test"]
        {
            assert_eq!(origin(host), None, "{host}");
        }
    }
}
