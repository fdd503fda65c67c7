//! The dates on which a class meets.

use aula_model::Weeks;
use aula_model::catalogue::{Hours, Settings};
use jiff::ToSpan;
use jiff::civil::Date;

/// Each date of the term that falls on one of the days, and whether the class meets then. It does
/// not on a holiday or in an off week.
pub(crate) fn weekly(settings: &Settings, hours: Hours) -> impl Iterator<Item = (Date, bool)> {
    let weeks = hours.weeks.unwrap_or(Weeks::first(Weeks::MAX));
    let dates = settings.first_day.series(1.day()).take_while(|&date| date <= settings.last_day);
    let days_from_monday =
        settings.first_day.weekday().to_monday_zero_offset() as u32..7 * Weeks::MAX;
    let on_days =
        dates.zip(days_from_monday).filter(move |(_, day)| hours.days.0 >> (day % 7) & 1 == 1);
    on_days.map(move |(date, day)| {
        (date, weeks.0 >> (day / 7) & 1 == 1 && !settings.holidays.contains(&date))
    })
}

/// The first and the last date on which a class meets, unless it never does.
pub(crate) fn span(settings: &Settings, hours: Hours) -> Option<(Date, Date)> {
    let mut dates = weekly(settings, hours).filter_map(|(date, meets)| meets.then_some(date));
    let first = dates.next()?;
    Some((first, dates.last().unwrap_or(first)))
}
