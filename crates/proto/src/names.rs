//! Resource names, such as `terms/autumn/ballots/007`.

use itertools::Itertools;

use crate::v1::Violation;

/// Longer than any real id, and short enough that a page of them stays small.
pub const MAX_ID_BYTES: usize = 256;

/// Stands for the newest draft or version.
pub const LATEST: &str = "latest";

pub const TERM: Pattern<1> = Pattern("terms/{term}");
pub const TALLY: Pattern<1> = Pattern("terms/{term}/tally");
pub const DRAFT_POLICY: Pattern<1> = Pattern("terms/{term}/draftPolicy");
pub const BALLOT: Pattern<2> = Pattern("terms/{term}/ballots/{student}");
pub const RANKING: Pattern<2> = Pattern("terms/{term}/rankings/{instructor}");
pub const OPERATION: Pattern<2> = Pattern("terms/{term}/operations/{operation}");
pub const DRAFT: Pattern<2> = Pattern("terms/{term}/drafts/{draft}");
pub const VERSION: Pattern<2> = Pattern("terms/{term}/versions/{number}");
pub const SCHEDULE: Pattern<3> = Pattern("terms/{term}/versions/{number}/schedules/{student}");
pub const TEACHING: Pattern<3> = Pattern("terms/{term}/versions/{number}/teaching/{instructor}");

/// A kind of name that holds `N` ids.
#[derive(Debug, Clone, Copy)]
pub struct Pattern<const N: usize>(&'static str);

impl<const N: usize> Pattern<N> {
    pub fn name(self, ids: [&str; N]) -> String {
        let mut ids = ids.into_iter().map(escape);
        let fill = |part: &str| if is_slot(part) { ids.next() } else { Some(part.to_owned()) };
        self.0.split('/').filter_map(fill).join("/")
    }

    /// The ids in `name`, which is the value of `field`.
    pub fn parse(self, field: &str, name: &str) -> Result<[String; N], Violation> {
        let malformed = || {
            let advice = "and in an id write `%` as `%25` and `/` as `%2F`";
            Violation::new(field, format!("write it as `{}`, {advice}", self.0))
        };
        let mut ids = Vec::with_capacity(N);
        for pair in self.0.split('/').zip_longest(name.split('/')) {
            let (expected, given) = pair.both().ok_or_else(malformed)?;
            if is_slot(expected) {
                let id = given.replace("%2F", "/").replace("%25", "%");
                if escape(&id) != given {
                    return Err(malformed());
                }
                check_id(field, &id)?;
                ids.push(id);
            } else if expected != given {
                return Err(malformed());
            }
        }
        ids.try_into().map_err(|_| malformed())
    }
}

/// Whether `id`, the value of `field`, can name a term or a person.
pub fn check_id(field: &str, id: &str) -> Result<(), Violation> {
    let cause = if id.is_empty() {
        "the id is blank; fill it in".to_owned()
    } else if id.len() > MAX_ID_BYTES {
        format!("the id has {} bytes, and the limit is {MAX_ID_BYTES}; shorten it", id.len())
    } else if id.contains(char::is_control) {
        format!("the id {id:?} has a control character; remove it")
    } else {
        return Ok(());
    };
    Err(Violation::new(field, cause))
}

fn is_slot(part: &str) -> bool {
    part.starts_with('{')
}

fn escape(id: &str) -> String {
    id.replace('%', "%25").replace('/', "%2F")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_id_survives_a_name() {
        for id in ["007", "a/b", "100%", "%2F", "%252F", "*.>", "Zoë Ng", "{term}"] {
            assert_eq!(BALLOT.parse("name", &BALLOT.name([id, id])).unwrap(), [id, id]);
        }
        assert_eq!(TALLY.name(["2027/28"]), "terms/2027%2F28/tally");
    }

    #[test]
    fn malformed_names_are_refused() {
        let long = format!("terms/{}", "x".repeat(MAX_ID_BYTES + 1));
        for name in ["", "terms", "terms/", "term/a", "terms/a/b", "terms/5%", "terms/\n", &long] {
            assert_eq!(TERM.parse("parent", name).unwrap_err().field, "parent", "{name}");
        }
    }
}
