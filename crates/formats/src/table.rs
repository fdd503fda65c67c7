//! A sheet whose header has been found, so that its cells go by the names of their columns.

mod header;

use std::fmt::Display;

use aula_model::Cause;

pub(crate) use header::{Column, Schema, not_read};

use crate::Location;
use crate::diagnostic::Report;
use crate::input::Input;
use crate::notation;
use crate::sheet::{Cells, Sheet, cell};

pub(crate) const TOO_MANY_CELLS: &str = "the row has more cells than the header; put quotes around \
                                         a cell that holds the separator, or name the extra column";

#[derive(Debug)]
pub(crate) struct Table {
    sheet: Sheet,
    header: usize,
    /// The columns that the file has, and where.
    columns: Vec<(&'static str, usize)>,
    /// The sheet's rows that hold data.
    rows: Vec<usize>,
}

impl Table {
    /// `None` if the file, or its header, is past reading.
    pub(crate) fn read(input: Input, schema: &Schema, report: &mut Report) -> Option<Self> {
        let sheet = Sheet::read(input, &|text| schema.score(text), report);
        Self::of(report.keep(sheet)?, schema, report)
    }

    pub(crate) fn of(sheet: Sheet, schema: &Schema, report: &mut Report) -> Option<Self> {
        let (header, columns) = schema.find_header(&sheet, report)?;
        let mut rows: Vec<_> = (header + 1..sheet.len())
            .filter(|&index| !sheet.repeats_header(index, header))
            .collect();
        if let Some(total) = rows.pop_if(|&mut last| is_total(sheet.row(last))) {
            let message =
                "the last row is taken for a total, and is not read; if it is data, move it up";
            report.warn(sheet.row(total).location(), message);
        }
        let table = Self { sheet, header, columns, rows };
        let width = table.sheet.row(header).len();
        for row in table.rows() {
            if row.cells.len() > width {
                report.error(row.cells.location(), TOO_MANY_CELLS);
            }
            for &(column, position) in &table.columns {
                if let Some(cause) = cell::damage(row.cells.get(position)) {
                    report.error(row.locate(column), cause);
                }
            }
        }
        Some(table)
    }

    pub(crate) fn has(&self, column: &str) -> bool {
        self.position(column).is_some()
    }

    pub(crate) fn row(&self, index: usize) -> Row<'_> {
        Row { table: self, cells: self.sheet.row(self.rows[index]) }
    }

    pub(crate) fn rows(&self) -> impl ExactSizeIterator<Item = Row<'_>> + Clone {
        (0..self.rows.len()).map(|index| self.row(index))
    }

    pub(crate) fn location(&self) -> Location {
        self.sheet.location()
    }

    /// A cell, or the file alone if it has no such row.
    pub(crate) fn locate(&self, row: usize, column: &str) -> Location {
        if row < self.rows.len() { self.row(row).locate(column) } else { self.location() }
    }

    /// Each header that names none of the schema's columns, and its position.
    pub(crate) fn other_columns(&self) -> impl Iterator<Item = (&str, usize)> {
        let headers = self.sheet.row(self.header).iter().zip(0..);
        headers.filter(|&(text, at)| !text.is_empty() && self.columns.iter().all(|it| it.1 != at))
    }

    pub(crate) fn header_location(&self) -> Location {
        self.sheet.row(self.header).location()
    }

    pub(crate) fn position(&self, column: &str) -> Option<usize> {
        self.columns.iter().find(|(name, _)| *name == column).map(|&(_, position)| position)
    }
}

fn is_total(row: Cells) -> bool {
    let label = row.iter().find(|text| !text.is_empty()).map(cell::key);
    matches!(label.as_deref(), Some("total" | "totals" | "grandtotal"))
}

#[derive(Clone, Copy)]
pub(crate) struct Row<'a> {
    table: &'a Table,
    cells: Cells<'a>,
}

impl<'a> Row<'a> {
    /// A cell's text, which is blank if the file has no such column.
    pub(crate) fn text(self, column: &str) -> &'a str {
        self.at(self.table.position(column))
    }

    /// As [`Row::text`], for a column whose [`Table::position`] has been found once for many rows.
    pub(crate) fn at(self, position: Option<usize>) -> &'a str {
        position.map_or("", |position| self.cells.get(position))
    }

    pub(crate) fn list(self, column: &str) -> Vec<String> {
        notation::list(self.text(column)).map(str::to_owned).collect()
    }

    /// `None` if the cell is blank, or wrong and reported.
    pub(crate) fn optional<T, E: Display>(
        self,
        column: &str,
        report: &mut Report,
        read: impl FnOnce(&'a str) -> Result<T, E>,
    ) -> Option<T> {
        let text = Some(self.text(column)).filter(|text| !text.is_empty())?;
        // Damage has been reported already.
        let report = |cause| {
            if cell::damage(text).is_none() {
                report.error(self.locate(column), cause);
            }
        };
        read(text).map_err(report).ok()
    }

    /// `None` if the cell is blank or wrong, which is reported.
    pub(crate) fn required<T, E: Display>(
        self,
        column: &str,
        report: &mut Report,
        read: impl FnOnce(&'a str) -> Result<T, E>,
    ) -> Option<T> {
        if self.text(column).is_empty() {
            report.error(self.locate(column), Cause::Blank);
        }
        self.optional(column, report, read)
    }

    pub(crate) fn locate(self, column: &str) -> Location {
        let Table { sheet, header, .. } = self.table;
        let spelled = self.table.position(column).map(|position| sheet.row(*header).get(position));
        self.cells.location().column(spelled.unwrap_or(column))
    }
}
