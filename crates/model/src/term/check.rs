//! The state shared by the checks that turn a catalogue into a term.

use std::ops::RangeInclusive;

use crate::catalogue::Hours;
use crate::{Cause, Clock, Fault, Meeting, Suggestion, Table, Term, Weeks};

/// The largest weight or penalty, which keeps costs far from overflowing.
pub const MAX_WEIGHT: u32 = 1_000_000;

/// Looking for a near match reads every known name, so a table of nothing but slips gets
/// suggestions only for its first rows.
const MAX_SUGGESTIONS: usize = 200;

/// A cell of the catalogue.
#[derive(Clone, Copy)]
pub(super) struct Cell(pub Table, pub usize, pub &'static str);

/// A term being built. Checks go on past a fault, so until `finish` it may be inconsistent.
#[derive(Default)]
pub(super) struct Check {
    pub term: Term,
    faults: Vec<Fault>,
}

impl Check {
    pub(super) fn finish(mut self) -> Result<Term, Vec<Fault>> {
        self.faults.sort_by_key(|fault| (fault.table, fault.row));
        if self.faults.is_empty() { Ok(self.term) } else { Err(self.faults) }
    }

    pub(super) fn fault(&mut self, Cell(table, row, column): Cell, cause: Cause) {
        self.faults.push(Fault { table, row, column, cause });
    }

    /// Whether a required cell is filled.
    pub(super) fn filled(&mut self, cell: Cell, text: &str) -> bool {
        if text.is_empty() {
            self.fault(cell, Cause::Blank);
        }
        !text.is_empty()
    }

    pub(super) fn in_range(&mut self, cell: Cell, value: u32, range: RangeInclusive<u32>) {
        if !range.contains(&value) {
            let (least, most) = range.into_inner();
            self.fault(cell, Cause::OutOfRange { value, least, most });
        }
    }

    /// Resolves a required reference.
    pub(super) fn find<I: index_vec::Idx>(
        &mut self,
        cell: Cell,
        kind: &'static str,
        name: &str,
        names: fn(&Term) -> &crate::Names<I>,
    ) -> Option<I> {
        let id = names(&self.term).id(name);
        if self.filled(cell, name) && id.is_none() {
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
        let is_reported = |fault: &Fault| {
            fault.table == cell.0
                && matches!(&fault.cause, Cause::Unmatched { name: seen, .. } if seen == name)
        };
        if self.term.warnings.iter().rev().take(MAX_SUGGESTIONS).any(is_reported) {
            return;
        }
        let near = self.suggest(near);
        let is_slip = matches!(near, Suggestion::Respelled(_));
        let cause = Cause::Unmatched { owner, kind, name: name.to_owned(), near };
        let list = if is_slip { &mut self.faults } else { &mut self.term.warnings };
        list.push(Fault { table: cell.0, row: cell.1, column: cell.2, cause });
    }

    fn suggest(&self, near: impl FnOnce(&Term) -> Suggestion) -> Suggestion {
        if self.faults.len() < MAX_SUGGESTIONS { near(&self.term) } else { Suggestion::None }
    }

    pub(super) fn meeting(&mut self, table: Table, row: usize, hours: Hours) -> Meeting {
        let Hours { days, start, end, weeks } = hours;
        let count = self.term.weeks;
        if days.iter().next().is_none() {
            self.fault(Cell(table, row, "days"), Cause::Blank);
        }
        if end <= start || end > Clock::END_OF_DAY {
            self.fault(Cell(table, row, "end"), Cause::EndsBeforeStart { start, end });
        }
        match weeks.map(Weeks::last) {
            Some(0) => self.fault(Cell(table, row, "weeks"), Cause::Blank),
            Some(week) if week > count => {
                self.fault(Cell(table, row, "weeks"), Cause::WeekPastTerm { week, weeks: count });
            }
            _ => {}
        }
        Meeting { days, weeks: weeks.unwrap_or(Weeks::first(count)), start, end }
    }
}
