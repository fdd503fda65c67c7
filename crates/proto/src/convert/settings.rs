//! A term's settings.

use std::fmt::Display;

use aula_model::catalogue::{Settings, Voting, Weights};
use aula_model::table::{SETTINGS, Tables};
use aula_model::{CRITERIA, Criterion};
use jiff::civil::Date;

use super::{Violations, enums, known, unknown};
use crate::v1;

enums! { Voting = v1::VotingRule { Relative, Independent, Borda } }

/// The keys of the criteria that [`v1::Weights`] has fields for, in its order.
const TYPED_WEIGHTS: [&str; 6] = ["clash", "vote", "rank", "rule", "move", "reseat"];

/// Without the further settings.
impl From<&Settings> for v1::TermSettings {
    fn from(settings: &Settings) -> Self {
        let Weights { clash, vote, rank, rule, moved, reseated } = settings.weights;
        let [clash, vote, rank, rule, moved, reseated] =
            [clash, vote, rank, rule, moved, reseated].map(Some);
        Self {
            display_name: settings.name.clone(),
            timezone: settings.timezone.clone(),
            first_day: settings.first_day.to_string(),
            last_day: settings.last_day.to_string(),
            holidays: settings.holidays.iter().map(Date::to_string).collect(),
            rule: v1::VotingRule::from(settings.rule).into(),
            borda_depth: Some(settings.borda_depth),
            distinct_times: settings.distinct_times,
            weights: Some(v1::Weights { clash, vote, rank, rule, moved, reseated }),
            further: None,
        }
    }
}

/// All of them. Equal settings give equal messages, however they were spelled.
impl From<&Tables> for v1::TermSettings {
    fn from(tables: &Tables) -> Self {
        let given = tables.further_settings().cells();
        let values = given.filter(|(key, text)| SETTINGS.column(key).is_some() && !text.is_empty());
        let weights = CRITERIA.iter().filter(|criterion| {
            !TYPED_WEIGHTS.contains(&criterion.key())
                && tables.weight(criterion) != criterion.default_weight(tables.objective())
        });
        let further = v1::FurtherSettings {
            values: values.map(|(key, text)| (key.to_owned(), text.to_owned())).collect(),
            weights: weights.map(|it| (it.key().to_owned(), tables.weight(it))).collect(),
        };
        let further = (further != v1::FurtherSettings::default()).then_some(further);
        Self { further, ..(&tables.catalogue.settings).into() }
    }
}

impl v1::TermSettings {
    /// Tables that have these settings, and no rows.
    pub(super) fn read(&self, id: &str, faults: &mut Violations) -> Tables {
        let (mut tables, defaults) = (Tables::default(), Settings::default());
        let holidays = self.holidays.iter().enumerate();
        tables.catalogue.settings = Settings {
            id: id.to_owned(),
            name: self.display_name.clone(),
            timezone: self.timezone.clone(),
            first_day: date("first_day", &self.first_day, faults),
            last_day: date("last_day", &self.last_day, faults),
            holidays: holidays
                .map(|(i, day)| date(format!("holidays[{i}]"), day, faults))
                .collect(),
            rule: known::<v1::VotingRule>("term.settings.rule", self.rule, faults).into(),
            borda_depth: self.borda_depth.unwrap_or(defaults.borda_depth),
            distinct_times: self.distinct_times,
            weights: defaults.weights,
        };

        // The objective sets every weight to its default, so the weights come after it.
        let further = self.further.clone().unwrap_or_default();
        for (key, text) in &further.values {
            match SETTINGS.column(key) {
                Some(_) => tables.set(key, text),
                None => {
                    let keys = SETTINGS.columns.iter().map(|column| column.name);
                    faults.add("term.settings.further.values", unknown("setting", key, keys));
                }
            }
        }
        let v1::Weights { clash, vote, rank, rule, moved, reseated } =
            self.weights.unwrap_or_default();
        let typed = TYPED_WEIGHTS.into_iter().zip([clash, vote, rank, rule, moved, reseated]);
        let typed = typed.filter_map(|(key, weight)| Some((key, weight?)));
        for (key, weight) in typed.chain(further.weights.iter().map(|(key, &it)| (&**key, it))) {
            match Criterion::named(key) {
                Some(_) => tables.set(&format!("weights.{key}"), &weight.to_string()),
                None => {
                    let keys = CRITERIA.iter().map(|criterion| criterion.key());
                    faults.add("term.settings.further.weights", unknown("criterion", key, keys));
                }
            }
        }
        tables
    }
}

/// The path to a setting.
pub(super) fn field(key: &str) -> String {
    match key.strip_prefix("weights.") {
        Some(key) if !TYPED_WEIGHTS.contains(&key) => {
            format!("term.settings.further.weights[{key}]")
        }
        None if SETTINGS.column(key).is_some() => format!("term.settings.further.values[{key}]"),
        _ => format!("term.settings.{key}"),
    }
}

fn date(field: impl Display, text: &str, faults: &mut Violations) -> Date {
    text.parse().unwrap_or_else(|_| {
        let cause = format!("`{text}` is not a date; write it as YYYY-MM-DD");
        faults.add(format_args!("term.settings.{field}"), cause);
        Date::default()
    })
}
