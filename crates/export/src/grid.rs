//! The week of each room or instructor: a row for each span of hours, and a column for each day.

use std::collections::BTreeMap;

use aula_explain::{Listed, Spot};
use aula_model::{Clock, Days, ONLINE, Weeks};

use crate::Extract;

pub(crate) const DAY_NAMES: [&str; 7] = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"];

/// Monday to Friday are shown even when they are empty.
const WORKING_DAYS: Days = Days(0b1_1111);

/// One section in a cell. A cell has several if they meet in different weeks.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Entry<'a> {
    pub section: &'a str,
    pub listed: &'a Listed,
    pub place: &'a Spot,
    pub weeks: Option<Weeks>,
}

/// The cells of each day from Monday, by start and end.
pub(crate) type Week<'a> = BTreeMap<(Clock, Clock), [Vec<Entry<'a>>; 7]>;

impl<'a> Extract<'a> {
    /// The days that the grids have columns for, with Monday as 0.
    pub(crate) fn days(&self) -> Vec<usize> {
        let hours = self.sections.iter().filter_map(|(_, listed)| listed.place.as_ref()?.hours);
        let days = hours.fold(WORKING_DAYS.0, |days, hours| days | hours.days.0);
        Days(days).iter().map(usize::from).collect()
    }

    pub(crate) fn room_weeks(&self) -> BTreeMap<&'a str, Week<'a>> {
        self.weeks(|entry| {
            if entry.place.room == ONLINE { &[] } else { std::slice::from_ref(&entry.place.room) }
        })
    }

    pub(crate) fn instructor_weeks(&self) -> BTreeMap<&'a str, Week<'a>> {
        self.weeks(|entry| &entry.listed.instructors)
    }

    fn weeks(&self, owners: fn(Entry<'a>) -> &'a [String]) -> BTreeMap<&'a str, Week<'a>> {
        let mut weeks: BTreeMap<&str, Week> = BTreeMap::new();
        for &(section, listed) in &self.sections {
            let Some(place @ &Spot { hours: Some(hours), .. }) = listed.place.as_ref() else {
                continue;
            };
            let entry = Entry { section, listed, place, weeks: hours.weeks };
            for owner in owners(entry) {
                let row =
                    weeks.entry(owner).or_default().entry((hours.start, hours.end)).or_default();
                hours.days.iter().for_each(|day| row[usize::from(day)].push(entry));
            }
        }
        weeks
    }
}
