//! iCalendar (RFC 5545): a weekly event for each section, in the term's own time zone.

mod lines;
mod zone;

use aula_explain::{Listed, Spot};
use aula_model::Clock;
use aula_model::catalogue::Hours;
use itertools::Itertools;
use jiff::civil::{Date, DateTime, Time};
use jiff::tz::TimeZone;
use jiff::{Timestamp, ToSpan};

use crate::{ExportError, Extract, dates};
use lines::{Lines, local, utc};

const DAY_CODES: [&str; 7] = ["MO", "TU", "WE", "TH", "FR", "SA", "SU"];

/// How often a subscriber is asked to look for a new version. Rooms can change on the day.
const REFRESH: &str = "PT4H";

/// Which version of a term's timetable a calendar shows.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Edition {
    /// A calendar replaces an event that it has with one of a higher version.
    pub version: u32,
    pub published: Timestamp,
}

impl Extract<'_> {
    /// A calendar of the sections that meet. An event keeps its id for as long as its section and
    /// its term keep theirs.
    pub(crate) fn calendar(&self, edition: Edition) -> Result<String, ExportError> {
        let zone = TimeZone::get(&self.settings.timezone)?;
        let zone_name = zone.iana_name().unwrap_or(&self.settings.timezone);
        let mut calendar =
            Calendar { extract: self, edition, zone: &zone, zone_name, lines: Lines::default() };
        calendar.write()?;
        Ok(calendar.lines.into_text())
    }
}

struct Calendar<'a> {
    extract: &'a Extract<'a>,
    edition: Edition,
    zone: &'a TimeZone,
    zone_name: &'a str,
    lines: Lines,
}

impl Calendar<'_> {
    fn write(&mut self) -> Result<(), jiff::Error> {
        let (lines, title) = (&mut self.lines, self.extract.title());
        lines.value("BEGIN", "VCALENDAR");
        lines.value("VERSION", "2.0");
        lines.value("PRODID", "-//Aula//Timetable//EN");
        // Each standard property has an older twin, which is the one that most calendars read.
        lines.text("NAME", &title);
        lines.text("X-WR-CALNAME", &title);
        lines.value("REFRESH-INTERVAL;VALUE=DURATION", REFRESH);
        lines.value("X-PUBLISHED-TTL", REFRESH);
        zone::write(lines, self.zone, self.zone_name, self.extract.settings)?;
        for &(section, listed) in &self.extract.sections {
            if let Some(place @ &Spot { hours: Some(hours), .. }) = listed.place.as_ref()
                && let Some(span) = dates::span(self.extract.settings, hours)
            {
                self.lines.value("BEGIN", "VEVENT");
                self.describe(section, listed, place);
                self.schedule(hours, span)?;
                self.lines.value("END", "VEVENT");
            }
        }
        self.lines.value("END", "VCALENDAR");
        Ok(())
    }

    fn describe(&mut self, section: &str, listed: &Listed, place: &Spot) {
        let (lines, term) = (&mut self.lines, &self.extract.settings.id);
        let joined = |parts: &[&str], by| parts.iter().filter(|part| !part.is_empty()).join(by);
        lines.value("UID", format!("{}/{}@aula", encoded(term), encoded(section)));
        lines.value("SEQUENCE", self.edition.version);
        lines.value("DTSTAMP", utc(self.edition.published));
        lines.text("SUMMARY", &joined(&[section, &listed.title], " "));
        lines.text("LOCATION", &joined(&[&place.room, &place.campus], ", "));
        let course = joined(&[&listed.course, &listed.component], " ");
        lines.text("DESCRIPTION", &joined(&[&course, &listed.instructors.join(", ")], "\n"));
    }

    /// Times are local, so they keep to the clock when it changes.
    fn schedule(&mut self, hours: Hours, (first, last): (Date, Date)) -> Result<(), jiff::Error> {
        let zoned = |property| format!("{property};TZID={}", self.zone_name);
        self.lines.value(&zoned("DTSTART"), local(at(first, hours.start)?));
        self.lines.value(&zoned("DTEND"), local(at(first, hours.end)?));

        // UNTIL must be in UTC, where the last evening may already be the next day.
        let until = self.zone.to_timestamp(last.to_datetime(Time::MAX))?;
        let days = hours.days.iter().map(|day| DAY_CODES[usize::from(day)]).join(",");
        self.lines.value("RRULE", format!("FREQ=WEEKLY;UNTIL={};BYDAY={days}", utc(until)));
        for (date, meets) in dates::weekly(self.extract.settings, hours) {
            if !meets && first < date && date < last {
                self.lines.value(&zoned("EXDATE"), local(at(date, hours.start)?));
            }
        }
        Ok(())
    }
}

/// 24:00 is the next day's 00:00.
fn at(date: Date, clock: Clock) -> Result<DateTime, jiff::Error> {
    DateTime::from(date).checked_add(i32::from(clock.0).minutes())
}

/// Percent-encoded, so that no two pairs of a term and a section give one id.
fn encoded(id: &str) -> String {
    let encode = |byte: u8| match byte.is_ascii_alphanumeric() || b"-_.".contains(&byte) {
        true => char::from(byte).to_string(),
        false => format!("%{byte:02X}"),
    };
    id.bytes().map(encode).collect()
}
