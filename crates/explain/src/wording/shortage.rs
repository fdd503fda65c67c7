//! Shortages and their remedies in words.

use std::fmt::{self, Display, Formatter};

use itertools::Itertools;

use super::{bullets, count, names, number};
use crate::shortage::{AnotherSection, MORE_SEATS, MoreSeats, Shortage, Shortages};

/// A headed list, or nothing if there is nothing to say.
impl Display for Shortages {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let lines = self.courses.iter().map(|shortage| format!("{shortage}."));
        bullets(f, "Where more seats would help most", lines.collect())
    }
}

impl Display for Shortage {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let seats =
            self.more_seats.iter().map(|it| format!("{it} would save {}", number(it.saved)));
        let section =
            self.another_section.iter().map(|it| format!("{it} would save {}", number(it.saved)));
        let unmet = count(self.unmet, "unmet request");
        write!(f, "`{}` has {unmet}: {}", self.course, seats.chain(section).format("; "))
    }
}

impl Display for MoreSeats {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let each = if self.sections.len() > 1 { "each of " } else { "" };
        let room = if self.needs_larger_room { " (in a larger room)" } else { "" };
        write!(f, "{MORE_SEATS} more seats in {each}{}{room}", names(&self.sections))
    }
}

impl Display for AnotherSection {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "another section like `{}` at {}", self.like, self.place)
    }
}
