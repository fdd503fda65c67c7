//! Sound values to put where a file's own are wrong, so that one error neither hides others nor
//! causes false ones.

use aula_model::catalogue::{Hours, SectionRow, Settings, TimeRow};
use aula_model::{Catalogue, Clock, Days};
use itertools::Itertools;
use jiff::civil::date;
use rustc_hash::FxHashSet;

pub(super) const HOURS: Hours =
    Hours { days: Days(1), start: Clock(0), end: Clock(1), weeks: None };

/// The longest term that there can be, so that no week is past its end.
pub(super) fn settings() -> Settings {
    Settings {
        id: "term".into(),
        timezone: "UTC".into(),
        first_day: date(2024, 1, 1),
        last_day: date(2025, 3, 23),
        ..Settings::default()
    }
}

/// A sound catalogue with the same times and course codes, against which ballots can be checked
/// while the real one has faults. Overlaps count only if every cell `was_read`.
pub(super) fn catalogue(real: &Catalogue, was_read: bool) -> Catalogue {
    let is_sound = |row: &TimeRow| row.hours.start < row.hours.end;
    let named = real.times.iter().filter(|row| !row.time.is_empty());
    let distinct_times = was_read
        && real.settings.wants_distinct_times()
        && named.clone().all(is_sound)
        && named.clone().map(|row| &row.time).all_unique();
    let time = |row: &TimeRow| TimeRow {
        time: row.time.clone(),
        hours: if distinct_times { row.hours } else { HOURS },
        // Ranks count within a pattern, so a lecture and its lab may each have a first choice.
        pattern: row.pattern.clone(),
    };

    let rows = real.sections.iter().filter(|row| !row.course.is_empty());
    let mut codes: FxHashSet<_> = rows.clone().map(|row| &row.course).collect();
    let sections = rows.enumerate().map(|(index, row)| SectionRow {
        course: row.course.clone(),
        section: index.to_string(),
        listed_as: row.listed_as.iter().filter(|&code| codes.insert(code)).cloned().collect(),
        ..SectionRow::default()
    });
    Catalogue {
        settings: Settings { distinct_times: Some(distinct_times), ..settings() },
        times: named.unique_by(|row| &row.time).map(time).collect(),
        sections: sections.collect(),
        ..Catalogue::default()
    }
}
