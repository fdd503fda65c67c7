//! Warns of names that differ only in case, spacing, punctuation or leading zeros. They stay two
//! things, as ids are text, but one is usually a slip.

use std::collections::hash_map::Entry;

use aula_model::table::{ROOMS, SECTIONS, Schema, TIMES};
use rustc_hash::FxHashMap;

use super::Files;
use crate::diagnostic::Report;
use crate::notation;
use crate::sheet::cell::{key, likeness};
use crate::table::{Row, Table};

/// The columns in which a name comes into being by being used, and so is never unknown.
const OPEN_COLUMNS: [(&Schema, &str); 7] = [
    (&TIMES, "pattern"),
    (&ROOMS, "campus"),
    (&ROOMS, "building"),
    (&ROOMS, "features"),
    (&SECTIONS, "course"),
    (&SECTIONS, "component"),
    (&SECTIONS, "instructors"),
];

pub(super) fn check_catalogue(tables: &Files, report: &mut Report) {
    for (part, column) in OPEN_COLUMNS {
        let rows = tables.get(part.name).into_iter().flat_map(Table::rows);
        let names =
            rows.flat_map(|row| notation::list(row.text(column)).map(move |name| (row, name)));
        warn_of_alike(
            names.filter(|(_, name)| !notation::is_placeholder(name)),
            column,
            likeness,
            report,
        );
    }
}

/// For ids, in which a dash between digits is only punctuation.
pub(super) fn check<'a>(
    names: impl Iterator<Item = (Row<'a>, &'a str)>,
    column: &str,
    report: &mut Report,
) {
    warn_of_alike(names, column, |name| key(name.trim_start_matches('0')), report);
}

fn warn_of_alike<'a>(
    names: impl Iterator<Item = (Row<'a>, &'a str)>,
    column: &str,
    likeness: fn(&str) -> String,
    report: &mut Report,
) {
    let mut first_spellings = FxHashMap::default();
    for (row, name) in names {
        match first_spellings.entry(likeness(name)) {
            Entry::Vacant(vacant) => _ = vacant.insert(name),
            Entry::Occupied(first) if *first.get() == name => {}
            Entry::Occupied(first) => {
                let message = format!(
                    "`{name}` and `{}` count as two; if they are one, spell them alike",
                    first.get()
                );
                report.warn(row.locate(column), message);
            }
        }
    }
}
