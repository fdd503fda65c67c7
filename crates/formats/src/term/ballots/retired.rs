//! The courses that ballots name and the term lacks, which `skip_unknown_courses` passes over.

use aula_explain::wording::count;
use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::Offer;
use crate::diagnostic::Report;
use crate::notation;
use crate::sheet::cell::key;
use crate::table::Table;

/// The courses that the warning names.
const MOST_NAMED: usize = 10;

#[derive(Debug)]
pub(super) struct Retired {
    /// Unset if none may be passed over.
    courses: Option<FxHashSet<String>>,
}

impl Retired {
    /// Another spelling of a course that the term has is a slip, and stays an error.
    pub(super) fn among(ballots: Option<&Table>, offer: &Offer, report: &mut Report) -> Self {
        let Some(table) = ballots.filter(|_| offer.skips_unknown_courses) else {
            return Self { courses: None };
        };
        let [course, instead_of] = ["course", "instead_of"].map(|column| table.position(column));
        let named =
            table.rows().flat_map(|row| notation::list(row.at(instead_of)).chain([row.at(course)]));
        let unknown =
            named.filter(|&name| !name.is_empty() && !offer.courses.contains(name)).unique();
        let offered: FxHashSet<_> = offer.courses.iter().map(|name| key(name)).collect();
        let gone = unknown.filter(|name| !offered.contains(&key(name))).collect_vec();
        let retired = Self { courses: Some(gone.iter().map(|&name| name.to_owned()).collect()) };
        if !gone.is_empty() {
            let rows = table
                .rows()
                .filter(|row| retired.voids(row.at(course), row.at(instead_of)))
                .count();
            let more = if gone.len() > MOST_NAMED { " and others" } else { "" };
            let message = format!(
                "{} for {} that the term lacks {} passed over: `{}`{more}",
                count(rows, "row"),
                count(gone.len(), "course"),
                if rows == 1 { "is" } else { "are" },
                gone.iter().take(MOST_NAMED).format("`, `")
            );
            report.warn(table.location(), message);
        }
        retired
    }

    fn has(&self, course: &str) -> bool {
        self.courses.as_ref().is_some_and(|courses| courses.contains(course))
    }

    /// Whether a row is for such a course, or is an alternate to nothing else.
    pub(super) fn voids(&self, course: &str, instead_of: &str) -> bool {
        self.has(course)
            || (notation::list(instead_of).next().is_some()
                && self.others(instead_of).next().is_none())
    }

    pub(super) fn others<'a>(&self, list: &'a str) -> impl Iterator<Item = &'a str> {
        notation::list(list).filter(|course| !self.has(course))
    }

    /// The end of the message for an unknown course.
    pub(super) fn advice(&self) -> &'static str {
        match self.courses {
            Some(_) => "",
            None => {
                " (to pass over the courses that the term lacks, set `skip_unknown_courses = true` in its settings)"
            }
        }
    }
}
