//! The filled cells of a workbook's sheet, and the text for each kind of value.

use std::collections::BTreeMap;
use std::ops::Range;

use itertools::Itertools;

use super::Refusal;
use crate::limits::MAX_UNPACKED_BYTES;
use crate::sheet::{Sheet, cell};
use crate::{Diagnostic, Location};

/// About what a cell takes in memory beside its text.
const CELL_BYTES: u64 = 48;

/// The memory that a workbook's cells have taken. A few bytes in the file can stand for any number.
#[derive(Default)]
pub(super) struct Budget(u64);

impl Budget {
    pub(super) fn spend(&mut self, cells: u64, text_bytes: u64) -> Result<(), Refusal> {
        self.0 = self.0.saturating_add(cells.saturating_mul(CELL_BYTES + text_bytes));
        if self.0 > MAX_UNPACKED_BYTES { Err(Refusal::TooLarge) } else { Ok(()) }
    }
}

/// Text by row and column, from 0.
#[derive(Default)]
pub(super) struct Grid(BTreeMap<(u32, u32), Box<str>>);

impl Grid {
    pub(super) fn fill(
        &mut self,
        rows: Range<u32>,
        columns: Range<u32>,
        text: &str,
        budget: &mut Budget,
    ) -> Result<(), Refusal> {
        let text = cell::clean(text).replace("\r\n", "\n");
        if !text.is_empty() {
            budget.spend(rows.len() as u64 * columns.len() as u64, text.len() as u64)?;
            self.0.extend(rows.cartesian_product(columns).map(|at| (at, text.as_str().into())));
        }
        Ok(())
    }

    /// A cell that is merged down several rows holds for each of them.
    pub(super) fn merge_down(
        &mut self,
        rows: Range<u32>,
        column: u32,
        budget: &mut Budget,
    ) -> Result<(), Refusal> {
        let text = self.0.get(&(rows.start, column)).cloned().unwrap_or_default();
        self.fill(rows, column..column.saturating_add(1), &text, budget)
    }

    pub(super) fn into_sheet(
        self,
        location: Location,
        budget: &mut Budget,
    ) -> Result<Sheet, Diagnostic> {
        let mut sheet = Sheet::new(location);
        for (row, cells) in &self.0.into_iter().chunk_by(|&((row, _), _)| row) {
            let (number, mut next) = (row as usize + 1, 0);
            for ((_, column), text) in cells {
                let blanks = next..column;
                budget
                    .spend(blanks.len() as u64, 0)
                    .map_err(|refusal| sheet.location().says(refusal))?;
                blanks.into_iter().try_for_each(|_| sheet.push(number, ""))?;
                sheet.push(number, &text)?;
                next = column + 1;
            }
            sheet.end_row(number)?;
        }
        Ok(sheet)
    }
}

/// A number to the 15 digits that a spreadsheet keeps, so that a sum such as 29.999…96 is 30.
pub(super) fn number_text(value: f64) -> String {
    format!("{value:.14e}").parse().unwrap_or(value).to_string()
}

/// A time of day, with its seconds only if it has any.
pub(super) fn clock_text(seconds: f64) -> String {
    let seconds = seconds.round() as i64;
    let clock = format!("{:02}:{:02}", seconds / 3600, seconds / 60 % 60);
    if seconds % 60 == 0 { clock } else { format!("{clock}:{:02}", seconds % 60) }
}
