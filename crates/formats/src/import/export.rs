//! An export's cells, by the fields that they hold.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::Field;
use crate::sheet::{Cells, Sheet};

/// A sheet, and which of its columns holds which field.
pub(super) struct Export {
    pub sheet: Sheet,
    pub header: usize,
    pub columns: BTreeMap<Field, usize>,
}

impl Export {
    pub(super) fn has(&self, field: Field) -> bool {
        self.columns.contains_key(&field)
    }

    pub(super) fn headers(&self) -> impl Iterator<Item = (Field, &str)> {
        self.columns.keys().map(|&field| (field, self.text(self.names(), field)))
    }

    pub(super) fn unread_headers(&self) -> impl Iterator<Item = &str> {
        self.unused().map(|position| self.names().get(position)).filter(|name| !name.is_empty())
    }

    /// The rows below the header, each with its index in the sheet.
    pub(super) fn rows(&self) -> impl Iterator<Item = (usize, Cells<'_>)> + Clone {
        (self.header + 1..self.sheet.len()).map(|index| (index, self.sheet.row(index)))
    }

    pub(super) fn text<'a>(&self, row: Cells<'a>, field: Field) -> &'a str {
        self.columns.get(&field).map_or("", |&position| row.get(position))
    }

    /// A field's cells that are set.
    pub(super) fn values(&self, field: Field) -> impl Iterator<Item = &str> {
        self.columns.get(&field).into_iter().flat_map(|&position| self.column(position))
    }

    pub(super) fn only_value(&self, field: Field) -> Option<&str> {
        self.values(field).all_equal_value().ok()
    }

    pub(super) fn names(&self) -> Cells<'_> {
        self.sheet.row(self.header)
    }

    pub(super) fn column(&self, position: usize) -> impl Iterator<Item = &str> {
        let name = self.names().get(position);
        self.rows()
            .map(move |(_, row)| row.get(position))
            .filter(move |text| *text != name && !text.is_empty())
    }

    pub(super) fn unused(&self) -> impl Iterator<Item = usize> {
        (0..self.names().len()).filter(|position| !self.columns.values().contains(position))
    }
}
