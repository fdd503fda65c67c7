//! One row of any table, as text.

use std::borrow::Cow;
use std::str::FromStr;

/// A row's cells by their columns, in Aula's own notation.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Record {
    /// In the order of the columns' names, so that equal rows compare equal.
    cells: Vec<(Cow<'static, str>, String)>,
}

impl Record {
    pub(crate) const BLANK: Self = Self { cells: Vec::new() };

    /// A cell's text, which is blank if the row has no such cell.
    pub fn get(&self, column: &str) -> &str {
        self.position(column).map_or("", |found| &self.cells[found].1)
    }

    pub fn set(&mut self, column: impl Into<Cow<'static, str>>, text: impl Into<String>) {
        let cell = (column.into(), text.into());
        match self.position(&cell.0) {
            Ok(found) => self.cells[found] = cell,
            Err(gap) => self.cells.insert(gap, cell),
        }
    }

    /// Each column and its text.
    pub fn cells(&self) -> impl Iterator<Item = (&str, &str)> + Clone {
        self.cells.iter().map(|(column, text)| (&**column, text.as_str()))
    }

    pub(crate) fn take(&mut self, column: &str) -> String {
        self.position(column).map(|found| self.cells.remove(found).1).unwrap_or_default()
    }

    /// Unset if the cell is blank or wrong.
    pub(crate) fn parsed<T: FromStr>(&self, column: &str) -> Option<T> {
        self.get(column).parse().ok()
    }

    /// The items of the list in a cell.
    pub(crate) fn items(&self, column: &str) -> impl Iterator<Item = &str> {
        self.get(column).split(';').map(str::trim).filter(|item| !item.is_empty())
    }

    pub(super) fn extend_from(&mut self, other: &Self) {
        other.cells.iter().for_each(|(column, text)| self.set(column.clone(), text));
    }

    fn position(&self, column: &str) -> Result<usize, usize> {
        self.cells.binary_search_by(|(name, _)| (**name).cmp(column))
    }
}

impl<C: Into<Cow<'static, str>>, T: Into<String>> FromIterator<(C, T)> for Record {
    fn from_iter<I: IntoIterator<Item = (C, T)>>(cells: I) -> Self {
        let mut record = Self::default();
        cells.into_iter().for_each(|(column, text)| record.set(column, text));
        record
    }
}
