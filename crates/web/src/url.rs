//! Addresses, with users' ids made safe in them.

use std::fmt::Display;

use axum::response::{IntoResponse, Redirect, Response};
use maud::Render;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};

const RESERVED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'_').remove(b'.');

#[derive(Debug, Clone)]
pub(crate) struct Url(String);

impl Url {
    /// `address` must be safe as it is.
    pub(crate) fn to(address: impl Into<String>) -> Self {
        Self(address.into())
    }

    pub(crate) fn term(id: &str) -> Self {
        Self::to("/terms").join(id)
    }

    pub(crate) fn join(&self, segment: &str) -> Self {
        Self(format!("{}/{}", self.0, encode(segment)))
    }

    /// With one more field in its query.
    pub(crate) fn with(&self, name: &str, value: impl Display) -> Self {
        let joint = if self.0.contains('?') { '&' } else { '?' };
        Self(format!("{}{joint}{name}={}", self.0, encode(&value.to_string())))
    }
}

pub(crate) fn encode(text: &str) -> impl Display {
    utf8_percent_encode(text, RESERVED)
}

impl Render for Url {
    fn render_to(&self, buffer: &mut String) {
        self.0.render_to(buffer);
    }
}

/// Sends the browser there.
impl IntoResponse for Url {
    fn into_response(self) -> Response {
        Redirect::to(&self.0).into_response()
    }
}
