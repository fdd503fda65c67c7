//! Whether what is in a column could be a field.

use rustc_hash::FxHashSet;

use super::Chooser;
use crate::import::Field::{self, *};
use crate::import::cells::weeks::WeekNumbers;
use crate::import::cells::{self, Lexicon, course, duration, hours};
use crate::import::export::Export;
use crate::limits::MAX_EXPORT_CELL_BYTES;
use crate::notation;

/// The distinct values of a column that its content is judged by.
const SAMPLE: usize = 200;

/// The first distinct values of each column that are set.
pub(super) struct Samples(Vec<Vec<String>>);

impl Samples {
    pub(super) fn of(export: &Export) -> Self {
        let mut samples = vec![(Vec::new(), FxHashSet::default()); export.names.len()];
        for row in export.rows() {
            for (text, (sample, seen)) in row.iter().zip(&mut samples) {
                if sample.len() < SAMPLE
                    && text.len() <= MAX_EXPORT_CELL_BYTES
                    && seen.insert(text)
                    && !cells::is_unset(text)
                {
                    sample.push(text.to_owned());
                }
            }
        }
        Self(samples.into_iter().map(|(sample, _)| sample).collect())
    }

    pub(super) fn of_column(&self, position: usize) -> &[String] {
        &self.0[position]
    }
}

impl Chooser<'_> {
    /// Whether at least half of a column passes a test. `None` if nothing in it is set.
    pub(super) fn most(&self, position: usize, test: impl Fn(&str) -> bool) -> Option<bool> {
        let sample = self.samples.of_column(position);
        (!sample.is_empty())
            .then(|| 2 * sample.iter().filter(|text| test(text)).count() >= sample.len())
    }

    pub(super) fn any(&self, position: usize, test: impl Fn(&str) -> bool) -> bool {
        self.samples.of_column(position).iter().any(|text| test(text))
    }

    /// Whether a column could be the field. `None` if nothing in it is set.
    pub(super) fn fit(&self, field: Field, position: usize) -> Option<bool> {
        let fits = self.most(position, |text| could_be(field, text, self.lexicon))?;
        // A lone number under `Weeks` may be how many there are.
        let may_be_count = || {
            let name = self.export.names[position].to_lowercase();
            name.ends_with('s') && !self.any(position, |text| text.parse::<u8>().is_err())
        };
        Some(fits && !(field == Weeks && may_be_count()))
    }

    pub(super) fn section_spells_course(&self) -> bool {
        let spells = |text: &str| {
            course::code(course::list(text)[0]).is_some_and(|code| !code.section.is_empty())
        };
        self.export
            .positions(Section)
            .iter()
            .any(|&position| self.most(position, spells) == Some(true))
    }

    pub(super) fn day_columns_hold_hours(&self) -> bool {
        let mut positions = Field::WEEK.iter().flat_map(|&day| self.export.positions(day));
        positions.any(|&position| {
            self.most(position, |text| holds_hours(text, self.lexicon)) == Some(true)
        })
    }

    /// Whether the rows give single dates, each of which has its day of the week.
    pub(super) fn dates_give_days(&self) -> bool {
        let holds = |field, test: &dyn Fn(&str) -> bool| {
            self.export
                .positions(field)
                .iter()
                .any(|&position| self.most(position, test) == Some(true))
        };
        let are_single = |text: &str| {
            self.lexicon
                .dates(text)
                .is_some_and(|all| all.iter().all(|[first, last]| first == last))
        };
        let starts_are_ends = || {
            let text = |row, field| self.export.text(row, field);
            self.export.rows().any(|row| {
                !text(row, StartDate).is_empty() && text(row, StartDate) == text(row, EndDate)
            })
        };
        holds(Dates, &are_single)
            || holds(Start, &|text| hours::date_of_moment(text).is_some())
            || starts_are_ends()
    }
}

/// The first line, and the first item of that line.
fn firsts(text: &str) -> [&str; 2] {
    let line = notation::list(text).find(|line| !cells::is_unset(line)).unwrap_or(text);
    [line, line.split([',', '/']).next().unwrap_or(line).trim()]
}

fn holds_hours(text: &str, lexicon: &Lexicon) -> bool {
    let [line, _] = firsts(text);
    !lexicon.unpack(line).is_empty()
}

fn could_be(field: Field, text: &str, lexicon: &Lexicon) -> bool {
    let [line, item] = firsts(text);
    let either = |test: &dyn Fn(&str) -> bool| test(line) || test(item);
    let has_letter = text.contains(char::is_alphabetic);
    let is_period = || lexicon.periods.read(line).is_some();
    match field {
        Number => course::is_number(text),
        Course => course::could_be_code(text),
        Subject | Component => has_letter && !course::could_be_code(text),
        Meetings => lexicon.unpack(line).iter().any(|meeting| !meeting.days.is_empty()),
        Days => either(&|text| lexicon.is_days(text)),
        Start | End => either(&|text| hours::clock(text).is_ok()) || is_period(),
        Hours => hours::span(item).is_some() || holds_hours(line, lexicon) || is_period(),
        Periods => is_period(),
        Duration => either(&|text| duration::minutes(text).is_ok()),
        StartDate | EndDate => either(&|text| lexicon.date(text).is_some()),
        Dates => lexicon.dates(text).is_some(),
        Weeks => WeekNumbers::read(line).is_ok(),
        Limit | Enrolled | RoomCapacity => cells::seats(line).is_ok(),
        // Under `Name`, PeopleSoft gives the instructor as `Last,First`.
        Title
            if text.split(',').nth(1).is_some_and(|part| part.starts_with(char::is_uppercase)) =>
        {
            false
        }
        Title => has_letter && (text.contains(' ') || !course::could_be_code(text)),
        Instructors | LastName | FirstName => has_letter,
        _ => field
            .day()
            .is_none_or(|day| lexicon.marks_day(line, day).is_ok() || holds_hours(line, lexicon)),
    }
}
