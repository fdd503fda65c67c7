//! The state shared by the checks that turn a term's tables into a term.

use std::ops::RangeInclusive;

use crate::catalogue::Hours;
use crate::table::{Record, Schema};
use crate::{Cause, Defect, Meeting, Suggestion, Term, Weeks};

/// The largest weight or penalty, which keeps costs far from overflowing.
pub const MAX_WEIGHT: u32 = 1_000_000;

/// Looking for a near match reads every known name, so a table of nothing but slips gets
/// suggestions only for its first rows.
const MAX_SUGGESTIONS: usize = 200;

/// Wider than an enrolment system's export. Every column travels with every solve.
const MAX_COLUMNS: usize = 256;

/// A table, a row and a column.
#[derive(Clone, Copy)]
pub(super) struct Cell(pub &'static Schema, pub usize, pub &'static str);

/// A term being built. Checks go on past a defect, so until `finish` it may be inconsistent.
#[derive(Default)]
pub(super) struct Check {
    pub term: Term,
    defects: Vec<Defect>,
}

impl Check {
    pub(super) fn finish(mut self) -> Result<Term, Vec<Defect>> {
        self.defects.sort_by_key(|defect| (defect.table.order(), defect.row));
        self.term.faults = Defect::into_faults(self.term.warnings.clone());
        if self.defects.is_empty() { Ok(self.term) } else { Err(self.defects) }
    }

    pub(super) fn fault(&mut self, Cell(table, row, column): Cell, cause: Cause) {
        self.defects.push(Defect { table, row, column, cause });
    }

    pub(super) fn warn(&mut self, Cell(table, row, column): Cell, cause: Cause) {
        self.term.warnings.push(Defect { table, row, column, cause });
    }

    /// Holds each cell to its column's description. The other checks pass over what this reports.
    pub(super) fn cells(&mut self, table: &'static Schema, records: &[Record]) {
        for (row, record) in records.iter().enumerate() {
            for column in table.columns {
                let checked = match record.get(column.name) {
                    "" if column.is_required => Err(Cause::Blank),
                    "" => Ok(()),
                    text => column.kind.check(text),
                };
                if let Err(cause) = checked {
                    self.fault(Cell(table, row, column.name), cause);
                }
            }
            let first = Cell(table, row, table.columns[0].name);
            let mut others = record.cells().filter(|(name, _)| table.column(name).is_none());
            if table.has_attributes {
                self.at_most(first, "columns", record.cells().count(), MAX_COLUMNS);
            } else if let Some((name, _)) = others.next() {
                let near = Suggestion::among(name, table.columns.iter().map(|it| it.name));
                self.fault(first, Cause::Unknown { kind: "column", name: name.into(), near });
            }
        }
    }

    /// Whether `count` is within a limit.
    pub(super) fn at_most(
        &mut self,
        cell: Cell,
        what: &'static str,
        count: usize,
        most: usize,
    ) -> bool {
        if count > most {
            self.fault(cell, Cause::TooMany { what, count, most });
        }
        count <= most
    }

    pub(super) fn in_range(&mut self, cell: Cell, value: u32, range: RangeInclusive<u32>) {
        if !range.contains(&value) {
            let (least, most) = range.into_inner();
            self.fault(cell, Cause::OutOfRange { value, least, most });
        }
    }

    /// Whether a row's own id is filled and `is_new`.
    pub(super) fn new_id(&mut self, cell: Cell, name: &str, is_new: bool) -> bool {
        if !is_new {
            self.fault(cell, Cause::Repeated { name: name.to_owned() });
        }
        !name.is_empty() && is_new
    }

    /// Resolves a reference, unless it is blank.
    pub(super) fn find<I: index_vec::Idx>(
        &mut self,
        cell: Cell,
        kind: &'static str,
        name: &str,
        names: fn(&Term) -> &crate::Names<I>,
    ) -> Option<I> {
        let id = names(&self.term).id(name);
        if !name.is_empty() && id.is_none() {
            let near = self.suggest(|term| names(term).suggest(name));
            self.fault(cell, Cause::Unknown { kind, name: name.to_owned(), near });
        }
        id
    }

    /// Reports a name that no row of the `owner` table has. That can be right, as for an
    /// instructor on leave, so it is only a warning unless another spelling of it is in use.
    pub(super) fn unmatched(
        &mut self,
        cell: Cell,
        (owner, kind): (&'static str, &'static str),
        name: &str,
        near: impl FnOnce(&Term) -> Suggestion,
    ) {
        let is_reported = |defect: &Defect| {
            defect.table == cell.0
                && matches!(&defect.cause, Cause::Unmatched { name: seen, .. } if seen == name)
        };
        if self.term.warnings.iter().rev().take(MAX_SUGGESTIONS).any(is_reported) {
            return;
        }
        let near = self.suggest(near);
        let is_slip = matches!(near, Suggestion::Respelled(_));
        let cause = Cause::Unmatched { owner, kind, name: name.to_owned(), near };
        if is_slip { self.fault(cell, cause) } else { self.warn(cell, cause) }
    }

    pub(super) fn suggest(&self, near: impl FnOnce(&Term) -> Suggestion) -> Suggestion {
        if self.defects.len() < MAX_SUGGESTIONS { near(&self.term) } else { Suggestion::None }
    }

    pub(super) fn meeting(&mut self, table: &'static Schema, row: usize, hours: Hours) -> Meeting {
        let count = self.term.weeks;
        for (column, cause) in hours.faults(count).filter(|&(column, _)| column != "days") {
            self.fault(Cell(table, row, column), cause);
        }
        let Hours { days, start, end, weeks } = hours;
        Meeting { days, weeks: weeks.unwrap_or(Weeks::first(count)), start, end }
    }
}
