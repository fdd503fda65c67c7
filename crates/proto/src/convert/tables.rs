//! The cells and tables that travel as text. Their schemas drive this, and it names no column.

use std::collections::BTreeMap;
use std::mem::take;

use aula_model::table::{CATALOGUE, ROOMS, RULES, Record, SECTIONS, Schema, Tables};
use itertools::Itertools;

use super::{Violations, unknown};
use crate::batches;
use crate::v1::{self, table::Row};

/// Each blank cell of a row costs memory for its column's name, so the header is bounded first.
const MAX_COLUMNS: usize = 256;
const MAX_COLUMN_BYTES: usize = 256;

type Cells = BTreeMap<String, String>;

/// Whether a typed row has a field for a column.
pub(super) fn has_field(table: &Schema, column: &str) -> bool {
    !table.is_addition() && table.column(column).is_some_and(|column| !column.is_addition)
}

/// Every row and cell, without the settings.
impl From<&Tables> for v1::Catalogue {
    fn from(tables: &Tables) -> Self {
        let mut catalogue = Self::from(tables.catalogue.clone());
        for (table, rows) in catalogue.further_cells() {
            for (cells, record) in rows.into_iter().zip(tables.further(table)) {
                cells.extend(record.cells().map(|(column, text)| (column.into(), text.into())));
            }
        }
        let added = CATALOGUE.iter().filter(|table| table.is_addition());
        catalogue.tables = added.flat_map(|it| v1::Table::of(it, tables.further(it))).collect();
        catalogue
    }
}

impl v1::Catalogue {
    /// Whether it has a cell or a table that has no typed field.
    pub fn has_further(&self) -> bool {
        !self.tables.is_empty()
            || self.rooms.iter().any(|row| !row.further.is_empty())
            || self.sections.iter().any(|row| !row.further.is_empty())
            || self.rules.iter().any(|row| !row.further.is_empty())
    }

    /// Moves the further cells and the added tables into `tables`.
    pub(super) fn take_further(&mut self, tables: &mut Tables, faults: &mut Violations) {
        for (table, rows) in self.further_cells() {
            for (row, cells) in rows.into_iter().enumerate() {
                for column in cells.keys().filter(|column| has_field(table, column)) {
                    let cause = format!("`{column}` has a field of its own; give it there");
                    faults.add(format_args!("catalogue.{table}[{row}].further"), cause);
                }
                tables.set_further(table, row, record(table, take(cells)));
            }
        }
        for (index, piece) in take(&mut self.tables).into_iter().enumerate() {
            if let Err((field, cause)) = piece.add_to(tables) {
                faults.add(format_args!("catalogue.tables[{index}].{field}"), cause);
            }
        }
    }

    fn further_cells(&mut self) -> [(&'static Schema, Vec<&mut Cells>); 3] {
        [
            (&ROOMS, self.rooms.iter_mut().map(|row| &mut row.further).collect()),
            (&SECTIONS, self.sections.iter_mut().map(|row| &mut row.further).collect()),
            (&RULES, self.rules.iter_mut().map(|row| &mut row.further).collect()),
        ]
    }
}

impl v1::Table {
    /// The rows of an added table, in pieces that each fit a part of a stream.
    pub fn of(table: &Schema, records: &[Record]) -> Vec<Self> {
        let columns = records.iter().flat_map(Record::cells).map(|(column, _)| column);
        let columns = columns.unique().sorted().map(str::to_owned).collect_vec();
        let rows = records.iter().map(|record| Row {
            cells: columns.iter().map(|column| record.get(column).to_owned()).collect(),
        });
        let piece = |rows| Self { name: table.name.to_owned(), columns: columns.clone(), rows };
        batches(rows, usize::MAX).map(piece).collect()
    }

    /// On failure, gives the field at fault and the cause.
    fn add_to(self, tables: &mut Tables) -> Result<(), (String, String)> {
        let Self { name, columns, rows } = self;
        let Some(table) = Schema::named(&name).filter(|table| table.is_addition()) else {
            let added = CATALOGUE.iter().filter(|it| it.is_addition()).map(|it| it.name);
            return Err(("name".into(), unknown("further table", &name, added)));
        };
        if columns.len() > MAX_COLUMNS || columns.iter().any(|it| it.len() > MAX_COLUMN_BYTES) {
            let limit = format!("{MAX_COLUMNS} columns, with names of {MAX_COLUMN_BYTES} bytes");
            return Err(("columns".into(), format!("the limit is {limit}; remove some")));
        }
        if let Some(column) = columns.iter().duplicates().next() {
            return Err(("columns".into(), format!("`{column}` is listed twice; list it once")));
        }
        for (row, Row { cells }) in rows.into_iter().enumerate() {
            if cells.len() != columns.len() {
                let (cells, columns) = (cells.len(), columns.len());
                let cause =
                    format!("it has {cells} cells for {columns} columns; give one for each");
                return Err((format!("rows[{row}]"), cause));
            }
            tables.push(table, record(table, columns.iter().cloned().zip(cells)));
        }
        Ok(())
    }
}

/// A blank attribute is kept, as it is from a file, so that a selector can name its column.
fn record(table: &Schema, cells: impl IntoIterator<Item = (String, String)>) -> Record {
    let is_kept =
        |(column, text): &(String, String)| !text.is_empty() || table.column(column).is_none();
    cells.into_iter().filter(is_kept).collect()
}
