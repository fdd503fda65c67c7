//! A term's tables, each described once.
//!
//! A [`Schema`] lists a table's columns and what each holds. Files, workbooks and the API read and
//! write any table by its schema, and [`Term::from_tables`](crate::Term::from_tables) checks every
//! cell by it. In between, a row is a [`Record`] of text in Aula's own notation.

mod kind;
mod record;
mod rows;
mod schemas;
mod tables;

use std::fmt;

pub use kind::Kind;
pub use record::Record;
pub use schemas::{
    BALLOTS, BUSY, CATALOGUE, INSTRUCTORS, POLICIES, RANKINGS, RESERVED, ROOMS, RULES, SECTIONS,
    SETTINGS, STUDENTS, TIMES, TRAVEL, UNAVAILABLE,
};
#[doc(hidden)]
pub use schemas::{COURSE, ROOM, SECTION, STUDENT, TIME};
pub use tables::Tables;

use crate::Table;

/// What one table holds.
#[derive(Debug)]
#[non_exhaustive]
pub struct Schema {
    /// The name of its file without the extension, and of its sheet.
    pub name: &'static str,
    /// Whether every term has it.
    pub is_required: bool,
    /// Whether it keeps columns of the registrar's own, for selectors to test.
    pub has_attributes: bool,
    /// Whether only registrars may see it.
    pub is_private: bool,
    /// In the order that they are written.
    pub columns: &'static [Column],
    /// Its name in a [`Fault`](crate::Fault), which has none for the later tables.
    pub(crate) part: Option<Table>,
}

/// One column of a table.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Column {
    pub name: &'static str,
    pub kind: Kind,
    /// Whether every row must fill it.
    pub is_required: bool,
    /// Whether it is written only if some row fills it, and a header that nearly names it is no
    /// error. That keeps a table as it was before the column was added.
    pub is_addition: bool,
    /// Other headers for it, in lower case without punctuation, and with spaces between.
    pub synonyms: &'static str,
}

impl Schema {
    /// The table of a catalogue that has this name.
    pub fn named(name: &str) -> Option<&'static Self> {
        CATALOGUE.iter().copied().find(|table| table.name == name)
    }

    pub fn column(&self, name: &str) -> Option<&'static Column> {
        self.columns.iter().find(|column| column.name == name)
    }

    /// Whether terms of format 1 could have a file of this name that is not this table.
    pub fn is_addition(&self) -> bool {
        self.part.is_none()
    }

    /// Where it comes in the order that tables are checked.
    pub(crate) fn order(&self) -> usize {
        let mut all = [&SETTINGS].into_iter().chain(CATALOGUE.iter().copied()).chain([&BALLOTS]);
        all.position(|table| table == self).unwrap_or(usize::MAX)
    }
}

impl PartialEq for Schema {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

impl Eq for Schema {}

impl fmt::Display for Schema {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name)
    }
}
