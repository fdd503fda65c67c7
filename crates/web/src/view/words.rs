//! Days and hours as people say them.

use aula_model::catalogue::Hours;
use aula_model::{Days, Weeks};
use aula_proto::{Violations, v1};
use itertools::Itertools;

const DAY_NAMES: [&str; 7] = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"];

/// Monday to Friday are shown even when they are empty.
const WORKING_DAYS: Days = Days(0b1_1111);

pub(crate) fn day(day: u8) -> &'static str {
    DAY_NAMES[usize::from(day)]
}

/// The days that a grid of these hours has columns for.
pub(crate) fn columns(all: impl Iterator<Item = Hours>) -> Vec<u8> {
    Days(all.fold(WORKING_DAYS.0, |days, hours| days | hours.days.0)).iter().collect()
}

/// Unset if they are missing or malformed.
pub(crate) fn read(hours: Option<&v1::Hours>) -> Option<Hours> {
    let mut faults = Violations::default();
    let hours = hours?.read("", &mut faults);
    faults.or(hours).ok()
}

/// As in "Mon Wed 09:00–09:50, weeks 1–7".
pub(crate) fn hours(Hours { days, start, end, weeks }: Hours) -> String {
    let weeks = weeks.map(|some| format!(", {}", self::weeks(some))).unwrap_or_default();
    format!("{} {start}–{end}{weeks}", days.iter().map(day).join(" "))
}

pub(crate) fn weeks(weeks: Weeks) -> String {
    let noun = if weeks.0.is_power_of_two() { "week" } else { "weeks" };
    format!("{noun} {}", weeks.to_string().replace('-', "–").replace(';', ", "))
}

/// As in "3 × 50 minutes".
pub(crate) fn shape(Hours { days, start, end, .. }: Hours) -> String {
    format!("{} × {} minutes", days.iter().count(), end.0.saturating_sub(start.0))
}

pub(crate) fn ordinal(number: usize) -> String {
    let ending = match (number % 100, number % 10) {
        (11..=13, _) => "th",
        (_, 1) => "st",
        (_, 2) => "nd",
        (_, 3) => "rd",
        _ => "th",
    };
    format!("{number}{ending}")
}

/// With a capital.
pub(crate) fn sentence(text: &str) -> String {
    let mut letters = text.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}
