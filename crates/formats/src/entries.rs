//! A file or a sheet of keys and their values, as text.

use std::fmt::Display;

use aula_model::Suggestion;
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::diagnostic::Report;
use crate::input::{Input, line_at};
use crate::sheet::Sheet;
use crate::sheet::cell::{clean, key};
use crate::{Location, Position, ReadError};

/// Settings fill a page. Finding each key's line reads the text above it.
const MAX_TOML_BYTES: usize = 1 << 16;

#[derive(Debug)]
pub(crate) struct Entries {
    file: Location,
    /// A key in a table is written `table.key`, and `table.` allows any key in that table.
    known: Vec<String>,
    entries: Vec<Entry>,
    /// The known keys that an unknown one was probably meant to be.
    mistyped: Vec<String>,
}

#[derive(Debug)]
struct Entry {
    key: String,
    location: Location,
    values: Vec<String>,
}

impl Entries {
    pub(crate) fn none(file: Location, known: Vec<String>) -> Self {
        Self { file, known, entries: Vec::new(), mistyped: Vec::new() }
    }

    pub(crate) fn of_toml(
        input: Input,
        known: Vec<String>,
        report: &mut Report,
    ) -> Result<Self, ReadError> {
        let file = input.location();
        let text = input.text(report)?.replace('\u{a0}', " ");
        if text.len() > MAX_TOML_BYTES {
            let most = MAX_TOML_BYTES >> 10;
            return Err(file
                .says(format!(
                    "the file is over the limit of {most} KiB; check that it is the right one"
                ))
                .into());
        }
        let table = DeTable::parse(&text).map_err(|error| {
            let line = line_at(&text, error.span().map_or(0, |span| span.start));
            let advice = "write each setting once, as `key = \"text\"`, in straight quotes";
            file.clone().at(Position::Line(line)).says(format!("{}; {advice}", error.message()))
        })?;
        let mut entries = Self::none(file, known);
        entries.add_table("", table.get_ref(), &text, report);
        Ok(entries)
    }

    /// Reads keys down a column with their values beside them, or else across a header with their
    /// values below.
    pub(crate) fn of_sheet(sheet: &Sheet, known: Vec<String>, report: &mut Report) -> Self {
        let mut entries = Self::none(sheet.location(), known);
        // A key and its value may both look like keys, so a header has more than two.
        match sheet.header(&|text| entries.known_as(text).is_some().into()) {
            Some((header, 3..)) => entries.add_across(sheet, header, report),
            _ => entries.add_down(sheet, report),
        }
        entries
    }

    fn add_across(&mut self, sheet: &Sheet, header: usize, report: &mut Report) {
        let names = sheet.row(header);
        for (position, name) in names.iter().enumerate().filter(|(_, name)| !name.is_empty()) {
            let values = sheet.rows_from(header + 1).map(|row| row.get(position).into()).collect();
            self.add(name, names.location().column(name), values, report);
        }
    }

    /// Under a header with `value`, the columns that have other names hold notes.
    fn add_down(&mut self, sheet: &Sheet, report: &mut Report) {
        let is_value = |text: &str| key(text) == "value";
        let header = sheet.header(&|text| is_value(text).into()).map(|(index, _)| index);
        let rows = sheet.rows_from(header.map_or(0, |index| index + 1));
        let key_columns = rows
            .clone()
            .filter_map(|row| row.iter().position(|text| self.known_as(text).is_some()));
        let key_column = key_columns.min().unwrap_or(0);
        let holds_value =
            |position: usize| match header.map_or("", |index| sheet.row(index).get(position)) {
                "" => position > key_column,
                name => is_value(name),
            };
        for row in rows {
            let cells = row.iter().enumerate().filter(|&(position, _)| holds_value(position));
            let (name, values) =
                (row.get(key_column), cells.map(|(_, text)| text.into()).collect::<Vec<_>>());
            // A title has no value.
            if !values.is_empty() {
                self.add(name, row.location().column(name), values, report);
            }
        }
    }

    fn add_table(&mut self, prefix: &str, table: &DeTable, text: &str, report: &mut Report) {
        let as_text = |value: &Spanned<DeValue>| match value.get_ref() {
            DeValue::String(string) => clean(string).into_owned(),
            DeValue::Integer(integer) if integer.radix() == 10 => integer.as_str().to_owned(),
            _ => text[value.span()].to_owned(),
        };
        for (name, value) in table {
            let position = Position::Line(line_at(text, name.span().start));
            let name = format!("{prefix}{}", name.get_ref());
            let location = self.file.clone().at(position).column(&name);
            match value.get_ref() {
                DeValue::Table(inner) => self.add_table(&format!("{name}."), inner, text, report),
                DeValue::Array(items) => {
                    self.add(&name, location, items.iter().map(as_text).collect(), report)
                }
                _ => self.add(&name, location, vec![as_text(value)], report),
            }
        }
    }

    fn add(
        &mut self,
        name: &str,
        location: Location,
        mut values: Vec<String>,
        report: &mut Report,
    ) {
        values.retain(|value| !value.is_empty());
        match self.known_as(name) {
            Some(key) if self.has(&key) => {
                report.error(location, format!("`{key}` is set twice; keep one"))
            }
            Some(key) => self.entries.push(Entry { key, location, values }),
            None => match self.meant_by(name) {
                Some(meant) => {
                    report
                        .error(location, format!("there is no such key; did you mean `{meant}`?"));
                    self.mistyped.push(meant);
                }
                None => {
                    let keys = self.known.join(", ");
                    report.warn(
                        location,
                        format!("there is no such key, so it is not read; the keys are {keys}"),
                    );
                }
            },
        }
    }

    fn known_as(&self, name: &str) -> Option<String> {
        self.known.iter().find_map(|known| match known.ends_with('.') {
            true => name.starts_with(known).then(|| name.to_owned()),
            false => (key(known) == key(name)).then(|| known.clone()),
        })
    }

    /// The known key that `name` misspells, or has put in or out of the wrong table.
    fn meant_by(&self, name: &str) -> Option<String> {
        let last = |name: &str| key(name.rsplit('.').next().unwrap_or(name));
        match Suggestion::among(&name.to_lowercase(), self.known.iter().map(String::as_str)) {
            Suggestion::Respelled(meant) | Suggestion::Similar(meant) => Some(meant),
            Suggestion::None => self.known.iter().find(|known| last(known) == last(name)).cloned(),
        }
    }

    pub(crate) fn keys(&self) -> impl Iterator<Item = &str> {
        self.entries.iter().map(|entry| entry.key.as_str())
    }

    pub(crate) fn has(&self, key: &str) -> bool {
        self.find(key).is_some()
    }

    /// A key's values, which are none if it is missing or blank.
    pub(crate) fn values(&self, key: &str) -> &[String] {
        self.find(key).map_or(&[], |entry| &entry.values)
    }

    /// `None` if the key is missing or blank, or wrong and reported.
    pub(crate) fn optional<T, E: Display>(
        &self,
        key: &str,
        report: &mut Report,
        read: impl FnOnce(&str) -> Result<T, E>,
    ) -> Option<T> {
        let read = match self.values(key) {
            [] => return None,
            [value] => read(value).map_err(|cause| cause.to_string()),
            _ => Err("there are several values; give one".into()),
        };
        read.map_err(|cause| report.error(self.locate(key), cause)).ok()
    }

    /// `None` if the key is missing, blank or wrong, which is reported.
    pub(crate) fn required<T, E: Display>(
        &self,
        key: &str,
        report: &mut Report,
        read: impl FnOnce(&str) -> Result<T, E>,
    ) -> Option<T> {
        if self.values(key).is_empty() && !self.mistyped.iter().any(|meant| meant == key) {
            report.error(self.locate(key), "this setting is required; give it a value");
        }
        self.optional(key, report, read)
    }

    pub(crate) fn locate(&self, key: &str) -> Location {
        self.find(key).map_or_else(|| self.file.clone().column(key), |entry| entry.location.clone())
    }

    fn find(&self, key: &str) -> Option<&Entry> {
        self.entries.iter().find(|entry| entry.key == key)
    }
}
