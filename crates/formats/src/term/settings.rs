//! A term's settings, from the entries of `term.toml` or of a workbook's `term` sheet.

use aula_model::catalogue::Settings;
use aula_model::table::{Kind, SETTINGS, Tables};
use aula_model::{CRITERIA, Catalogue, Cause, MAX_WEIGHT};

use super::rows::normalise;
use super::stand_in;
use crate::diagnostic::Report;
use crate::entries::Entries;
use crate::notation::{self, DateOrder};

/// The keys that [`Settings`] has fields for, but for the weights.
const TYPED_KEYS: [&str; 9] = [
    "id",
    "name",
    "timezone",
    "first_day",
    "last_day",
    "holidays",
    "rule",
    "borda_depth",
    "distinct_times",
];

/// Every key that the settings may have.
pub(super) fn keys() -> Vec<String> {
    TYPED_KEYS.into_iter().map(String::from).chain(Tables::setting_keys()).collect()
}

/// What a key of [`Tables::setting_keys`] holds.
pub(super) fn kind(key: &str) -> Kind {
    SETTINGS.column(key).map_or(Kind::Number { least: 0, most: MAX_WEIGHT }, |column| column.kind)
}

/// Empty tables under the settings, with a sound value in the place of each that is reported as wrong.
pub(super) fn read(entries: Option<&Entries>, report: &mut Report) -> Tables {
    let settings = entries.map_or_else(stand_in::settings, |entries| read_typed(entries, report));
    let mut tables = Tables::from(Catalogue { settings, ..Catalogue::default() });
    let Some(entries) = entries else { return tables };
    for key in Tables::setting_keys().filter(|key| !entries.values(key).is_empty()) {
        let text = match kind(&key) {
            Kind::List => Some(entries.values(&key).join(";")),
            kind => entries.optional(&key, report, |text| normalise(kind, text)),
        };
        text.iter().for_each(|text| tables.set(&key, text));
    }
    tables
}

/// The keys of [`Tables::setting_keys`] that are worth writing, and their texts.
pub(super) fn further(tables: &Tables) -> Vec<(String, String)> {
    let (objective, named) = (tables.objective(), tables.further_settings());
    let given =
        SETTINGS.columns.iter().map(|it| (it.name.to_owned(), named.get(it.name).to_owned()));
    // A term that names no objective shows the weights that it can tune. In one that does, a
    // default is left out, so that it follows the objective.
    let is_shown = |key| {
        named.get("objective").is_empty()
            && ["clash", "vote", "rank", "rule", "move", "reseat"].contains(&key)
    };
    let weights = CRITERIA.iter().filter(|criterion| {
        is_shown(criterion.key()) || tables.weight(criterion) != criterion.default_weight(objective)
    });
    let weights =
        weights.map(|it| (format!("weights.{}", it.key()), tables.weight(it).to_string()));
    given.filter(|(_, text)| !text.is_empty()).chain(weights).collect()
}

fn read_typed(entries: &Entries, report: &mut Report) -> Settings {
    let mut settings = stand_in::settings();
    let text = |text: &str| Ok::<_, Cause>(text.to_owned());
    settings.id = entries.required("id", report, text).unwrap_or(settings.id);
    settings.name = entries.optional("name", report, text).unwrap_or_default();
    settings.timezone = entries.required("timezone", report, text).unwrap_or(settings.timezone);
    read_dates(entries, &mut settings, report);
    settings.rule =
        entries.optional("rule", report, |name| name.to_lowercase().parse()).unwrap_or_default();
    settings.distinct_times = entries.optional("distinct_times", report, notation::yes_or_no);
    settings.borda_depth =
        entries.optional("borda_depth", report, notation::number).unwrap_or(settings.borda_depth);
    settings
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
