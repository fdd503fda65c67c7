//! Differences in words.

use std::fmt::{self, Display, Formatter};

use itertools::Itertools;

use super::{count, hours, names, place};
use crate::{Change, Diff, Listed, Spot, StudentChange};

/// The totals, and a line for each section. Students are counted, and not named.
impl Display for Diff {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        if self.is_empty() {
            return writeln!(f, "The two timetables are the same.");
        }
        let sections = |kind: fn(&Change) -> bool| self.sections.iter().filter(|c| kind(c)).count();
        let placed = match sections(Change::is_placing) {
            0 => String::new(),
            placed => format!(" {placed} placed,"),
        };
        writeln!(
            f,
            "{} moved,{placed} {} added, {} removed.",
            count(sections(Change::is_move), "section"),
            sections(|change| change.before.is_none()),
            sections(|change| change.after.is_none()),
        )?;
        let students = self.students.iter();
        writeln!(
            f,
            "This affects {} and {}: {} reseated, {} with a section that moved.",
            count(self.instructors.len(), "instructor"),
            count(self.students.len(), "student"),
            students.clone().filter(|s| !s.left.is_empty() || !s.joined.is_empty()).count(),
            students.filter(|student| !student.moved.is_empty()).count(),
        )?;
        self.sections.iter().try_for_each(|change| writeln!(f, "  {change}"))
    }
}

impl Display for Change {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let at = |side: &Listed| place(side.place.as_ref());
        write!(f, "`{}`", self.section)?;
        let (before, after) = match (&self.before, &self.after) {
            (Some(before), Some(after)) => (before, after),
            (None, Some(after)) => return write!(f, " is added: {}", at(after)),
            (_, None) => return write!(f, " is removed"),
        };
        match (&before.place, &after.place) {
            _ if self.is_placing() => write!(f, " is placed: {}", at(after))?,
            _ if !self.is_move() => write!(f, " stays")?,
            (Some(Spot { hours: Some(from), .. }), Some(Spot { hours: Some(to), .. }))
                if at(before) == at(after) =>
            {
                write!(
                    f,
                    " stays at {}, which moves from {} to {}",
                    at(after),
                    hours(from),
                    hours(to)
                )?;
            }
            _ => write!(f, " moves from {} to {}", at(before), at(after))?,
        }
        let taught_by =
            if after.instructors.is_empty() { "nobody".into() } else { names(&after.instructors) };
        match before.instructors.iter().sorted().eq(after.instructors.iter().sorted()) {
            true if after.instructors.is_empty() => Ok(()),
            true => write!(f, ", taught by {taught_by}"),
            false => write!(f, ", now taught by {taught_by}"),
        }
    }
}

impl Display for StudentChange {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let parts = [("leaves", &self.left), ("joins", &self.joined), ("moves with", &self.moved)];
        let parts = parts.iter().filter(|(_, sections)| !sections.is_empty());
        let parts = parts.map(|(verb, sections)| format!("{verb} {}", names(sections)));
        write!(f, "`{}` {}", self.student, parts.format("; "))
    }
}
