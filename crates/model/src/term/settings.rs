//! Checks a term's settings.

use itertools::Itertools;
use jiff::tz;

use super::check::{Cell, Check, MAX_WEIGHT};
use crate::catalogue::{Settings, Weights};
use crate::{Cause, Suggestion, Table, Weeks};

/// Deep enough to rank every time of a pattern, and shallow enough that the points of ten million
/// students fit a cell of Δ.
const MAX_BORDA_DEPTH: u32 = 100;

impl Check {
    pub(super) fn settings(&mut self, settings: &Settings) {
        let key = |key| Cell(Table::Settings, 0, key);
        self.filled(key("id"), &settings.id);

        let name = &settings.timezone;
        if self.filled(key("timezone"), name) && tz::db().get(name).is_err() {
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
        let Weights { clash, vote, rank, rule, moved, reseated } = settings.weights;
        self.in_range(key("weights.clash"), clash, 0..=MAX_WEIGHT);
        self.in_range(key("weights.vote"), vote, 0..=MAX_WEIGHT);
        self.in_range(key("weights.rank"), rank, 0..=MAX_WEIGHT);
        self.in_range(key("weights.rule"), rule, 0..=MAX_WEIGHT);
        self.in_range(key("weights.move"), moved, 0..=MAX_WEIGHT);
        self.in_range(key("weights.reseat"), reseated, 0..=MAX_WEIGHT);
    }
}
