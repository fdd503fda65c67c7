//! A term's settings, from the entries of `term.toml` or of a workbook's `term` sheet.

use aula_model::Cause;
use aula_model::catalogue::{Settings, Weights};

use super::stand_in;
use crate::diagnostic::Report;
use crate::entries::Entries;
use crate::notation::{self, DateOrder};

/// Every key that the settings may have.
pub(super) const KEYS: [&str; 15] = [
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
    "weights.move",
    "weights.reseat",
];

/// The settings, with a sound value in the place of each that is reported as wrong.
pub(super) fn read(entries: Option<&Entries>, report: &mut Report) -> Settings {
    let mut settings = stand_in::settings();
    let Some(entries) = entries else { return settings };
    let text = |text: &str| Ok::<_, Cause>(text.to_owned());

    settings.id = entries.required("id", report, text).unwrap_or(settings.id);
    settings.name = entries.optional("name", report, text).unwrap_or_default();
    settings.timezone = entries.required("timezone", report, text).unwrap_or(settings.timezone);
    read_dates(entries, &mut settings, report);
    settings.rule =
        entries.optional("rule", report, |name| name.to_lowercase().parse()).unwrap_or_default();
    settings.distinct_times = entries.optional("distinct_times", report, notation::yes_or_no);
    for (key, value) in numbers(&mut settings) {
        *value = entries.optional(key, report, notation::number).unwrap_or(*value);
    }
    settings
}

/// The settings that are numbers, by their keys.
pub(super) fn numbers(settings: &mut Settings) -> [(&'static str, &mut u32); 7] {
    let Weights { clash, vote, rank, rule, moved, reseated } = &mut settings.weights;
    [
        ("borda_depth", &mut settings.borda_depth),
        ("weights.clash", clash),
        ("weights.vote", vote),
        ("weights.rank", rank),
        ("weights.rule", rule),
        ("weights.move", moved),
        ("weights.reseat", reseated),
    ]
}

fn read_dates(entries: &Entries, settings: &mut Settings, report: &mut Report) {
    let values = |key| entries.values(key).iter().flat_map(|text| notation::list(text));
    let order = DateOrder::of(["first_day", "last_day", "holidays"].into_iter().flat_map(values));
    let date = |text: &str| notation::date(text, order);
    let [first, last] = ["first_day", "last_day"].map(|key| entries.required(key, report, date));
    if let Some(days) = first.zip(last) {
        (settings.first_day, settings.last_day) = days;
    }
    for holiday in values("holidays").map(date) {
        match holiday {
            Ok(holiday) => settings.holidays.push(holiday),
            Err(cause) => report.error(entries.locate("holidays"), cause),
        }
    }
}
