//! From a token's claims to a caller.

use aula_proto::names;
use serde_json::Value;

use crate::{Caller, Error, Result, Role};

/// Where a provider says who someone is. A claim is named whole, or by a path such as
/// `realm_access.roles`.
#[derive(Debug, Clone)]
pub struct Claims {
    /// The claim with a student's or an instructor's id.
    pub identity: String,
    /// The claim with one value or a list of them.
    pub role: String,
    /// The value that gives each role.
    pub grants: Vec<(Role, String)>,
}

impl Claims {
    pub(super) fn caller(&self, payload: &Value) -> Result<Caller> {
        let values = self.role_values(payload);
        let granted = self.grants.iter().filter(|(_, value)| values.contains(&value.as_str()));
        let mut roles: Vec<Role> = granted.map(|&(role, _)| role).collect();
        if let Some(id) = id_in(claim(payload, &self.identity)) {
            return Ok(Caller { id, roles });
        }
        // A program's token has no student number. Its subject names it, and owns no ballot.
        roles.retain(|role| !matches!(role, Role::Student | Role::Instructor));
        let id = id_in(&payload["sub"]).filter(|_| !roles.is_empty());
        Ok(Caller { id: id.ok_or(Error::BadToken("its identity claim holds no id"))?, roles })
    }

    fn role_values<'a>(&self, payload: &'a Value) -> Vec<&'a str> {
        match claim(payload, &self.role) {
            Value::Array(values) => values.iter().filter_map(Value::as_str).collect(),
            // Only scopes are lists of words. A group may be called "former registrar".
            Value::String(words) if matches!(self.role.as_str(), "scope" | "scp") => {
                words.split(' ').collect()
            }
            value => value.as_str().into_iter().collect(),
        }
    }
}

fn claim<'a>(payload: &'a Value, name: &str) -> &'a Value {
    payload.get(name).unwrap_or_else(|| name.split('.').fold(payload, |value, step| &value[step]))
}

fn id_in(value: &Value) -> Option<String> {
    let id = value.as_str().map(str::to_owned).or_else(|| Some(value.as_u64()?.to_string()))?;
    names::check_id("token", &id).is_ok().then_some(id)
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;
    use crate::Role::{Enrolment, Registrar, Student};

    fn read(role: &str, payload: Value) -> Option<(String, Vec<Role>)> {
        let grants = [(Student, "student"), (Registrar, "registrar"), (Enrolment, "sis")];
        let grants = grants.map(|(role, value)| (role, value.to_owned())).into();
        let claims = Claims { identity: "number".into(), role: role.into(), grants };
        claims.caller(&payload).ok().map(|caller| (caller.id, caller.roles))
    }

    #[test]
    fn roles_come_only_from_whole_values_of_the_named_claim() {
        let roles = |role: &str, value: Value| {
            let payload = json!({ "number": 7, role: value, "other": "registrar" });
            read(role, payload).unwrap().1
        };
        assert_eq!(roles("https://a.test/roles", json!(["x", 1, "student"])), [Student]);
        assert_eq!(roles("scope", json!("openid sis")), [Enrolment]);
        assert_eq!(roles("group", json!("registrar")), [Registrar]);
        assert_eq!(roles("group", json!("former registrar")), []);
        assert_eq!(roles("group", json!({ "registrar": false })), []);
        let nested = json!({ "number": "007", "realm": { "roles": ["student"] } });
        assert_eq!(read("realm.roles", nested), Some(("007".into(), vec![Student])));
    }

    #[test]
    fn a_subject_never_stands_in_for_a_students_id() {
        for number in [json!(null), json!(""), json!(["7"]), json!("a\nb")] {
            let payload = |roles| json!({ "sub": "7", "number": number, "roles": roles });
            assert_eq!(read("roles", payload(json!(["student"]))), None);
            let program = read("roles", payload(json!(["student", "sis"])));
            assert_eq!(program, Some(("7".into(), vec![Enrolment])));
        }
    }
}
