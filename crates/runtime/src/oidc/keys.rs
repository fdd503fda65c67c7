//! An issuer's public keys: found by discovery, and followed as they rotate.

use std::collections::HashMap;
use std::iter::successors;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use jsonwebtoken::jwk::{Jwk, PublicKeyUse};
use jsonwebtoken::{DecodingKey, Header};
use serde::Deserialize;
use serde_json::Value;
use tokio::sync::{mpsc, oneshot, watch};
use tokio::time::{sleep, timeout};

use super::Provider;
use crate::auth::{Fingerprint, Identity};
use crate::{Error, Result};

/// How long a key that the issuer has withdrawn may still be honoured.
const REFRESH_INTERVAL: Duration = Duration::from_mins(5);

/// Between fetches, so that tokens with made-up keys cannot make the server flood the issuer.
const FETCH_PAUSE: Duration = Duration::from_secs(2);

/// Calls that wait for a fetch: as many as one system may have in flight.
const MAX_WAITING: usize = 4096;

/// About 15 MiB. To forget them all costs each active caller one signature check.
const MAX_REMEMBERED: usize = 50_000;

type Waiter = oneshot::Sender<bool>;

#[derive(Clone)]
pub(super) struct Keys {
    current: watch::Receiver<Arc<KeySet>>,
    waiters: mpsc::Sender<Waiter>,
}

/// The keys at one time. The tokens that they have verified are forgotten with them.
#[derive(Default)]
pub(super) struct KeySet {
    keys: Vec<(Jwk, DecodingKey)>,
    verified: Mutex<HashMap<Fingerprint, Identity>>,
}

impl Keys {
    pub(super) fn follow(provider: Arc<Provider>) -> Self {
        let (publish, current) = watch::channel(Arc::default());
        let (waiters, waiting) = mpsc::channel(MAX_WAITING);
        tokio::spawn(provider.follow(publish, waiting));
        Self { current, waiters }
    }

    pub(super) fn current(&self) -> Arc<KeySet> {
        Arc::clone(&self.current.borrow())
    }

    /// The keys after the next fetch, which this brings forward.
    pub(super) async fn fetch_again(&self) -> Result<Arc<KeySet>> {
        let (waiter, fetched) = oneshot::channel();
        self.waiters.try_send(waiter).map_err(|_| Error::Overloaded("tokens with unknown keys"))?;
        if fetched.await == Ok(true) { Ok(self.current()) } else { Err(Error::IssuerUnavailable) }
    }
}

impl KeySet {
    fn new(published: &[Value]) -> Self {
        // A key of a kind that is unknown here leaves the others usable.
        let keys = published.iter().filter_map(|key| {
            let jwk = Jwk::deserialize(key).ok()?;
            let key = DecodingKey::from_jwk(&jwk).ok()?;
            matches!(jwk.common.public_key_use, None | Some(PublicKeyUse::Signature))
                .then_some((jwk, key))
        });
        Self { keys: keys.collect(), verified: Mutex::default() }
    }

    /// The key that a token names, if it is one for the token's algorithm.
    pub(super) fn find(&self, header: &Header) -> Option<&DecodingKey> {
        let found = self.keys.iter().find(|(Jwk { common, .. }, key)| {
            (header.kid.is_none() || header.kid == common.key_id)
                && key.family() == header.alg.family()
                && common.key_algorithm.is_none_or(|only| only == header.alg.into())
        });
        found.map(|(_, key)| key)
    }

    pub(super) fn recall(&self, token: &Fingerprint) -> Option<Identity> {
        self.verified().get(token).cloned()
    }

    pub(super) fn remember(&self, token: Fingerprint, identity: Identity) {
        let mut verified = self.verified();
        if verified.len() >= MAX_REMEMBERED {
            verified.clear();
        }
        verified.insert(token, identity);
    }

    fn verified(&self) -> MutexGuard<'_, HashMap<Fingerprint, Identity>> {
        self.verified.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Provider {
    /// Runs for as long as any [`Keys`] lives. While the issuer is away, its last keys stand.
    async fn follow(
        self: Arc<Self>,
        current: watch::Sender<Arc<KeySet>>,
        mut waiting: mpsc::Receiver<Waiter>,
    ) {
        let (mut known, mut first) = (Vec::new(), None);
        loop {
            let fetched = self.keys().await;
            let succeeded = fetched.is_ok();
            match fetched {
                Ok(published) if published == known => {}
                Ok(published) => {
                    current.send_replace(Arc::new(KeySet::new(&published)));
                    known = published;
                }
                Err(fault) => {
                    let causes = successors(fault.source(), |cause| cause.source());
                    let error = causes.last().map_or(fault.to_string(), ToString::to_string);
                    tracing::error!(issuer = self.url, error, "cannot fetch the issuer's keys");
                }
            }
            while let Some(waiter) = first.take().or_else(|| waiting.try_recv().ok()) {
                _ = waiter.send(succeeded);
            }
            sleep(FETCH_PAUSE).await;
            match timeout(REFRESH_INTERVAL, waiting.recv()).await {
                Ok(None) => return,
                woken => first = woken.ok().flatten(),
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use jsonwebtoken::Algorithm::{self, ES256, PS256, RS256};
    use serde_json::json;

    use super::*;
    use crate::Caller;

    #[test]
    fn a_key_serves_only_its_own_use_and_algorithm() {
        let keys = KeySet::new(&[
            json!({ "kid": "odd", "kty": 7 }),
            json!({ "kid": "sealing", "kty": "RSA", "n": "AQAB", "e": "AQAB", "use": "enc" }),
            json!({ "kid": "strict", "kty": "RSA", "n": "AQAB", "e": "AQAB", "alg": "RS256" }),
            json!({ "kid": "any", "kty": "RSA", "n": "AQAB", "e": "AQAB" }),
        ]);
        let serves = |kid: &str, alg: Algorithm| {
            keys.find(&Header { kid: Some(kid.into()), ..Header::new(alg) }).is_some()
        };
        assert!(serves("strict", RS256) && serves("any", PS256));
        assert!(!serves("strict", PS256) && !serves("any", ES256) && !serves("sealing", RS256));
    }

    #[test]
    fn remembered_tokens_are_bounded() {
        let (keys, mut token) = (KeySet::default(), Fingerprint::default());
        let caller = Caller { id: String::new(), roles: Vec::new() };
        for number in 0..=MAX_REMEMBERED as u64 {
            token[..8].copy_from_slice(&number.to_le_bytes());
            keys.remember(token, Identity { caller: caller.clone(), expiry: None });
        }
        assert!(keys.recall(&token).is_some() && keys.verified().len() <= MAX_REMEMBERED);
    }
}
