//! An export's cells, by the fields that they hold.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::Field;
use crate::Location;
use crate::sheet::{Cells, Sheet};

/// A sheet, and which of its columns holds which field.
pub(super) struct Export {
    pub sheet: Sheet,
    /// The header's index in the sheet, if there is one.
    pub header: Option<usize>,
    /// Each column's header, or its number if it has none.
    pub names: Vec<String>,
    /// A field has several columns where a class's further meetings have their own.
    pub columns: BTreeMap<Field, Vec<usize>>,
}

impl Export {
    pub(super) fn new(sheet: Sheet, header: Option<usize>) -> Self {
        let width = match header {
            Some(header) => sheet.row(header).len(),
            None => sheet.rows_from(0).map(Cells::len).max().unwrap_or(0),
        };
        let name = |position: usize| match header.map_or("", |row| sheet.row(row).get(position)) {
            "" => (position + 1).to_string(),
            name => name.to_owned(),
        };
        let names = (0..width).map(name).collect();
        Self { sheet, header, names, columns: BTreeMap::new() }
    }

    pub(super) fn has(&self, field: Field) -> bool {
        self.columns.contains_key(&field)
    }

    pub(super) fn has_any(&self, fields: &[Field]) -> bool {
        fields.iter().any(|&field| self.has(field))
    }

    pub(super) fn positions(&self, field: Field) -> &[usize] {
        self.columns.get(&field).map_or(&[], Vec::as_slice)
    }

    pub(super) fn headers(&self) -> impl Iterator<Item = (Field, &str)> {
        let each =
            self.columns.iter().flat_map(|(&field, all)| all.iter().map(move |&at| (field, at)));
        each.map(|(field, position)| (field, self.names[position].as_str()))
    }

    /// The columns that hold no field.
    pub(super) fn unused(&self) -> impl Iterator<Item = usize> {
        (0..self.names.len()).filter(|position| !self.columns.values().flatten().contains(position))
    }

    pub(super) fn unread_headers(&self) -> impl Iterator<Item = &str> {
        let is_named =
            |&at: &usize| self.header.is_none_or(|row| !self.sheet.row(row).get(at).is_empty());
        self.unused().filter(is_named).map(|position| self.names[position].as_str())
    }

    /// The rows below the header, each with whether it repeats the header.
    pub(super) fn all_rows(&self) -> impl Iterator<Item = (Cells<'_>, bool)> + Clone {
        let repeats =
            |index| self.header.is_some_and(|header| self.sheet.repeats_header(index, header));
        let first = self.header.map_or(0, |header| header + 1);
        (first..self.sheet.len()).map(move |index| (self.sheet.row(index), repeats(index)))
    }

    /// The rows that hold data.
    pub(super) fn rows(&self) -> impl Iterator<Item = Cells<'_>> + Clone {
        self.all_rows().filter(|(_, repeats)| !repeats).map(|(row, _)| row)
    }

    /// A row's cell in the field's first column.
    pub(super) fn text<'a>(&self, row: Cells<'a>, field: Field) -> &'a str {
        self.texts(row, field).next().unwrap_or("")
    }

    pub(super) fn texts<'a>(&self, row: Cells<'a>, field: Field) -> impl Iterator<Item = &'a str> {
        self.positions(field).iter().map(move |&position| row.get(position))
    }

    /// A field's cells that are filled.
    pub(super) fn values(&self, field: Field) -> impl Iterator<Item = &str> {
        let rows = self.has(field).then(|| self.rows()).into_iter().flatten();
        rows.flat_map(move |row| self.texts(row, field)).filter(|text| !text.is_empty())
    }

    /// A row's cell for the first of these fields that the export has.
    pub(super) fn locate(&self, row: Cells, fields: &[Field]) -> Location {
        let all = fields.iter().flat_map(|&field| self.positions(field));
        match all.into_iter().find_or_first(|&&position| !row.get(position).is_empty()) {
            Some(&position) => row.location().column(&self.names[position]),
            None => row.location(),
        }
    }

    /// The header, or the file if it has none.
    pub(super) fn header_location(&self) -> Location {
        self.header
            .map_or_else(|| self.sheet.location(), |header| self.sheet.row(header).location())
    }
}
