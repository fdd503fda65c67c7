//! A term's settings, from the entries of `term.toml` or of a workbook's `term` sheet.

use std::fmt::Display;

use aula_model::Cause;
use aula_model::catalogue::{Settings, Weights};
use itertools::Itertools;
use jiff::civil::Date;

use super::stand_in;
use crate::diagnostic::Report;
use crate::entries::Entries;
use crate::notation::{self, DateOrder};

/// Every key that the settings may have.
pub(super) const KEYS: [&str; 13] = [
    "id",
    "name",
    "timezone",
    "first_day",
    "last_day",
    "holidays",
    "rule",
    "borda_depth",
    "distinct_times",
    "weights.clash",
    "weights.vote",
    "weights.rank",
    "weights.rule",
];

/// The settings, with a sound value in the place of each that is reported as wrong.
pub(super) fn read(entries: Option<&Entries>, report: &mut Report) -> Settings {
    let mut settings = stand_in::settings();
    let Some(entries) = entries else { return settings };
    let mut reader = Reader { entries, report };
    let text = |text: &str| Ok::<_, Cause>(text.to_owned());

    settings.id = reader.required("id", text).unwrap_or(settings.id);
    settings.name = reader.optional("name", text).unwrap_or_default();
    settings.timezone = reader.required("timezone", text).unwrap_or(settings.timezone);
    reader.dates(&mut settings);
    settings.rule = reader.optional("rule", |name| name.to_lowercase().parse()).unwrap_or_default();
    settings.distinct_times = reader.optional("distinct_times", notation::yes_or_no);

    let Weights { clash, vote, rank, rule, .. } = &mut settings.weights;
    for (key, value) in [
        ("borda_depth", &mut settings.borda_depth),
        ("weights.clash", clash),
        ("weights.vote", vote),
        ("weights.rank", rank),
        ("weights.rule", rule),
    ] {
        *value = reader.optional(key, notation::number).unwrap_or(*value);
    }
    settings
}

struct Reader<'a> {
    entries: &'a Entries,
    report: &'a mut Report,
}

impl Reader<'_> {
    fn dates(&mut self, settings: &mut Settings) {
        let values = |key| self.entries.values(key).iter().flat_map(|text| notation::list(text));
        let order =
            DateOrder::of(["first_day", "last_day", "holidays"].into_iter().flat_map(values));
        let date = |text: &str| notation::date(text, order);
        let holidays: Vec<Result<Date, _>> = values("holidays").map(date).collect();

        let (first, last) = (self.required("first_day", date), self.required("last_day", date));
        if let Some(days) = first.zip(last) {
            (settings.first_day, settings.last_day) = days;
        }
        let (holidays, wrong): (_, Vec<_>) = holidays.into_iter().partition_result();
        settings.holidays = holidays;
        wrong.iter().for_each(|cause| self.report.error(self.entries.locate("holidays"), cause));
    }

    fn optional<T, E: Display>(
        &mut self,
        key: &str,
        read: impl FnOnce(&str) -> Result<T, E>,
    ) -> Option<T> {
        let read = match self.entries.values(key) {
            [] => return None,
            [value] => read(value).map_err(|cause| cause.to_string()),
            _ => Err("this is a list; give one value".into()),
        };
        read.map_err(|cause| self.report.error(self.entries.locate(key), cause)).ok()
    }

    fn required<T, E: Display>(
        &mut self,
        key: &str,
        read: impl FnOnce(&str) -> Result<T, E>,
    ) -> Option<T> {
        if self.entries.values(key).is_empty() && !self.entries.is_mistyped(key) {
            self.report
                .error(self.entries.locate(key), "this setting is required; give it a value");
        }
        self.optional(key, read)
    }
}
