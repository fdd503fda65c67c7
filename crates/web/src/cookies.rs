//! Cookies that only a replica can read or make.

use std::time::Duration;

use axum::http::header::{COOKIE, SET_COOKIE};
use axum::http::{HeaderMap, HeaderValue};
use base64::Engine;
use base64::prelude::BASE64_URL_SAFE_NO_PAD as BASE64;
use jiff::Timestamp;
use ring::aead::{Aad, CHACHA20_POLY1305, LessSafeKey, NONCE_LEN, Nonce};
use ring::hkdf::{HKDF_SHA256, Salt};
use ring::rand::SystemRandom;
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::Problem;

/// A browser keeps 4,096 bytes of a cookie, its name included.
const PART_BYTES: usize = 4000;

/// Room for tokens with a hundred groups. Few proxies pass more.
const MAX_PARTS: usize = 3;

/// A release that changes what cookies hold changes this, and everyone signs in again.
const FORMAT: &[u8] = b"aula cookies 1";

pub(crate) struct Jar {
    key: LessSafeKey,
    is_secure: bool,
}

impl Jar {
    pub(crate) fn new(secret: &str, is_secure: bool) -> Self {
        let source = Salt::new(HKDF_SHA256, FORMAT).extract(secret.as_bytes());
        let key = source.expand(&[], &CHACHA20_POLY1305).expect("a key is a short output");
        Self { key: LessSafeKey::new(key.into()), is_secure }
    }

    /// Unset if it is missing, altered, past its time, or was sealed under another name or key.
    pub(crate) fn open<T: DeserializeOwned>(&self, request: &HeaderMap, name: &str) -> Option<T> {
        let parts = (0..MAX_PARTS).map_while(|part| find(request, &self.part_name(name, part)));
        let mut sealed = BASE64.decode(parts.collect::<String>()).ok()?;
        let (nonce, text) = sealed.split_first_chunk_mut()?;
        let nonce = Nonce::assume_unique_for_key(*nonce);
        let text = self.key.open_in_place(nonce, Aad::from(name), text).ok()?;
        let (until, value): (Timestamp, T) = serde_json::from_slice(text).ok()?;
        (Timestamp::now() < until).then_some(value)
    }

    /// The headers that set a cookie. It ends when the browser closes, or at `until`.
    pub(crate) fn seal(
        &self,
        name: &str,
        value: &impl Serialize,
        until: Timestamp,
    ) -> Result<HeaderMap, Problem> {
        let mut text = serde_json::to_vec(&(until, value)).map_err(Problem::internal)?;
        let nonce = ring::rand::generate::<[u8; NONCE_LEN]>(&SystemRandom::new());
        let nonce = nonce.map_err(Problem::internal)?.expose();
        (self.key)
            .seal_in_place_append_tag(
                Nonce::assume_unique_for_key(nonce),
                Aad::from(name),
                &mut text,
            )
            .map_err(Problem::internal)?;
        let sealed = BASE64.encode([&nonce, &text[..]].concat());
        if sealed.len() > MAX_PARTS * PART_BYTES {
            let advice = "have the provider put fewer groups in them";
            return Err(Problem::internal(format!("the tokens do not fit in cookies; {advice}")));
        }
        Ok(self.set(name, &sealed))
    }

    pub(crate) fn clear(&self, name: &str) -> HeaderMap {
        self.set(name, "")
    }

    /// Sets every part, so that none is left from a longer value.
    fn set(&self, name: &str, mut rest: &str) -> HeaderMap {
        let secure = if self.is_secure { "; Secure" } else { "" };
        let cookie = |part| {
            let value;
            (value, rest) = rest.split_at(rest.len().min(PART_BYTES));
            let end = if value.is_empty() { "; Max-Age=0" } else { "" };
            let name = self.part_name(name, part);
            let cookie = format!("{name}={value}; Path=/; HttpOnly; SameSite=Lax{secure}{end}");
            (SET_COOKIE, HeaderValue::try_from(cookie).expect("it is ASCII"))
        };
        (0..MAX_PARTS).map(cookie).collect()
    }

    /// The prefix keeps the university's other hosts from setting it.
    fn part_name(&self, name: &str, part: usize) -> String {
        format!("{}aula-{name}-{part}", if self.is_secure { "__Host-" } else { "" })
    }
}

pub(crate) fn from_now(span: Duration) -> Timestamp {
    Timestamp::now().checked_add(span).unwrap_or(Timestamp::MAX)
}

fn find<'a>(request: &'a HeaderMap, name: &str) -> Option<&'a str> {
    // Other sites' cookies may share the header, and need not be ASCII.
    let headers = request.get_all(COOKIE).into_iter();
    let mut cookies = headers.flat_map(|header| header.as_bytes().split(|&byte| byte == b';'));
    cookies.find_map(|cookie| {
        str::from_utf8(cookie).ok()?.trim().strip_prefix(name)?.strip_prefix('=')
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    /// What a browser sends back.
    fn echo(set: &HeaderMap) -> HeaderMap {
        let set = set.values().map(|cookie| cookie.to_str().unwrap());
        let kept = set.filter(|cookie| !cookie.contains("Max-Age=0"));
        kept.map(|cookie| (COOKIE, cookie.split(';').next().unwrap().parse().unwrap())).collect()
    }

    #[test]
    fn a_long_value_returns_to_any_replica_in_cookies_that_a_browser_keeps() {
        let value = "secret".repeat(1400);
        let set = Jar::new("key", true).seal("a", &value, Timestamp::MAX).unwrap();
        for cookie in set.values().map(|cookie| cookie.to_str().unwrap()) {
            assert!(cookie.len() < 4096 && !cookie.contains("secret"));
            assert!(cookie.starts_with("__Host-"));
            assert!(cookie.ends_with("; Path=/; HttpOnly; SameSite=Lax; Secure"));
        }
        assert_eq!(Jar::new("key", true).open(&echo(&set), "a"), Some(value.clone()));
        assert!(Jar::new("key", true).seal("a", &value.repeat(2), Timestamp::MAX).is_err());
    }

    #[test]
    fn nothing_else_opens() {
        let jar = Jar::new("key", false);
        let sent = |until| echo(&jar.seal("a", &7, until).unwrap());
        let edited = |edit: fn(&str) -> String| {
            let cookie = edit(sent(Timestamp::MAX)[COOKIE].to_str().unwrap());
            HeaderMap::from_iter([(COOKIE, HeaderValue::from_bytes(cookie.as_bytes()).unwrap())])
        };
        assert_eq!(jar.open(&edited(|cookie| format!("é=1; {cookie}")), "a"), Some(7));
        assert_eq!(jar.open::<u8>(&edited(|cookie| cookie.replace('=', "=AAAA")), "a"), None);
        assert_eq!(jar.open::<u8>(&edited(|cookie| cookie.replace("aula-a", "aula-b")), "b"), None);
        assert_eq!(jar.open::<u8>(&sent(Timestamp::now()), "a"), None);
        assert_eq!(Jar::new("other", false).open::<u8>(&sent(Timestamp::MAX), "a"), None);
    }
}
