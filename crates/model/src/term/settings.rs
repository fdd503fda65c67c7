//! Checks a term's settings.

use itertools::Itertools;
use jiff::tz;

use super::check::{Cell, Check, MAX_WEIGHT};
use crate::scope::Weighting;
use crate::table::Kind;
use crate::table::{Record, SETTINGS, Tables};
use crate::{CRITERIA, Cause, Clock, Suggestion, Term, Weeks};

/// Deep enough to rank every time of a pattern, and shallow enough that the points of ten million
/// students fit a cell of Δ.
const MAX_BORDA_DEPTH: u32 = 100;

/// The hours in which a student needs some minutes free, in minutes after midnight.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Lunch {
    pub opens: u16,
    pub closes: u16,
    pub minutes: u16,
}

impl Default for Lunch {
    fn default() -> Self {
        Self { opens: 11 * 60 + 30, closes: 14 * 60, minutes: 30 }
    }
}

impl Term {
    #[inline]
    pub(crate) fn lunch(&self) -> Lunch {
        self.lunch
    }
}

fn key(key: &'static str) -> Cell {
    Cell(&SETTINGS, 0, key)
}

impl Check {
    pub(super) fn settings(&mut self, tables: &Tables) {
        let settings = &tables.catalogue.settings;
        for (name, text) in [("id", &settings.id), ("timezone", &settings.timezone)] {
            if text.is_empty() {
                self.fault(key(name), Cause::Blank);
            }
        }

        let name = &settings.timezone;
        if !name.is_empty() && tz::db().get(name).is_err() {
            let zones = tz::db().available().map(|zone| zone.to_string()).collect_vec();
            let near = Suggestion::among(name, zones.iter().map(String::as_str));
            self.fault(key("timezone"), Cause::Timezone { name: name.clone(), near });
        }

        // With impossible dates, allow any week so that the other tables get no false faults.
        self.term.weeks = Weeks::MAX;
        match settings.week_count() {
            0 => {
                let (first, last) = (settings.first_day, settings.last_day);
                self.fault(key("last_day"), Cause::EndsBeforeFirstDay { first, last });
            }
            weeks if weeks > Weeks::MAX => {
                self.fault(key("last_day"), Cause::TermTooLong { weeks })
            }
            weeks => self.term.weeks = weeks,
        }

        self.in_range(key("borda_depth"), settings.borda_depth, 1..=MAX_BORDA_DEPTH);
        self.further_settings(tables);
    }

    fn further_settings(&mut self, tables: &Tables) {
        let mut further: Record = tables.further_settings().clone();
        for criterion in CRITERIA {
            let text = Some(further.take(criterion.setting())).filter(|text| !text.is_empty());
            let text = text.unwrap_or_else(|| tables.weight(criterion).to_string());
            if let Err(cause) = (Kind::Number { least: 0, most: MAX_WEIGHT }).check(&text) {
                self.fault(key(criterion.setting()), cause);
            }
        }
        (self.term.objective, self.term.weighting) = (tables.objective(), Weighting::new(tables));

        let lunch = &mut self.term.lunch;
        if let Some((opens, closes)) = Clock::span(further.get("lunch")) {
            (lunch.opens, lunch.closes) = (opens.0, closes.0);
        }
        lunch.minutes = further.parsed("lunch_minutes").unwrap_or(lunch.minutes);
        let (minutes, window) = (lunch.minutes, lunch.closes - lunch.opens);
        if minutes <= Clock::END_OF_DAY.0 {
            self.in_range(key("lunch_minutes"), minutes.into(), 0..=window.into());
        }

        let is_unknown = |name: &str| SETTINGS.column(name).is_none();
        let unknown = further.cells().map(|(name, _)| name.to_owned()).filter(|it| is_unknown(it));
        for name in unknown.collect_vec() {
            let keys = Tables::setting_keys().collect_vec();
            let near = Suggestion::among(&name, keys.iter().map(String::as_str));
            further.take(&name);
            self.fault(key("weights"), Cause::Unknown { kind: "setting", name, near });
        }
        self.cells(&SETTINGS, &[further]);
    }
}
