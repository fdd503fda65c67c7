//! Who is calling.

use jsonwebtoken::get_current_timestamp;
use ring::digest::{SHA256, SHA256_OUTPUT_LEN, digest};
use tonic::Request;

use crate::{Error, Issuer, Result};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Student,
    Instructor,
    /// Runs terms, and may make any call.
    Registrar,
    /// An enrolment system.
    Enrolment,
    /// Another of Aula's services.
    Service,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Caller {
    /// A student's or an instructor's id as the term's files spell it. Records keep it as the actor.
    pub id: String,
    pub roles: Vec<Role>,
}

impl Caller {
    /// A request's caller and its message.
    pub fn of<T>(request: Request<T>) -> Result<(Self, T)> {
        let (_, mut extensions, message) = request.into_parts();
        Ok((extensions.remove().ok_or(Error::Unauthenticated)?, message))
    }

    /// Refuses anyone but a registrar, or `owner` in the given role.
    pub fn must_be(&self, role: Role, owner: &str) -> Result<()> {
        let is_owner = self.roles.contains(&role) && self.id == owner;
        let allowed = is_owner || self.roles.contains(&Role::Registrar);
        allowed.then_some(()).ok_or(Error::Denied)
    }
}

/// What a token proves.
#[derive(Debug, Clone)]
pub struct Identity {
    pub caller: Caller,
    /// The last second of Unix time in which the token is valid.
    pub(crate) expiry: Option<u64>,
}

impl Identity {
    pub(crate) const EXPIRED: &str = "it has expired";

    pub(crate) fn has_expired(&self) -> bool {
        self.expiry.is_some_and(|expiry| expiry < get_current_timestamp())
    }
}

/// A token's hash. Comparing hashes leaks nothing about a token through timing.
pub(crate) type Fingerprint = [u8; SHA256_OUTPUT_LEN];

pub(crate) fn fingerprint(token: &str) -> Fingerprint {
    digest(&SHA256, token.as_bytes()).as_ref().try_into().expect("it is SHA-256")
}

/// Turns a bearer token into a caller.
pub struct Authenticator {
    /// The tokens that never expire.
    fixed: Vec<(Fingerprint, Caller)>,
    issuer: Option<Issuer>,
}

impl Authenticator {
    /// The bearer of `service_token` is one of Aula's services, and that of `admin_token` is a
    /// registrar. Everyone else needs a token from the issuer.
    pub fn new(service_token: &str, admin_token: Option<&str>, issuer: Option<Issuer>) -> Self {
        let mut authenticator = Self { fixed: Vec::new(), issuer };
        let caller = |id: &str, role| Caller { id: id.to_owned(), roles: vec![role] };
        authenticator.accept(service_token, caller("service", Role::Service));
        if let Some(token) = admin_token {
            authenticator.accept(token, caller("admin", Role::Registrar));
        }
        authenticator
    }

    /// Takes the bearer of one more token for `caller`.
    pub fn accept(&mut self, token: &str, caller: Caller) {
        self.fixed.push((fingerprint(token), caller));
    }

    pub(crate) async fn identify(&self, token: &str) -> Result<Identity> {
        let given = fingerprint(token);
        match (self.fixed.iter().find(|(known, _)| *known == given), &self.issuer) {
            (Some((_, caller)), _) => Ok(Identity { caller: caller.clone(), expiry: None }),
            (None, Some(issuer)) => issuer.identify(token).await,
            (None, None) => Err(Error::BadToken("it is not this server's")),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_owner_or_a_registrar_acts() {
        let may = |id: &str, role| {
            Caller { id: id.into(), roles: vec![role] }.must_be(Role::Student, "007").is_ok()
        };
        assert!(may("007", Role::Student) && may("admin", Role::Registrar));
        assert!(!may("7", Role::Student) && !may("007", Role::Instructor));
    }
}
