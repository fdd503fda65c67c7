//! Who is calling.

use ring::digest::{Digest, SHA256, digest};
use tonic::Request;

use crate::{Error, Result};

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

/// Turns a bearer token into a caller.
#[tonic::async_trait]
pub trait Authenticator: Send + Sync + 'static {
    async fn authenticate(&self, token: &str) -> Result<Caller>;
}

/// One shared secret, whose bearer is a registrar.
pub struct AdminToken(Digest);

impl AdminToken {
    pub fn new(token: &str) -> Self {
        Self(digest(&SHA256, token.as_bytes()))
    }
}

#[tonic::async_trait]
impl Authenticator for AdminToken {
    async fn authenticate(&self, token: &str) -> Result<Caller> {
        // The time that it takes to compare digests says nothing about the token.
        if Self::new(token).0.as_ref() != self.0.as_ref() {
            return Err(Error::Unauthenticated);
        }
        Ok(Caller { id: "admin".to_owned(), roles: vec![Role::Registrar] })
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
