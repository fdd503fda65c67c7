//! OpenID Connect's authorization code flow, with PKCE.
//!
//! The ID token is not read. Who someone is comes from the access token, as it does in the services.

use std::time::Duration;

use aula_ids::random_id;
use aula_runtime::Issuer;
use base64::Engine;
use base64::prelude::{BASE64_STANDARD, BASE64_URL_SAFE_NO_PAD};
use jiff::Timestamp;
use ring::digest::{SHA256, digest};
use serde::{Deserialize, Serialize};

use super::RETURN_PATH;
use crate::Problem;
use crate::cookies::from_now;
use crate::problem::Result;
use crate::url::{Url, encode};

/// How long a token is taken to last if the provider does not say: the shortest usual default.
const ASSUMED_LIFETIME: Duration = Duration::from_mins(5);

/// The pages, as the provider has them registered.
pub struct OidcClient {
    pub issuer: Issuer,
    /// Where browsers reach the pages, such as `https://aula.example.edu`.
    pub origin: String,
    pub id: String,
    /// Unset for a public client.
    pub secret: Option<String>,
    pub scope: String,
}

/// A sign-in that is with the provider.
#[derive(Serialize, Deserialize)]
pub(super) struct Attempt {
    pub state: String,
    verifier: String,
    /// The page to come back to.
    pub next: String,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Tokens {
    pub access: String,
    /// A refresh token, and when to use it.
    pub renewal: Option<(String, Timestamp)>,
}

impl Attempt {
    pub(super) fn new(next: &str) -> Self {
        Self { state: random_id(), verifier: random_id() + &random_id(), next: next.to_owned() }
    }
}

impl OidcClient {
    pub(super) async fn authorization(&self, attempt: &Attempt) -> Result<Url> {
        let challenge = digest(&SHA256, attempt.verifier.as_bytes());
        let endpoint = self.issuer.provider().endpoint("authorization_endpoint").await;
        Ok(Url::to(endpoint.map_err(Problem::unavailable)?)
            .with("response_type", "code")
            .with("client_id", &self.id)
            .with("redirect_uri", self.return_address())
            .with("scope", &self.scope)
            .with("state", &attempt.state)
            .with("code_challenge", BASE64_URL_SAFE_NO_PAD.encode(challenge))
            .with("code_challenge_method", "S256"))
    }

    pub(super) async fn redeem(&self, code: &str, attempt: &Attempt) -> Result<Tokens> {
        let address = self.return_address();
        let form =
            [("code", code), ("redirect_uri", &address), ("code_verifier", &attempt.verifier)];
        let tokens = self.request("authorization_code", &form, None).await?;
        // Report a token that the services would refuse now, or the sign-in would loop for ever.
        let refused = |error| Problem::invalid(format!("{error}\nTell the registrar."));
        self.issuer.identify(&tokens.access).await.map_err(refused)?;
        Ok(tokens)
    }

    /// Unset if they are not due, or cannot be renewed. The old ones may still hold.
    pub(super) async fn renew(&self, tokens: &Tokens) -> Option<Tokens> {
        let (refresh, _) = tokens.renewal.as_ref().filter(|(_, due)| *due <= Timestamp::now())?;
        self.request("refresh_token", &[("refresh_token", refresh)], Some(refresh)).await.ok()
    }

    /// Unset if the provider has no such page.
    pub(super) async fn sign_out(&self) -> Option<Url> {
        let endpoint = self.issuer.provider().endpoint("end_session_endpoint").await.ok()?;
        Some(Url::to(endpoint).with("client_id", &self.id))
    }

    /// `refresh` is kept unless the provider replaces it.
    async fn request(
        &self,
        grant: &str,
        fields: &[(&str, &str)],
        refresh: Option<&str>,
    ) -> Result<Tokens> {
        let form = form_urlencoded::Serializer::new(String::new())
            .extend_pairs([("grant_type", grant), ("client_id", &self.id)])
            .extend_pairs(fields)
            .finish();
        let login = self.secret.as_ref().map(|secret| {
            let pair = format!("{}:{}", encode(&self.id), encode(secret));
            format!("Basic {}", BASE64_STANDARD.encode(pair))
        });
        let answer = self.issuer.provider().request_tokens(login, form).await;
        let answer = answer.map_err(Problem::unavailable)?;
        let Some(access) = answer["access_token"].as_str() else {
            let error = answer["error"].as_str().unwrap_or("no token");
            tracing::warn!(error, grant, "the provider gave no token");
            return Err(Problem::invalid(format!("The provider said `{error}`. Start again.")));
        };
        let lifetime = answer["expires_in"].as_u64().map_or(ASSUMED_LIFETIME, Duration::from_secs);
        let refresh = answer["refresh_token"].as_str().or(refresh);
        // Early, so that the old token outlasts a short absence of the provider.
        let renewal = refresh.map(|token| (token.to_owned(), from_now(lifetime / 4 * 3)));
        Ok(Tokens { access: access.to_owned(), renewal })
    }

    fn return_address(&self) -> String {
        format!("{}{RETURN_PATH}", self.origin)
    }
}
