//! What an export as a whole settles about cells that could be read in several ways.

mod year;

use aula_model::{Clock, Days as DaySet};
use itertools::Itertools;

use super::Field::*;
use super::cells::dates::WrittenRange;
use super::cells::days::DayReader;
use super::cells::{self, Lexicon, duration, hours, people};
use super::columns::Recognised;
use super::layout::{Unreadable, Written};
use super::mapping::{DateRange, Mapping};
use super::provenance::Provenance;
use crate::diagnostic::Report;
use crate::limits::MAX_EXPORT_CELL_BYTES;
use crate::notation::{DateOrder, Misspelt, Reading};
use crate::sheet::Cells;
use year::Year;

pub(super) struct Conventions<'a> {
    pub lexicon: &'a Lexicon,
    pub days: DayReader<'a>,
    pub comma_separates: bool,
    order: Option<DateOrder>,
    /// For dates that are written without one.
    year: Option<Year>,
    /// Times have no `AM` or `PM`, and none is past 12:59.
    is_twelve_hour: bool,
}

impl<'a> Conventions<'a> {
    /// Also enters what it settles in the `mapping`.
    pub(super) fn of(
        meetings: &[(Cells, &Written)],
        Recognised { export, language, .. }: &Recognised,
        lexicon: &'a Lexicon,
        mapping: &mut Mapping,
        provenance: &mut Provenance,
        report: &mut Report,
    ) -> Option<Self> {
        let written = || meetings.iter().map(|&(_, meeting)| meeting);
        let days =
            written().map(|meeting| meeting.days).unique().filter(|days| !cells::is_unset(days));
        let preferred = mapping.language.as_deref().or(*language).unwrap_or("en");
        let days = lexicon.day_reader(&days.collect_vec(), preferred);
        if mapping.language.is_none() {
            mapping.language = days.locale().map(String::from);
        }

        let dates = || {
            meetings.iter().flat_map(|(row, meeting)| {
                meeting.dates.iter().flatten().map(move |date| (row, date))
            })
        };
        let settled = dates().filter_map(|(_, date)| date.order()).all_equal_value().ok();
        let mut order = mapping.date_order.or(settled).or_else(|| only_forward_order(written()));
        if let Some((row, _)) =
            dates().find(|(_, date)| order.is_none() && date.read(None).is_none())
        {
            let is_mixed = dates().any(|(_, date)| date.order().is_some());
            if language.is_none() || is_mixed {
                let message = "the day and the month could be either way round; put `date_order = \"month-first\"` \
                               or `\"day-first\"` in a file given with --mapping";
                report.error(export.locate(*row, &[StartDate, Dates, Meetings, Start]), message);
                return None;
            }
            provenance.check(
                "The dates are read with the day first, as is usual in the headers' language.",
            );
            order = Some(DateOrder::DayFirst);
        }
        mapping.date_order = order;

        if mapping.comma_separates_instructors.is_none() {
            let cells =
                || export.values(Instructors).filter(|text| text.len() <= MAX_EXPORT_CELL_BYTES);
            mapping.comma_separates_instructors = people::commas_separate(cells());
            let example =
                cells().find(|text| people::names(text, true) != people::names(text, false));
            if let Some((separates, text)) = mapping.comma_separates_instructors.zip(example) {
                let people = match people::names(text, separates).len() {
                    1 => "one person".into(),
                    count => format!("{count} people"),
                };
                let text = text.replace('\n', "; ");
                provenance.check(format!("`{text}` is read as {people}. If it is not, change `comma_separates_instructors` in the mapping."));
            }
        }
        let mut conventions = Self {
            lexicon,
            days,
            comma_separates: mapping.comma_separates_instructors.unwrap_or(false),
            order,
            year: None,
            is_twelve_hour: is_twelve_hour(written(), lexicon),
        };
        if conventions.is_twelve_hour {
            let message = "no time has AM or PM, or is past 12:59, so those from 1:00 to 6:59 are read as the afternoon; \
                           check any evening class, which is read as the morning";
            report.warn(export.sheet.location(), message);
        }
        let dated = written()
            .map(|meeting| (conventions.days_of(meeting).unwrap_or_default(), &meeting.dates[..]));
        conventions.year =
            Year::of(dated, order, mapping.term_dates, export.values(Term).next(), provenance);
        Some(conventions)
    }

    /// Whether the dates fall on the days of the week that they really did.
    pub(super) fn knows_year(&self) -> bool {
        self.year.is_none_or(|year| year.is_known)
    }

    pub(super) fn days_of(&self, meeting: &Written) -> Result<DaySet, Unreadable> {
        match cells::is_unset(meeting.days) {
            true => Ok(meeting.marked_days),
            false => self
                .days
                .read(meeting.days)
                .map_err(|cause| Unreadable::new(&[Days, Meetings], cause)),
        }
    }

    pub(super) fn dates_of(&self, meeting: &Written) -> Result<Vec<DateRange>, Unreadable> {
        let ranges = meeting.dates.iter().map(|&range| self.range(range));
        ranges
            .map(|range| {
                range.map_err(|cause| Unreadable::new(&[StartDate, Dates, Meetings], cause))
            })
            .collect()
    }

    fn range(&self, written: WrittenRange) -> Result<DateRange, String> {
        let read = written.map(|written| {
            let date = written.read(self.order)?;
            if written.has_year { Some(date) } else { self.year?.place(date) }
        });
        match read {
            [Some(first), Some(last)] if first <= last => Ok([first, last]),
            [Some(first), Some(last)] => Err(format!(
                "it ends on `{last}`, before it starts on `{first}`; correct the dates"
            )),
            _ => {
                Err("a date does not exist in the order or the year of the others; correct it"
                    .into())
            }
        }
    }

    /// The starts and ends, which are none if there is no time.
    pub(super) fn hours_of(&self, meeting: &Written) -> Result<Vec<[Clock; 2]>, Unreadable> {
        let unreadable = |cause: String| Unreadable::new(&[Start, Hours, Periods, Meetings], cause);
        let [first, second] = meeting.hours;
        if cells::is_unset(first) {
            return Ok(Vec::new());
        }
        if let Some(periods) = in_periods(meeting, self.lexicon) {
            return Ok(periods);
        }
        let clock = |text| hours::clock(text).map_err(|cause| unreadable(cause.to_string()));
        let (start, end) = match (second, hours::span(first)) {
            ("", Some([start, end])) => (clock(start)?, clock(end)?),
            ("", None) if !meeting.duration.is_empty() => {
                return self.lasting(clock(first)?, meeting.duration);
            }
            ("", None) if hours::clock(first).is_ok() => {
                return Err(unreadable(format!("`{first}` has no end; give one, or a duration")));
            }
            ("", None) => return Err(unreadable(Misspelt::Span(first.into()).to_string())),
            _ => (clock(first)?, clock(second)?),
        };
        let span = match self.is_twelve_hour {
            true => start.by_daylight().until(end),
            false => start.until(end),
        };
        match span {
            // Systems that must store some time store an empty span.
            (from, to) if start == end || from == to => Ok(Vec::new()),
            (from, to) if to < from => Err(unreadable(format!(
                "it ends at `{to}`, before it starts at `{from}`; add AM or PM"
            ))),
            (from, _) if start.may_mean_afternoon(end) && !self.is_twelve_hour => {
                Err(unreadable(format!("`{from}` could be night or afternoon; add AM or PM")))
            }
            span => Ok(vec![span.into()]),
        }
    }

    fn lasting(&self, start: Reading, duration: &str) -> Result<Vec<[Clock; 2]>, Unreadable> {
        let minutes =
            duration::minutes(duration).map_err(|cause| Unreadable::new(&[Duration], cause))?;
        let start = if self.is_twelve_hour { start.by_daylight() } else { start };
        let (start, _) = start.until(start);
        match Clock(start.0 + minutes) {
            end if end == start => Ok(Vec::new()),
            end if end <= Clock::END_OF_DAY => Ok(vec![[start, end]]),
            _ => Err(Unreadable::new(
                &[Duration],
                format!("`{duration}` from `{start}` runs past midnight; correct it"),
            )),
        }
    }
}

/// The hours of a meeting that is given as periods, in one cell or as a first and a last.
fn in_periods(meeting: &Written, lexicon: &Lexicon) -> Option<Vec<[Clock; 2]>> {
    match meeting.hours {
        [periods, ""] => lexicon.periods.read(periods),
        [first, last] => lexicon.periods.read(&format!("{first}-{last}")),
    }
}

/// The order in which every range runs forwards, if in the other some do not.
fn only_forward_order<'a>(meetings: impl Iterator<Item = &'a Written<'a>>) -> Option<DateOrder> {
    let ranges = meetings.flat_map(|meeting| &meeting.dates).unique().collect_vec();
    let is_forward = |order: &DateOrder| {
        ranges.iter().all(|range| match range.map(|date| date.read(Some(*order))) {
            [Some(first), Some(last)] => first <= last || !range[0].has_year,
            _ => false,
        })
    };
    [DateOrder::DayFirst, DateOrder::MonthFirst].into_iter().filter(is_forward).exactly_one().ok()
}

fn is_twelve_hour<'a>(meetings: impl Iterator<Item = &'a Written<'a>>, lexicon: &Lexicon) -> bool {
    let in_clocks = meetings
        .unique_by(|meeting| meeting.hours)
        .filter(|meeting| in_periods(meeting, lexicon).is_none());
    let ends = in_clocks.flat_map(|meeting| hours::span(meeting.hours[0]).unwrap_or(meeting.hours));
    let readings = ends.filter_map(|text| Some((text, hours::clock(text).ok()?))).collect_vec();
    // Bare numbers such as `1-2` are as likely to be periods.
    readings.iter().all(|(_, reading)| reading.is_on_dial())
        && readings.iter().any(|(text, reading)| text.len() > 2 && reading.is_before_dawn())
}
