//! A term's settings.

use std::fmt::Display;

use aula_model::catalogue::{Settings, Voting, Weights};
use jiff::civil::Date;

use super::{Violations, enums, known};
use crate::v1;

enums! { Voting = v1::VotingRule { Relative, Independent, Borda } }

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
        }
    }
}

impl v1::TermSettings {
    pub(super) fn read(&self, id: &str, faults: &mut Violations) -> Settings {
        let (defaults, weights) = (Settings::default(), self.weights.unwrap_or_default());
        let holidays = self.holidays.iter().enumerate();
        Settings {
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
            weights: Weights {
                clash: weights.clash.unwrap_or(defaults.weights.clash),
                vote: weights.vote.unwrap_or(defaults.weights.vote),
                rank: weights.rank.unwrap_or(defaults.weights.rank),
                rule: weights.rule.unwrap_or(defaults.weights.rule),
                moved: weights.moved.unwrap_or(defaults.weights.moved),
                reseated: weights.reseated.unwrap_or(defaults.weights.reseated),
            },
        }
    }
}

fn date(field: impl Display, text: &str, faults: &mut Violations) -> Date {
    text.parse().unwrap_or_else(|_| {
        let cause = format!("`{text}` is not a date; write it as YYYY-MM-DD");
        faults.add(format_args!("term.settings.{field}"), cause);
        Date::default()
    })
}
