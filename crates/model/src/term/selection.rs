//! Applies selectors to a table, and reports those that look like slips.

use std::collections::BTreeSet;

use indexmap::IndexMap;
use itertools::Itertools;
use rustc_hash::FxBuildHasher;

use super::check::{Cell, Check};
use crate::selector::{Selector, matches};
use crate::table::{Record, Schema};
use crate::{Cause, SectionId, Suggestion};

/// A table that selectors pick from.
pub(super) struct Source<'a> {
    table: &'static Schema,
    pub records: &'a [Record],
    columns: BTreeSet<&'a str>,
}

impl<'a> Source<'a> {
    pub(super) fn new(table: &'static Schema, records: &'a [Record]) -> Self {
        let mut columns: BTreeSet<&str> = table.columns.iter().map(|column| column.name).collect();
        columns.extend(records.iter().flat_map(Record::cells).map(|(column, _)| column));
        Self { table, records, columns }
    }
}

/// Sections by the value that they share, in the order that the values first come.
pub(super) type Groups<'a> = IndexMap<&'a str, Vec<SectionId>, FxBuildHasher>;

impl Check {
    /// Whether a table has a column. With no rows, any might have been meant.
    fn attribute(&mut self, cell: Cell, source: &Source, name: &str) -> bool {
        let is_known = source.columns.contains(name) || source.records.is_empty();
        if is_known {
            self.term.used_attributes.insert((source.table.name, name.into()));
        } else {
            let near = self.suggest(|_| Suggestion::among(name, source.columns.iter().copied()));
            self.fault(
                cell,
                Cause::NoSuchColumn { table: source.table.name, name: name.into(), near },
            );
        }
        is_known
    }

    /// The selector in a cell, unless it is wrong.
    pub(super) fn selector(&mut self, cell: Cell, text: &str, source: &Source) -> Option<Selector> {
        let selector: Selector = text.parse().ok()?;
        let known = selector.tests.iter().filter(|test| self.attribute(cell, source, &test.column));
        if known.count() < selector.tests.len() {
            return None;
        }
        let picks_nothing = !source.records.iter().any(|record| selector.picks(record));
        let slip = slip(&selector, source);
        let table = source.table.name;
        match slip {
            Some((column, value, near)) if picks_nothing || near != Suggestion::None => {
                self.warn(cell, Cause::NoSuchValue { table, column, value, near, picks_nothing });
            }
            _ if picks_nothing && !text.is_empty() => {
                self.warn(cell, Cause::PicksNothing { table })
            }
            _ => {}
        }
        Some(selector)
    }

    /// The groups that a row's `where` and `each` make of `among`.
    pub(super) fn groups<'a>(
        &mut self,
        (table, row): (&'static Schema, usize),
        record: &Record,
        sections: &Source<'a>,
        among: impl Iterator<Item = SectionId>,
    ) -> Groups<'a> {
        let (mut groups, each) = (Groups::default(), record.get("each"));
        let at_each = Cell(table, row, "each");
        let selector = self.selector(Cell(table, row, "where"), record.get("where"), sections);
        let can_group = each.is_empty() || self.attribute(at_each, sections, each);
        let Some(selector) = selector.filter(|_| can_group) else { return groups };
        let mut picked =
            among.filter(|id| selector.picks(&sections.records[id.index()])).peekable();
        let picks_some = picked.peek().is_some();
        for section in picked {
            let values = sections.records[section.index()].items(each).unique();
            for value in values.chain(each.is_empty().then_some("")) {
                groups.entry(value).or_default().push(section);
            }
        }
        if picks_some && groups.is_empty() {
            self.warn(at_each, Cause::NoGroups { column: each.into() });
        }
        groups
    }
}

/// The first value of a selector that no cell has, with its column and its near match.
fn slip(selector: &Selector, source: &Source) -> Option<(String, String, Suggestion)> {
    selector.tests.iter().find_map(|test| {
        let items = || source.records.iter().flat_map(|record| record.items(&test.column));
        let value = test.values.iter().find(|value| !items().any(|item| matches(value, item)))?;
        let known = items().unique().collect_vec();
        Some((test.column.clone(), value.clone(), Suggestion::among(value, known.iter().copied())))
    })
}
