//! The term's dates, and the dates of each meeting within it.

mod season;
mod sessions;
mod week_numbers;

use std::collections::BTreeMap;

use aula_model::{Days, Weeks};
use itertools::Itertools;
use jiff::ToSpan;
use jiff::civil::{Date, date};

pub(super) use season::Season;

use super::mapping::{DateRange, Mapping};
use super::provenance::Provenance;
use super::records::{Meeting, Records};
use crate::diagnostic::Report;
use week_numbers::Numbering;

/// Sixteen weeks in a year that nobody will take for the real one.
pub(super) const PLACEHOLDER_DATES: DateRange = [date(2000, 1, 3), date(2000, 4, 21)];

/// The days of a range that is shorter than this may each have their own weeks.
const SHORT_RANGE_DAYS: i64 = 13;

pub(super) struct Calendar {
    dates: DateRange,
    /// Whether `dates` are the real ones, with their days of the week.
    is_real: bool,
    numbering: Numbering,
    /// The parts of the term that have dates in the mapping.
    dated: BTreeMap<String, DateRange>,
    /// Placeholder weeks for the parts that have none.
    undated: BTreeMap<String, Weeks>,
}

impl Calendar {
    /// Also lists the parts of the term that lack dates in the `mapping`, to be filled in.
    pub(super) fn new(
        records: &Records,
        mapping: &mut Mapping,
        provenance: &mut Provenance,
        report: &mut Report,
    ) -> Option<Self> {
        let meetings = || records.all.iter().flat_map(|record| &record.meetings);
        let dated =
            mapping.sessions.iter().filter_map(|(name, dates)| Some((name.clone(), (*dates)?)));
        let mut calendar = Self {
            dates: PLACEHOLDER_DATES,
            is_real: false,
            numbering: Numbering::default(),
            dated: dated.collect(),
            undated: BTreeMap::new(),
        };
        let ranges =
            meetings().flat_map(|meeting| calendar.ranges(meeting)).chain(&mapping.term_dates);
        let span = ranges.flatten().copied().minmax().into_option();
        calendar.dates = span.map_or(PLACEHOLDER_DATES, Into::into);
        calendar.is_real = span.is_some() && records.knows_year;
        calendar.number_weeks(meetings(), span.is_some(), mapping, provenance);
        if calendar.week_of(calendar.dates[1]) > Weeks::MAX.into() {
            calendar.refuse_length(records, provenance, report);
            return None;
        }
        if !meetings().map(|meeting| &meeting.session).all_equal() {
            let undated = meetings()
                .filter(|meeting| meeting.weeks.is_none() && calendar.ranges(meeting).is_empty());
            calendar.undated = sessions::placeholder_weeks(undated, calendar.every_week());
            sessions::mark(&calendar.undated, provenance, report);
            mapping.sessions.extend(calendar.undated.keys().map(|session| (session.clone(), None)));
        }
        Some(calendar)
    }

    fn refuse_length(&self, records: &Records, provenance: &Provenance, report: &mut Report) {
        let [first, last] = self.dates.map(|date| {
            let has_it = |meeting: &Meeting| meeting.dates.iter().flatten().contains(&date);
            let record = records.all.iter().find(|record| record.meetings.iter().any(has_it));
            record.map_or(date.to_string(), |record| format!("{date} in row {}", record.row))
        });
        let message = format!(
            "the dates run from {first} to {last}, and a term has at most {} weeks; correct them, or export one term at a time",
            Weeks::MAX
        );
        report.error(provenance.file.clone(), message);
    }

    /// The first day and the last, as term.toml gives them. A term that is moved keeps its weeks.
    pub(super) fn term_dates(
        &self,
        moved_to: Option<Date>,
        mapping: &Mapping,
        provenance: &mut Provenance,
        report: &mut Report,
    ) -> DateRange {
        let (dates, basis) = match moved_to {
            Some(first) => (self.starting(first), "the export's weeks, moved to the new first day"),
            None if self.is_real => (self.dates, "the dates that the classes span"),
            None => {
                let message = "the export does not give the term's dates in full, so term.toml has \
                               placeholders in the year 2000; give `term_dates` in the mapping, or use --move-to";
                report.warn(provenance.file.clone(), message);
                (self.starting(PLACEHOLDER_DATES[0]), "a placeholder")
            }
        };
        if mapping.term_dates != Some(dates) {
            provenance.infer(("term.toml", "", "first_day"), dates[0], basis);
            provenance.infer(("term.toml", "", "last_day"), dates[1], basis);
        }
        dates
    }

    /// The holidays that were found, unless the term is not on the dates that they were found in.
    pub(super) fn holidays(
        &self,
        found: Vec<Date>,
        moved_to: Option<Date>,
        provenance: &mut Provenance,
    ) -> Vec<Date> {
        let dates = found.iter().format(", ").to_string();
        match (found.is_empty(), self.is_real && moved_to.is_none()) {
            (true, _) => {}
            (false, true) => {
                provenance.infer(("term.toml", "", "holidays"), dates, "dates that every class passes over");
                return found;
            }
            (false, false) => provenance.check("The export's classes pass over some holidays, which are left out. Add the term's own to term.toml."),
        }
        Vec::new()
    }

    fn starting(&self, first: Date) -> DateRange {
        let weeks = (self.week_of(self.dates[1]) - 1).weeks();
        // Without the year, the last date may have been any day of its week.
        let last_day =
            if self.is_real { weekday(self.dates[1]) } else { weekday(self.dates[1]).max(4) };
        [first, monday_of(first).saturating_add(weeks.days(last_day)).max(first)]
    }

    pub(super) fn every_week(&self) -> Weeks {
        self.weeks_of(self.dates)
    }

    /// All the term's dates on these days.
    pub(super) fn whole(&self, days: Days) -> Season {
        self.season(days, &[self.dates])
    }

    /// The dates of a meeting, in parts if its days do not share their weeks.
    pub(super) fn seasons(&self, meeting: &Meeting) -> Vec<Season> {
        let ranges = self.ranges(meeting);
        let is_one_range = matches!(ranges, [[first, last]] if first != last);
        if let Some(numbers) = meeting.weeks.filter(|_| ranges.is_empty() || is_one_range) {
            return vec![Season::weekly(meeting.days, self.numbering.weeks(numbers), "")];
        }
        match (ranges, self.undated.get(&meeting.session)) {
            ([], Some(&weeks)) => vec![Season::weekly(meeting.days, weeks, &meeting.session)],
            ([], None) => vec![self.whole(meeting.days)],
            _ if ranges
                .iter()
                .all(|&[first, last]| days_between(first, last) < SHORT_RANGE_DAYS) =>
            {
                self.season(meeting.days, ranges).split()
            }
            _ => vec![self.season(meeting.days, ranges)],
        }
    }

    /// The date of a day, with Monday as 0, in a week from 1.
    pub(super) fn date(&self, week: u32, day: u8) -> Date {
        monday_of(self.dates[0])
            .saturating_add((i64::from(week) - 1).weeks())
            .saturating_add(i64::from(day).days())
    }

    fn ranges<'a>(&'a self, meeting: &'a Meeting) -> &'a [DateRange] {
        match self.dated.get(&meeting.session) {
            Some(range) if meeting.dates.is_empty() && meeting.weeks.is_none() => {
                std::slice::from_ref(range)
            }
            _ => &meeting.dates,
        }
    }

    fn season(&self, days: Days, ranges: &[DateRange]) -> Season {
        let touched = Weeks(ranges.iter().fold(0, |weeks, &range| weeks | self.weeks_of(range).0));
        // Without the year, any week that a range touches may hold a meeting.
        if !self.is_real {
            return Season::weekly(days, touched, "");
        }
        let on_day = |day: u8| {
            let of_range = |&[first, last]: &DateRange| {
                let from = self.week_of(first) + i64::from(i64::from(day) < weekday(first));
                weeks_between(from, self.week_of(last) - i64::from(i64::from(day) > weekday(last)))
            };
            Weeks(ranges.iter().map(of_range).fold(0, |all, weeks| all | weeks.0))
        };
        Season::new(days, on_day, touched)
    }

    fn weeks_of(&self, [first, last]: DateRange) -> Weeks {
        weeks_between(self.week_of(first), self.week_of(last))
    }

    /// From 1.
    fn week_of(&self, date: Date) -> i64 {
        days_between(monday_of(self.dates[0]), date).div_euclid(7) + 1
    }
}

pub(super) fn day_of(date: Date) -> Days {
    Days(1 << weekday(date))
}

/// With Monday as 0.
fn weekday(date: Date) -> i64 {
    date.weekday().to_monday_zero_offset().into()
}

fn monday_of(date: Date) -> Date {
    date.saturating_sub(weekday(date).days())
}

fn days_between(first: Date, last: Date) -> i64 {
    first.duration_until(last).as_hours() / 24
}

fn weeks_between(first: i64, last: i64) -> Weeks {
    let through = |week: i64| Weeks::first(week.clamp(0, Weeks::MAX.into()) as u32).0;
    Weeks(through(last) & !through(first - 1))
}
