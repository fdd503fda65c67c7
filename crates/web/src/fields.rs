//! What a form or a query says.

use std::convert::Infallible;
use std::sync::Arc;

use aula_proto::v1::Choice;
use axum::extract::FromRequestParts;
use axum::http::request::Parts;
use itertools::izip;
use maud::{Markup, Render, html};

/// A posted form's fields, or else the query's.
#[derive(Debug, Clone, Default)]
pub(crate) struct Fields(Arc<[(String, String)]>);

impl Fields {
    pub(crate) fn parse(encoded: &[u8]) -> Self {
        Self(form_urlencoded::parse(encoded).into_owned().collect())
    }

    pub(crate) fn all(&self, name: &str) -> impl Iterator<Item = &str> {
        self.0.iter().filter(move |(key, _)| key == name).map(|(_, value)| value.as_str())
    }

    pub(crate) fn get(&self, name: &str) -> Option<&str> {
        self.all(name).next()
    }

    pub(crate) fn has(&self, name: &str) -> bool {
        self.get(name).is_some()
    }

    /// Blank if it is missing.
    pub(crate) fn text(&self, name: &str) -> &str {
        self.get(name).unwrap_or_default()
    }

    pub(crate) fn number<T: std::str::FromStr>(&self, name: &str) -> Option<T> {
        self.get(name)?.trim().parse().ok()
    }

    /// A request's id: the same if this form is sent twice, and another if anything in it differs.
    /// The form must hold a random field.
    pub(crate) fn digest(&self) -> String {
        aula_ids::digest(&format!("{:?}", self.0))
    }

    /// What [`hidden_choices`] wrote.
    pub(crate) fn choices(&self) -> Vec<Choice> {
        let choice = |(course, time, rank): (&str, &str, &str)| Choice {
            course: course.into(),
            time: time.into(),
            rank: rank.parse().unwrap_or(1),
        };
        izip!(self.all("course"), self.all("time"), self.all("rank")).map(choice).collect()
    }
}

/// As hidden inputs, which send them again.
impl Render for Fields {
    fn render(&self) -> Markup {
        html! { @for (name, value) in self.0.iter() { (hidden(name, value)) } }
    }
}

impl<S: Sync> FromRequestParts<S> for Fields {
    type Rejection = Infallible;

    async fn from_request_parts(parts: &mut Parts, _: &S) -> Result<Self, Infallible> {
        let query = || Self::parse(parts.uri.query().unwrap_or_default().as_bytes());
        Ok(parts.extensions.get().cloned().unwrap_or_else(query))
    }
}

pub(crate) fn hidden(name: &str, value: impl Render) -> Markup {
    html! { input type="hidden" name=(name) value=(value); }
}

pub(crate) fn hidden_choices(choices: &[Choice]) -> Markup {
    html! {
        @for Choice { course, time, rank } in choices {
            (hidden("course", course)) (hidden("time", time)) (hidden("rank", rank))
        }
    }
}
