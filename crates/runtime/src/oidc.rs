//! Bearer tokens that an OpenID Connect provider has signed.

mod claims;
mod keys;
mod provider;
mod signature;

use std::sync::Arc;

use jsonwebtoken::errors::ErrorKind;
use jsonwebtoken::{AlgorithmFamily, Validation};
use serde_json::Value;

use crate::auth::{Identity, fingerprint};
use crate::client::BadConnection;
use crate::{Error, Result, Tls};
pub use claims::Claims;
use keys::Keys;
pub use provider::Provider;

/// How far the provider's clock and the server's may differ, in seconds.
const CLOCK_LEEWAY: u64 = 30;

const NOT_A_JWT: &str = "it is not a JWT that is signed with RSA, ECDSA or Ed25519";

/// Checks one provider's tokens. Clones share its keys, and the tokens that have been checked.
#[derive(Clone)]
pub struct Issuer {
    validation: Arc<Validation>,
    claims: Arc<Claims>,
    keys: Keys,
    provider: Arc<Provider>,
}

impl Issuer {
    /// Starts to follow the keys of the issuer at `url`, which need not be up yet.
    pub fn new(
        url: &str,
        audience: &str,
        claims: Claims,
        tls: &Tls,
    ) -> Result<Self, BadConnection> {
        signature::install();
        let mut validation = Validation::default();
        validation.set_required_spec_claims(&["iss", "aud", "exp"]);
        validation.set_issuer(&[url]);
        validation.set_audience(&[audience]);
        validation.validate_nbf = true;
        validation.leeway = CLOCK_LEEWAY;
        let provider = Arc::new(Provider::new(url, tls)?);
        let keys = Keys::follow(Arc::clone(&provider));
        Ok(Self { validation: validation.into(), claims: claims.into(), keys, provider })
    }

    pub fn provider(&self) -> &Provider {
        &self.provider
    }

    /// Whose token this is. Its signature is checked only the first time.
    pub async fn identify(&self, token: &str) -> Result<Identity> {
        let (fingerprint, mut keys) = (fingerprint(token), self.keys.current());
        if let Some(known) = keys.recall(&fingerprint).filter(|known| !known.has_expired()) {
            return Ok(known);
        }
        let header = jsonwebtoken::decode_header(token).ok();
        let header = header.filter(|header| header.alg.family() != AlgorithmFamily::Hmac);
        let header = header.ok_or(Error::BadToken(NOT_A_JWT))?;
        if keys.find(&header).is_none() {
            keys = self.keys.fetch_again().await?;
        }
        let key = keys.find(&header).ok_or(Error::BadToken("its key is not the issuer's"))?;

        let mut validation = Validation::clone(&self.validation);
        validation.algorithms = vec![header.alg];
        let decoded = jsonwebtoken::decode::<Value>(token, key, &validation);
        let payload = decoded.map_err(|error| Error::BadToken(cause(error.kind())))?.claims;
        let expiry = payload["exp"].as_f64().unwrap_or_default() as u64;
        let identity = Identity {
            caller: self.claims.caller(&payload)?,
            expiry: Some(expiry.saturating_add(CLOCK_LEEWAY)),
        };
        keys.remember(fingerprint, identity.clone());
        Ok(identity)
    }
}

/// A fixed message for each fault, so that no part of a token is quoted.
fn cause(kind: &ErrorKind) -> &'static str {
    match kind {
        ErrorKind::InvalidSignature => "its signature does not hold",
        ErrorKind::InvalidIssuer => "it is from another issuer",
        ErrorKind::InvalidAudience => "it is for another audience",
        ErrorKind::ExpiredSignature => Identity::EXPIRED,
        ErrorKind::ImmatureSignature => "it is not valid yet",
        ErrorKind::MissingRequiredClaim(_) => "it lacks one of `iss`, `aud` and `exp`",
        _ => NOT_A_JWT,
    }
}
