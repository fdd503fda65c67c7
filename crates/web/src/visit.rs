//! Who is asking for a page, and in which term.

use std::collections::HashMap;
use std::ops::Deref;
use std::sync::Arc;

use aula_proto::names;
use aula_proto::v1::{GetTermRequest, Term};
use aula_runtime::client::{Aggregator, Connection, Intake, Matcher, Publisher};
use aula_runtime::{Caller, Role};
use axum::extract::{FromRequestParts, Path};
use axum::http::request::Parts;
use maud::Markup;

use crate::problem::Result;
use crate::url::Url;
use crate::view::{Page, Tab, TermView};
use crate::{Problem, Services, Site};

/// Someone who is signed in, with clients that call as them.
#[derive(Clone)]
pub(crate) struct Visitor {
    pub caller: Caller,
    services: Arc<Services>,
}

impl Visitor {
    pub(crate) fn new(caller: Caller, token: &str, services: &Services) -> Result<Self> {
        let own = |shared: &Connection| shared.acting_as(token).map_err(Problem::internal);
        let services = Services {
            intake: own(&services.intake)?,
            aggregator: own(&services.aggregator)?,
            matcher: own(&services.matcher)?,
            publisher: own(&services.publisher)?,
        };
        Ok(Self { caller, services: services.into() })
    }

    pub(crate) fn intake(&self) -> Intake {
        self.services.intake.intake()
    }

    pub(crate) fn aggregator(&self) -> Aggregator {
        self.services.aggregator.aggregator()
    }

    pub(crate) fn matcher(&self) -> Matcher {
        self.services.matcher.matcher()
    }

    pub(crate) fn publisher(&self) -> Publisher {
        self.services.publisher.publisher()
    }

    /// Spares a visitor a form that the services would refuse.
    pub(crate) fn expect(&self, role: Role) -> Result<()> {
        self.caller.roles.contains(&role).then_some(()).ok_or_else(Problem::wrong_role)
    }

    pub(crate) fn of(parts: &Parts) -> Option<Self> {
        parts.extensions.get::<Option<Self>>()?.clone()
    }
}

impl<S: Sync> FromRequestParts<S> for Visitor {
    type Rejection = Problem;

    async fn from_request_parts(parts: &mut Parts, _: &S) -> Result<Self> {
        Self::of(parts).ok_or_else(Problem::signed_out)
    }
}

/// A visitor to one of a term's pages, with the term as intake has just shown it to them.
pub(crate) struct Visit {
    visitor: Visitor,
    pub site: Arc<Site>,
    pub term: TermView,
}

impl Visit {
    pub(crate) fn link(&self, tab: Tab) -> Url {
        self.term.link(tab)
    }

    pub(crate) fn page(&self, tab: Tab, title: &str, content: Markup) -> Page {
        Page::in_term(&self.term, tab, title, &self.caller, content)
    }

    /// The name of the visitor's own ballot or ranking.
    pub(crate) fn own(&self, pattern: names::Pattern<2>) -> String {
        pattern.name([&self.term.id, &self.caller.id])
    }
}

impl Deref for Visit {
    type Target = Visitor;

    fn deref(&self) -> &Visitor {
        &self.visitor
    }
}

impl FromRequestParts<Arc<Site>> for Visit {
    type Rejection = Problem;

    async fn from_request_parts(parts: &mut Parts, site: &Arc<Site>) -> Result<Self> {
        let visitor = Visitor::from_request_parts(parts, site).await?;
        let name = names::TERM.name([&segment(parts, "term").await?]);
        let term: Term = visitor.intake().get_term(GetTermRequest { name }).await?.into_inner();
        Ok(Self { visitor, site: Arc::clone(site), term: TermView::new(term)? })
    }
}

/// A named part of the route.
pub(crate) async fn segment(parts: &mut Parts, name: &str) -> Result<String> {
    let path = Path::<HashMap<String, String>>::from_request_parts(parts, &()).await;
    path.ok().and_then(|Path(mut named)| named.remove(name)).ok_or_else(Problem::no_such_page)
}

/// Follows a list to its end. `page` gives the items at a token, and the next token.
pub(crate) async fn every<T, F: Future<Output = Result<(Vec<T>, String)>>>(
    page: impl Fn(String) -> F,
) -> Result<Vec<T>> {
    let (mut all, mut token) = page(String::new()).await?;
    while !token.is_empty() {
        let more;
        (more, token) = page(token).await?;
        all.extend(more);
    }
    Ok(all)
}
