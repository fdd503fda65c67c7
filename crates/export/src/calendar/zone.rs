//! The definition of a time zone, for calendars that do not know it by name.

use aula_model::catalogue::Settings;
use jiff::ToSpan;
use jiff::tz::{Offset, TimeZone};

use super::lines::{Lines, local};

/// Writes every change of the clocks from a year before the term to a year after it, so that both
/// summer and winter time are always defined.
pub(super) fn write(
    lines: &mut Lines,
    zone: &TimeZone,
    name: &str,
    settings: &Settings,
) -> Result<(), jiff::Error> {
    let from = zone.to_timestamp(settings.first_day.checked_sub(1.year())?.into())?;
    let to = zone.to_timestamp(settings.last_day.checked_add(1.year())?.into())?;
    let changes = zone.following(from).map(|change| change.timestamp());

    lines.value("BEGIN", "VTIMEZONE");
    lines.value("TZID", name);
    let mut before = zone.to_offset(from);
    for start in [from].into_iter().chain(changes.take_while(|&change| change < to)) {
        let after = zone.to_offset_info(start);
        let kind = if after.dst().is_dst() { "DAYLIGHT" } else { "STANDARD" };
        lines.value("BEGIN", kind);
        lines.value("DTSTART", local(before.to_datetime(start)));
        lines.value("TZOFFSETFROM", offset(before));
        lines.value("TZOFFSETTO", offset(after.offset()));
        lines.text("TZNAME", after.abbreviation());
        lines.value("END", kind);
        before = after.offset();
    }
    lines.value("END", "VTIMEZONE");
    Ok(())
}

fn offset(offset: Offset) -> String {
    let (sign, minutes) =
        (if offset.is_negative() { '-' } else { '+' }, offset.seconds().abs() / 60);
    format!("{sign}{:02}{:02}", minutes / 60, minutes % 60)
}
