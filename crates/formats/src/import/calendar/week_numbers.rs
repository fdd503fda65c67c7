//! Fits an export's own numbers for its weeks to the term's, which count from its first day.

use aula_model::Weeks;
use itertools::Itertools;

use super::Calendar;
use crate::import::cells::weeks::WeekNumbers;
use crate::import::mapping::Mapping;
use crate::import::provenance::Provenance;
use crate::import::records::Meeting;

const FRIDAY: u8 = 4;

/// A term may open with a week or two of induction.
const LATEST_USUAL_START: i64 = 3;

#[derive(Default)]
pub(super) struct Numbering {
    /// The export's number for the term's first week.
    first: i64,
    /// The number after which the export starts again from 1, as the weeks of a year do.
    last_of_year: i64,
}

impl Numbering {
    pub(super) fn weeks(&self, numbers: WeekNumbers) -> Weeks {
        let each =
            numbers.iter().map(|number| super::weeks_between(self.week(number), self.week(number)));
        Weeks(each.fold(0, |all, week| all | week.0))
    }

    fn week(&self, number: u32) -> i64 {
        match i64::from(number) - self.first + 1 {
            week if week < 1 => (week + self.last_of_year).max(1),
            week => week,
        }
    }
}

impl Calendar {
    /// Settles the numbering, and makes the term long enough for every week.
    pub(super) fn number_weeks<'a>(
        &mut self,
        meetings: impl Iterator<Item = &'a Meeting>,
        has_dates: bool,
        mapping: &mut Mapping,
        provenance: &mut Provenance,
    ) {
        let numbered = meetings.filter_map(|meeting| Some((meeting, meeting.weeks?))).collect_vec();
        let numbers = numbered.iter().map(|&(_, weeks)| weeks).unique().flat_map(WeekNumbers::iter);
        let Some((least, most)) = numbers.map(i64::from).minmax().into_option() else { return };

        let length = if has_dates { self.week_of(self.dates[1]) } else { Weeks::MAX.into() };
        let starts = numbered
            .iter()
            .filter_map(|(meeting, weeks)| Some((meeting.dates.first()?[0], weeks.iter().next()?)));
        // Where each class has its own first date, that shows which week is which.
        let by_dates = match starts.clone().map(|(date, _)| date).all_equal() {
            true => None,
            false => starts.map(|(date, number)| i64::from(number) - self.week_of(date) + 1).min(),
        };
        let guess = by_dates.unwrap_or(if most <= length { least.min(1) } else { least });
        let first = mapping.first_week.map_or(guess, i64::from);
        if mapping.first_week.is_none() && first != 1 {
            mapping.first_week = first.try_into().ok();
            provenance.check(format!("The export's week {first} is read as the term's week 1. If it is not, change `first_week` in the mapping."));
        } else if mapping.first_week.is_none() && least > LATEST_USUAL_START {
            provenance.check(format!("No class meets before week {least}. If the term starts then, put `first_week = {least}` in the mapping."));
        }
        self.numbering = Numbering { first, last_of_year: most.max(52) };

        let last_meeting = |&(meeting, weeks): &(&Meeting, WeekNumbers)| {
            let week = weeks.iter().map(|number| self.numbering.week(number)).max()?;
            let day = meeting.days.iter().last()?;
            Some(self.date(week.try_into().ok()?, if has_dates { day } else { day.max(FRIDAY) }))
        };
        let last = numbered.iter().filter_map(last_meeting).max().unwrap_or(self.dates[1]);
        // A class may end on an earlier day of the last week than it usually meets.
        if !has_dates || self.week_of(last) > length {
            self.dates[1] = last;
        }
    }
}
