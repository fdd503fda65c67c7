//! What a term asks of its timetable.

use std::fmt;
use std::str::FromStr;

use crate::Suggestion;

/// Decides how students are seated, and each criterion's default weight.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Objective {
    /// Seats every request that the limits allow, and pays for each clash.
    #[default]
    Clashes,
    /// Gives no seat that its student cannot attend, and pays for each request that goes unmet.
    Week,
}

impl Objective {
    const ALL: [Self; 2] = [Self::Clashes, Self::Week];

    fn name(self) -> &'static str {
        match self {
            Self::Clashes => "clashes",
            Self::Week => "week",
        }
    }
}

impl FromStr for Objective {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, Self::Err> {
        Self::ALL.into_iter().find(|objective| objective.name() == name).ok_or_else(|| {
            let near = Suggestion::among(name, Self::ALL.map(Self::name).into_iter());
            format!("`{name}` is not an objective{}", near.or("use `week` or `clashes`"))
        })
    }
}

impl fmt::Display for Objective {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}
