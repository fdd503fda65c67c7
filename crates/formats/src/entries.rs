//! A file of keys and their values, as text.

use aula_model::Suggestion;
use toml::de::{DeTable, DeValue};

use crate::diagnostic::Report;
use crate::input::{Input, line_at};
use crate::sheet::cell::{clean, key};
use crate::{Location, Position, ReadError};

#[derive(Debug)]
pub(crate) struct Entries {
    file: Location,
    known: &'static [&'static str],
    entries: Vec<Entry>,
    /// The known keys that an unknown one was probably meant to be.
    mistyped: Vec<String>,
}

#[derive(Debug)]
struct Entry {
    key: &'static str,
    location: Location,
    values: Vec<String>,
}

impl Entries {
    /// Reads a TOML file that may have the `known` keys. Those in a table are written `table.key`.
    pub(crate) fn of_toml(
        input: Input,
        known: &'static [&'static str],
        report: &mut Report,
    ) -> Result<Self, ReadError> {
        let file = input.location();
        let text = input.text(report)?.replace('\u{a0}', " ");
        let table = DeTable::parse(&text).map_err(|error| {
            let line = line_at(&text, error.span().map_or(0, |span| span.start));
            let advice = "write each setting as `key = \"text\"`, in straight quotes";
            file.clone().at(Position::Line(line)).says(format!("{}; {advice}", error.message()))
        })?;
        let mut entries = Self { file, known, entries: Vec::new(), mistyped: Vec::new() };
        entries.add_table("", table.get_ref(), &text, report);
        Ok(entries)
    }

    fn add_table(&mut self, prefix: &str, table: &DeTable, text: &str, report: &mut Report) {
        for (name, value) in table {
            let position = Position::Line(line_at(text, name.span().start));
            let name = format!("{prefix}{}", name.get_ref());
            let as_text = |value: &toml::Spanned<DeValue>| match value.get_ref() {
                DeValue::String(string) => clean(string).into_owned(),
                DeValue::Integer(integer) if integer.radix() == 10 => integer.as_str().to_owned(),
                _ => text[value.span()].to_owned(),
            };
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
        match self.known.iter().find(|known| key(known) == key(name)) {
            Some(&key) if self.find(key).is_some() => {
                report.error(location, format!("`{key}` is set twice; keep one"));
            }
            Some(&key) => self.entries.push(Entry { key, location, values }),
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

    /// The known key that `name` misspells, or has put in or out of the wrong table.
    fn meant_by(&self, name: &str) -> Option<String> {
        let last = |name: &str| key(name.rsplit('.').next().unwrap_or(name));
        match Suggestion::among(&name.to_lowercase(), self.known.iter().copied()) {
            Suggestion::Respelled(meant) | Suggestion::Similar(meant) => Some(meant),
            Suggestion::None => {
                self.known.iter().find(|known| last(known) == last(name)).map(|&known| known.into())
            }
        }
    }

    /// A key's values, which are none if it is missing or blank.
    pub(crate) fn values(&self, key: &str) -> &[String] {
        self.find(key).map_or(&[], |entry| &entry.values)
    }

    /// Whether a misspelling of the key has been reported.
    pub(crate) fn is_mistyped(&self, key: &str) -> bool {
        self.mistyped.iter().any(|meant| meant == key)
    }

    pub(crate) fn locate(&self, key: &str) -> Location {
        self.find(key).map_or_else(|| self.file.clone().column(key), |entry| entry.location.clone())
    }

    fn find(&self, key: &str) -> Option<&Entry> {
        self.entries.iter().find(|entry| entry.key == key)
    }
}
