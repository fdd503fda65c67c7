//! The middleware of every page.

use std::sync::Arc;
use std::time::Duration;

use aula_runtime::Caller;
use axum::body::{Body, to_bytes};
use axum::extract::{Request, State};
use axum::http::header::{self, HeaderName};
use axum::http::request::Parts;
use axum::http::{HeaderValue, Method, StatusCode};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};
use maud::html;
use tokio::time::timeout;

use crate::fields::Fields;
use crate::problem::Result;
use crate::url::Url;
use crate::view::{Page, prose};
use crate::{Problem, Site};

/// Twice the largest ballot. Anyone may send a form, so these two bound what a stranger can hold.
const MAX_FORM_BYTES: usize = 256 << 10;
const FORM_TIME: Duration = Duration::from_secs(30);

/// The script sends it, and can follow no redirection to the provider.
const FROM_SCRIPT: &str = "aula-script";

const HEADERS: [(HeaderName, &str); 4] = [
    (
        header::CONTENT_SECURITY_POLICY,
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; \
         connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'",
    ),
    (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
    // With `no-referrer`, browsers would leave the origin out of the site's own posts.
    (header::REFERRER_POLICY, "same-origin"),
    (header::CACHE_CONTROL, "no-store"),
];

/// The site's address as the visitor's browser knows it, such as `https://aula.example.edu`.
#[derive(Clone)]
pub(crate) struct Origin(pub String);

pub(crate) async fn harden(mut response: Response) -> Response {
    for (name, value) in HEADERS {
        response.headers_mut().entry(name).or_insert(HeaderValue::from_static(value));
    }
    response
}

/// Turns away other sites' requests, finds the visitor, and gives every problem its page.
pub(crate) async fn admit(State(site): State<Arc<Site>>, request: Request, next: Next) -> Response {
    let (mut head, body) = request.into_parts();
    let (body, form) = match check(&site, &mut head, body).await {
        Ok(checked) => checked,
        Err(problem) => return explain(&problem, None, None),
    };
    let (visitor, renewed) = match site.resume(&head.headers).await {
        Ok(resumed) => resumed.unzip(),
        Err(problem) => return explain(&problem, None, form),
    };
    let caller = visitor.as_ref().map(|visitor| visitor.caller.clone());
    let can_come_back = head.method == Method::GET && !head.headers.contains_key(FROM_SCRIPT);
    let here = head.uri.path_and_query().map(ToString::to_string).unwrap_or_default();
    head.extensions.insert(visitor);

    let mut response = next.run(Request::from_parts(head, body)).await;
    if let Some(problem) = response.extensions_mut().remove::<Problem>() {
        response = match problem.status {
            StatusCode::UNAUTHORIZED if can_come_back && caller.is_none() => {
                Url::to("/sign-in").with("next", here).into_response()
            }
            _ => explain(&problem, caller.as_ref(), form),
        };
    }
    // Cookies from signing in or out take precedence over those from a renewal.
    if !response.headers().contains_key(header::SET_COOKIE) {
        response.headers_mut().extend(renewed.unwrap_or_default());
    }
    response
}

/// The body, unless it is a form, and the form if it is one.
async fn check(site: &Site, head: &mut Parts, body: Body) -> Result<(Body, Option<Fields>)> {
    let text = |name| head.headers.get(name).and_then(|value| value.to_str().ok());
    let host = head.uri.authority().map(|host| host.as_str()).or_else(|| text(header::HOST));
    let origin = site.sign_in.origin(host.unwrap_or_default())?;
    // Every browser names the origin of a post, and no page can make it name another.
    if !head.method.is_safe() && text(header::ORIGIN) != Some(&origin) {
        return Err(Problem::denied(format!("Forms are taken only from the pages at `{origin}`.")));
    }
    let kind = text(header::CONTENT_TYPE).unwrap_or_default();
    let is_form = !head.method.is_safe() && kind.starts_with("application/x-www-form-urlencoded");
    head.extensions.insert(Origin(origin));
    if !is_form {
        return Ok((body, None));
    }
    let Ok(Ok(bytes)) = timeout(FORM_TIME, to_bytes(body, MAX_FORM_BYTES)).await else {
        return Err(Problem::invalid("The form is too large, or was cut short."));
    };
    let form = Fields::parse(&bytes);
    head.extensions.insert(form.clone());
    Ok((Body::empty(), Some(form)))
}

/// The script shows `#problem` over the page that it has. Without it, the form is offered again.
fn explain(problem: &Problem, caller: Option<&Caller>, form: Option<Fields>) -> Response {
    let content = html! {
        div.empty {
            div #problem {
                h1 { (problem.title) }
                (prose(&problem.detail))
                @if problem.status == StatusCode::UNAUTHORIZED {
                    p { a href="/sign-in?next=%2F%3Fagain" target="_blank" { "Sign in again, in a new tab" } }
                }
            }
            @if let Some(form) = form {
                form method="post" data-plain { (form) button.primary { "Send it again" } }
            }
            p { a href="/" { "Back to the terms" } }
        }
    };
    (problem.status, Page::outside(problem.title, caller, content)).into_response()
}
