//! The names of days and months in a language, from the Unicode CLDR.

use aula_model::Days;
use icu_calendar::{Date, Gregorian};
use icu_datetime::fieldsets::enums::DateFieldSet;
use icu_datetime::pattern::{DateTimePattern, FixedCalendarDateTimeNames};
use icu_locale_core::Locale;
use itertools::Itertools;
use writeable::TryWriteable;

use super::vocabulary::{fold, folded_key, words};

/// All names are folded.
#[derive(Debug, Clone)]
pub(super) struct CalendarNames {
    pub locale: String,
    /// From Monday.
    pub whole_days: Vec<String>,
    /// The abbreviations, and the initials that stand for one day only.
    pub days: Vec<(String, Days)>,
    /// Whole and abbreviated, each with its number.
    pub months: Vec<(String, i8)>,
}

impl CalendarNames {
    /// `None` if CLDR has no such language.
    pub(super) fn of(locale: &str) -> Option<Self> {
        let parsed: Locale = locale.parse().ok()?;
        // The year 2024 began on a Monday.
        let days = |pattern| names(&parsed, pattern, (1..=7).map(|day| (1, day)));
        let months = |pattern| names(&parsed, pattern, (1..=12).map(|month| (month, 1)));
        let whole_months = months("LLLL")?;
        // An unknown language falls back to the root locale, whose months are `M01` to `M12`.
        if whole_months[0] == "m01" {
            return None;
        }
        let initials = days("EEEEE")?;
        let short = [days("EEE")?, days("EEEEEE")?, initials.clone()].into_iter();
        let short = short.flat_map(|names| names.into_iter().zip((0..).map(|day| Days(1 << day))));
        let is_shared = |name: &String| initials.iter().filter(|&other| other == name).count() > 1;
        let months = [whole_months, months("MMMM")?, months("MMM")?].into_iter();
        Some(Self {
            locale: locale.to_owned(),
            whole_days: days("EEEE")?,
            days: short.filter(|(name, _)| !is_shared(name)).collect(),
            months: months.flat_map(|names| names.into_iter().zip(1..)).unique().collect(),
        })
    }

    /// The day that a folded word names, or is the start of the name of.
    pub(super) fn day(&self, word: &str) -> Option<Days> {
        let listed = self.days.iter().find(|(name, _)| name == word).map(|&(_, day)| day);
        listed.or_else(|| self.days_starting(word).exactly_one().ok())
    }

    pub(super) fn days_starting(&self, word: &str) -> impl Iterator<Item = Days> {
        let fits =
            move |name: &String| name.starts_with(word) || word.strip_suffix('s') == Some(name);
        self.whole_days.iter().positions(fits).map(|day| Days(1 << day))
    }

    /// What the column of one day may be headed, the surest first.
    pub(super) fn headers_of_day(&self, day: usize) -> impl Iterator<Item = String> {
        let whole = &self.whole_days[day];
        let listed = self.days.iter().filter(move |(_, days)| days.0 == 1 << day);
        let cut = (1..=3).rev().map(|length| whole.chars().take(length).collect());
        let names = [whole.clone(), format!("{whole}feira")].into_iter();
        names.chain(listed.map(|(name, _)| name.clone())).chain(cut).unique()
    }
}

/// Of a name in several words, such as `segunda-feira` or `de gener`, only the longest is kept.
fn names(
    locale: &Locale,
    pattern: &str,
    dates: impl Iterator<Item = (u8, u8)>,
) -> Option<Vec<String>> {
    let pattern: DateTimePattern = pattern.parse().ok()?;
    let mut names =
        FixedCalendarDateTimeNames::<Gregorian, DateFieldSet>::new_without_number_formatting(
            locale.into(),
        );
    let formatter = names.include_for_pattern(&pattern).ok()?;
    let name = |(month, day)| {
        let date = Date::try_new_gregorian(2024, month, day).ok()?;
        let written = fold(&formatter.format(&date).try_write_to_string().ok()?);
        let longest = words(&written).rev().max_by_key(|word| word.len());
        longest.map(folded_key)
    };
    dates.map(name).collect()
}
