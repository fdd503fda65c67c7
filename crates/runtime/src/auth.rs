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
    /// The last second of Unix time in which it does.
    pub(crate) expiry: Option<u64>,
}

impl Identity {
    pub(crate) const EXPIRED: &str = "it has expired";

    pub(crate) fn has_expired(&self) -> bool {
        self.expiry.is_some_and(|expiry| expiry < get_current_timestamp())
    }
}

/// Stands for a token. The time that it takes to compare two says nothing about either token.
pub(crate) type Fingerprint = [u8; SHA256_OUTPUT_LEN];

pub(crate) fn fingerprint(token: &str) -> Fingerprint {
    digest(&SHA256, token.as_bytes()).as_ref().try_into().expect("it is SHA-256")
}

/// Turns a bearer token into a caller.
pub struct Authenticator {
    service: Fingerprint,
    admin: Option<Fingerprint>,
    issuer: Option<Issuer>,
}

impl Authenticator {
    /// The bearer of `service_token` is one of Aula's services, and that of `admin_token` is a
    /// registrar. Everyone else needs a token from the issuer.
    pub fn new(service_token: &str, admin_token: Option<&str>, issuer: Option<Issuer>) -> Self {
        Self { service: fingerprint(service_token), admin: admin_token.map(fingerprint), issuer }
    }

    pub async fn identify(&self, token: &str) -> Result<Identity> {
        let (id, role) = match (fingerprint(token), &self.issuer) {
            (given, _) if given == self.service => ("service", Role::Service),
            (given, _) if Some(given) == self.admin => ("admin", Role::Registrar),
            (_, Some(issuer)) => return issuer.identify(token).await,
            (_, None) => return Err(Error::BadToken("it is not this server's")),
        };
        Ok(Identity { caller: Caller { id: id.to_owned(), roles: vec![role] }, expiry: None })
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
