//! A whole term as people wrote it, but for its ballots.

use std::borrow::Cow;
use std::collections::BTreeMap;

use super::{Record, SETTINGS, Schema};
use crate::catalogue::Weights;
use crate::{CRITERIA, Catalogue, Criterion, Objective};

/// A [`Catalogue`], and every setting, column and table that it has no field for.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Tables {
    /// Rows may be changed or added at the end. Taking one out would leave its further cells to
    /// the next.
    pub catalogue: Catalogue,
    settings: Record,
    /// For each table, the cells that the catalogue does not hold, row for row.
    further: BTreeMap<&'static str, Vec<Record>>,
}

impl From<Catalogue> for Tables {
    fn from(catalogue: Catalogue) -> Self {
        Self { catalogue, ..Self::default() }
    }
}

impl Tables {
    /// Adds a row to a table. The catalogue takes the cells that it has fields for, which must be
    /// in their notation.
    pub fn push(&mut self, table: &'static Schema, mut record: Record) {
        let row = self.catalogue.take_row(table, &mut record);
        self.set_further(table, row.unwrap_or(self.further(table).len()), record);
    }

    /// Every row of a table, with all its cells.
    pub fn records(&self, table: &Schema) -> Cow<'_, [Record]> {
        let further = self.further(table);
        let Some(mut records) = self.catalogue.records(table) else { return further.into() };
        records.iter_mut().zip(further).for_each(|(record, rest)| record.extend_from(rest));
        records.into()
    }

    /// The cells of a table that the catalogue does not hold, row for row. Where the catalogue
    /// has the table, the last rows may be missing.
    pub fn further(&self, table: &Schema) -> &[Record] {
        self.further.get(table.name).map_or(&[], Vec::as_slice)
    }

    /// Replaces one row of [`Self::further`].
    pub fn set_further(&mut self, table: &'static Schema, row: usize, record: Record) {
        let is_typed = table.part.is_some();
        if is_typed && record == Record::default() && row >= self.further(table).len() {
            return;
        }
        let rows = self.further.entry(table.name).or_default();
        rows.resize(rows.len().max(row + 1), Record::default());
        rows[row] = record;
    }

    /// The keys that [`Self::set`] takes, in the order to set them.
    pub fn setting_keys() -> impl Iterator<Item = String> {
        let keys = SETTINGS.columns.iter().map(|column| column.name.to_owned());
        keys.chain(CRITERIA.iter().map(|criterion| criterion.setting().to_owned()))
    }

    /// Gives a setting its text. Set `objective` first, since it puts the catalogue's weights back
    /// to that objective's defaults.
    pub fn set(&mut self, key: &str, text: &str) {
        let criterion = CRITERIA.iter().find(|criterion| criterion.setting() == key);
        let field = criterion.and_then(|it| self.catalogue.settings.weights.field(it.key()));
        if let Some((field, weight)) = field.zip(text.parse().ok()) {
            *field = weight;
            return;
        }
        self.settings.set(key.to_owned(), text);
        if key == "objective" {
            self.catalogue.settings.weights = Weights::defaults(self.objective());
        }
    }

    /// The settings that the catalogue does not hold.
    pub fn further_settings(&self) -> &Record {
        &self.settings
    }

    pub fn objective(&self) -> Objective {
        self.settings.parsed("objective").unwrap_or_default()
    }

    /// What one unit of a criterion adds to the cost.
    pub fn weight(&self, criterion: &Criterion) -> u32 {
        let mut weights = self.catalogue.settings.weights;
        (weights.field(criterion.key()).copied())
            .or_else(|| self.settings.parsed(criterion.setting()))
            .unwrap_or(criterion.default_weight(self.objective()))
    }
}
