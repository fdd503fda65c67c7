//! Calls to an OpenID Connect provider, at the addresses that discovery gives.

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use axum::body::{Body, to_bytes};
use axum::http::Request;
use axum::http::header::{AUTHORIZATION, CONTENT_TYPE};
use hyper_rustls::HttpsConnector;
use hyper_util::client::legacy::Client;
use hyper_util::client::legacy::connect::HttpConnector;
use hyper_util::rt::TokioExecutor;
use serde_json::Value;
use tokio::time::timeout;

use crate::Tls;
use crate::client::BadConnection;
use crate::tls::HTTP_1;

/// Someone waits for each answer, and few wait longer than this.
const ANSWER_TIME: Duration = Duration::from_secs(10);

/// Real documents have a few kilobytes.
const MAX_DOCUMENT_BYTES: usize = 1 << 20;

type Fault = Box<dyn std::error::Error + Send + Sync>;

pub struct Provider {
    pub(super) url: String,
    tls: Tls,
    client: Client<HttpsConnector<HttpConnector>, Body>,
    /// The last discovery document, which is fetched with the keys.
    discovered: Mutex<Value>,
}

impl Provider {
    pub(super) fn new(url: &str, tls: &Tls) -> Result<Self, BadConnection> {
        tls.check_url(url)?;
        let mut client = Client::builder(TokioExecutor::new());
        let client = client.pool_max_idle_per_host(0).build(tls.connector(HTTP_1));
        Ok(Self { url: url.to_owned(), tls: tls.clone(), client, discovered: Mutex::default() })
    }

    /// The address under a key of the discovery document, such as `authorization_endpoint`.
    pub async fn endpoint(&self, key: &str) -> Result<String, Fault> {
        if self.discovered().is_null() {
            self.discover().await?;
        }
        let url = self.discovered()[key].as_str().map(str::to_owned);
        let url = url.ok_or_else(|| format!("its discovery document has no `{key}`"))?;
        self.tls.check_url(&url)?;
        Ok(url)
    }

    /// What the token endpoint answers to a form: tokens, or an `error`.
    pub async fn request_tokens(
        &self,
        login: Option<String>,
        form: String,
    ) -> Result<Value, Fault> {
        let mut request = Request::post(self.endpoint("token_endpoint").await?)
            .header(CONTENT_TYPE, "application/x-www-form-urlencoded");
        if let Some(login) = login {
            request = request.header(AUTHORIZATION, login);
        }
        self.call(request.body(form.into())?, true).await
    }

    pub(super) async fn keys(&self) -> Result<Vec<Value>, Fault> {
        self.discover().await?;
        let url = self.endpoint("jwks_uri").await?;
        let keys = self.get(&url).await?["keys"].as_array().cloned();
        Ok(keys.ok_or_else(|| format!("{url} lists no keys"))?)
    }

    async fn discover(&self) -> Result<(), Fault> {
        let url = format!("{}/.well-known/openid-configuration", self.url.trim_end_matches('/'));
        let document = self.get(&url).await?;
        let issuer = document["issuer"].as_str().unwrap_or_default();
        if issuer != self.url {
            return Err(format!("it calls itself `{issuer}`; give exactly that").into());
        }
        *self.discovered() = document;
        Ok(())
    }

    async fn get(&self, url: &str) -> Result<Value, Fault> {
        self.call(Request::get(url).body(Body::empty())?, false).await
    }

    async fn call(&self, request: Request<Body>, may_refuse: bool) -> Result<Value, Fault> {
        let url = request.uri().clone();
        let answer = async {
            let response = self.client.request(request).await?;
            let status = response.status();
            if !(status.is_success() || may_refuse && status.is_client_error()) {
                return Err(format!("{url} answered {status}").into());
            }
            let document = to_bytes(Body::new(response.into_body()), MAX_DOCUMENT_BYTES).await?;
            Ok(serde_json::from_slice(&document).map_err(|error| format!("in {url}, {error}"))?)
        };
        timeout(ANSWER_TIME, answer).await?
    }

    fn discovered(&self) -> MutexGuard<'_, Value> {
        self.discovered.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
