//! Certificates, and the rule that plain text stays on this machine.

use std::net::IpAddr;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use axum::http::Uri;
use hyper_rustls::HttpsConnector;
use hyper_util::client::legacy::connect::HttpConnector;
use tokio_rustls::rustls::crypto::{CryptoProvider, ring};
use tokio_rustls::rustls::pki_types::pem::{self, PemObject};
use tokio_rustls::rustls::pki_types::{CertificateDer, PrivateKeyDer};
use tokio_rustls::rustls::server::WebPkiClientVerifier;
use tokio_rustls::rustls::sign::{CertifiedKey, SingleCertAndKey};
use tokio_rustls::rustls::{ClientConfig, RootCertStore, ServerConfig};

pub(crate) const HTTP_1: &[u8] = b"http/1.1";
pub(crate) const HTTP_2: &[u8] = b"h2";

const HAS_CIPHERS: &str = "ring has ciphers for TLS 1.2 and 1.3";

#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum BadConnection {
    #[error("`{0}` is not a server's URL; write it as in `https://example.edu:7070`")]
    Url(String),
    #[error("the token has a character that a header cannot hold; copy it again")]
    Token,
    #[error(
        "`{0}` is not on loopback, so plain text would cross a network; use TLS, or if something \
         else encrypts it, set AULA_ALLOW_PLAINTEXT=true"
    )]
    Plaintext(String),
    #[error("cannot use {}: {cause}", path.display())]
    File { path: PathBuf, cause: String },
}

/// Whom a process trusts, and what it shows. The default trusts the system's authorities, shows
/// nothing, and speaks plain text only on loopback.
#[derive(Clone, Default)]
pub struct Tls {
    authorities: Option<RootCertStore>,
    identity: Option<Arc<SingleCertAndKey>>,
    allows_plaintext: bool,
}

impl Tls {
    /// Trusts the authorities in a PEM file, beside the system's.
    pub fn trust(&mut self, authorities: &Path) -> Result<(), BadConnection> {
        self.authorities = Some(read_authorities(authorities)?);
        Ok(())
    }

    /// Shows this chain as a server, and as a client to any server that asks for one.
    pub fn identify(&mut self, chain: &Path, key: &Path) -> Result<(), BadConnection> {
        let certificates = read_certificates(chain)?;
        let private = PrivateKeyDer::from_pem_file(key).map_err(unread(key, "private key"))?;
        let identity = CertifiedKey::from_der(certificates, private, &provider());
        let identity = identity.map_err(|error| {
            unusable(key, format!("it is not the key of {} ({error})", chain.display()))
        })?;
        self.identity = Some(Arc::new(identity.into()));
        Ok(())
    }

    pub fn allow_plaintext(&mut self) {
        self.allows_plaintext = true;
    }

    /// Whether plain text may go to, or come in at, a host.
    pub fn check_plaintext(&self, host: &str) -> Result<(), BadConnection> {
        let address = host.trim_matches(['[', ']']).parse::<IpAddr>();
        let is_loopback = host.eq_ignore_ascii_case("localhost")
            || address.is_ok_and(|address| address.to_canonical().is_loopback());
        let allowed = is_loopback || self.allows_plaintext;
        allowed.then_some(()).ok_or_else(|| BadConnection::Plaintext(host.to_owned()))
    }

    /// Reads an HTTP URL that this process may call.
    pub(crate) fn check_url(&self, url: &str) -> Result<Uri, BadConnection> {
        let malformed = || BadConnection::Url(url.to_owned());
        let uri: Uri = url.parse().map_err(|_| malformed())?;
        match (uri.scheme_str(), uri.host()) {
            (Some("https"), Some(_)) => Ok(uri),
            (Some("http"), Some(host)) => self.check_plaintext(host).map(|()| uri.clone()),
            _ => Err(malformed()),
        }
    }

    pub fn client(&self) -> ClientConfig {
        let mut roots = self.authorities.clone().unwrap_or_else(RootCertStore::empty);
        roots.add_parsable_certificates(rustls_native_certs::load_native_certs().certs);
        let builder = ClientConfig::builder_with_provider(provider())
            .with_safe_default_protocol_versions()
            .expect(HAS_CIPHERS)
            .with_root_certificates(roots);
        match self.identity.clone() {
            Some(identity) => builder.with_client_cert_resolver(identity),
            None => builder.with_no_client_auth(),
        }
    }

    pub(crate) fn connector(&self, protocol: &[u8]) -> HttpsConnector<HttpConnector> {
        let (mut tcp, mut config) = (HttpConnector::new(), self.client());
        tcp.enforce_http(false);
        tcp.set_nodelay(true);
        config.alpn_protocols = vec![protocol.to_vec()];
        (tcp, config).into()
    }

    /// How to serve TLS, if there is a certificate to serve it with. With `client_authorities`,
    /// every client must show a certificate from one of those in that file.
    pub fn server(
        &self,
        client_authorities: Option<&Path>,
    ) -> Result<Option<ServerConfig>, BadConnection> {
        let Some(identity) = self.identity.clone() else { return Ok(None) };
        let verifier = match client_authorities {
            Some(path) => WebPkiClientVerifier::builder_with_provider(
                read_authorities(path)?.into(),
                provider(),
            )
            .build()
            .map_err(|error| unusable(path, error))?,
            None => WebPkiClientVerifier::no_client_auth(),
        };
        let builder = ServerConfig::builder_with_provider(provider())
            .with_safe_default_protocol_versions()
            .expect(HAS_CIPHERS)
            .with_client_cert_verifier(verifier);
        let mut config = builder.with_cert_resolver(identity);
        // Calendar programs often speak only HTTP/1.1, which tonic's own TLS would turn away.
        config.alpn_protocols = vec![HTTP_2.to_vec(), HTTP_1.to_vec()];
        Ok(Some(config))
    }
}

#[allow(deprecated, reason = "ring has no post-quantum key exchange, but is far lighter to build")]
fn provider() -> Arc<CryptoProvider> {
    ring::default_provider().into()
}

fn read_certificates(path: &Path) -> Result<Vec<CertificateDer<'static>>, BadConnection> {
    CertificateDer::pem_file_iter(path)
        .and_then(Iterator::collect::<Result<Vec<_>, _>>)
        .and_then(|found| if found.is_empty() { Err(pem::Error::NoItemsFound) } else { Ok(found) })
        .map_err(unread(path, "certificate"))
}

fn read_authorities(path: &Path) -> Result<RootCertStore, BadConnection> {
    let mut roots = RootCertStore::empty();
    for certificate in read_certificates(path)? {
        roots.add(certificate).map_err(|error| unusable(path, error))?;
    }
    Ok(roots)
}

/// The parser's own words may quote the file, which may be a key.
fn unread(path: &Path, wanted: &str) -> impl Fn(pem::Error) -> BadConnection {
    move |error| match error {
        pem::Error::Io(error) => unusable(path, error),
        _ => unusable(path, format!("it holds no {wanted}; give one in PEM, unencrypted")),
    }
}

fn unusable(path: &Path, cause: impl ToString) -> BadConnection {
    BadConnection::File { path: path.to_owned(), cause: cause.to_string() }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn plain_text_stays_on_loopback_unless_it_is_allowed() {
        let mut tls = Tls::default();
        for url in ["http://localhost:1", "http://127.8.0.1", "http://[::1]:1", "https://a.test"] {
            assert!(tls.check_url(url).is_ok(), "{url}");
        }
        let remote = [
            "http://a.test",
            "http://192.0.2.1",
            "http://[::]:1",
            "http://localhost.a.test",
            "http://127.0.0.1.a.test",
            "http://localhost@a.test",
        ];
        for url in remote {
            assert!(matches!(tls.check_url(url), Err(BadConnection::Plaintext(_))), "{url}");
        }
        tls.allow_plaintext();
        assert!(remote.iter().all(|url| tls.check_url(url).is_ok()));
        assert!(matches!(tls.check_url("ftp://localhost"), Err(BadConnection::Url(_))));
    }
}
