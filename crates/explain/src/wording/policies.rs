//! Policies in words.

use std::fmt::{self, Display, Formatter};

use super::count;
use crate::{Allowance, Selection, Selections};

/// A headed list with every row, or nothing if there is none.
impl Display for Selections {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        if !self.rows.is_empty() {
            writeln!(f, "What each row picks:")?;
        }
        self.rows.iter().try_for_each(|row| writeln!(f, "  - {row}."))
    }
}

impl Display for Selection {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Self { table, row, name, sections, groups, rooms, times } = self;
        write!(f, "`{name}` (row {row} of {table}): {}", count(*sections, "section"))?;
        for (number, before, noun) in
            [(groups, " in", "group"), (rooms, ",", "room"), (times, ",", "time")]
        {
            number.iter().try_for_each(|&number| write!(f, "{before} {}", count(number, noun)))?;
        }
        Ok(())
    }
}

/// As in "`Prime time` for `CS` (row 2 of policies)".
impl Display for Allowance {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "`{}`", self.policy)?;
        if !self.group.is_empty() {
            write!(f, " for `{}`", self.group)?;
        }
        write!(f, " (row {} of policies)", self.row)
    }
}
