//! When and where the class in a row meets.

use aula_model::{Clock, Days as DaySet};
use jiff::ToSpan;

use super::Reader;
use crate::diagnostic::Report;
use crate::import::Field::*;
use crate::import::calendar::day_of;
use crate::import::cells::weeks::WeekNumbers;
use crate::import::cells::{self, rooms};
use crate::import::layout::{Unreadable, Written};
use crate::import::mapping::DateRange;
use crate::notation;
use crate::sheet::Cells;

#[derive(Debug, Clone, Default)]
pub(in crate::import) struct Meeting {
    pub days: DaySet,
    pub start: Clock,
    pub end: Clock,
    pub dates: Vec<DateRange>,
    pub weeks: Option<WeekNumbers>,
    pub session: String,
    /// Blank if it needs none, or the export names none.
    pub room: String,
    pub building: String,
    /// Only where the row lists one for each of its rooms.
    pub room_capacity: Option<u32>,
    pub is_online: bool,
    pub instructors: Vec<String>,
    /// The cells of unread columns that look as if they say when or where it is.
    pub unread: String,
}

impl Reader<'_> {
    /// A row's meetings that have a time. One that cannot be read refuses the whole row.
    pub(super) fn meetings(
        &self,
        row: Cells,
        written: &[Written],
        session: &str,
        report: &mut Report,
    ) -> Result<Vec<Meeting>, Unreadable> {
        let mut meetings = Vec::new();
        for each in written {
            let hours = self.conventions.hours_of(each)?;
            if hours.is_empty() {
                continue;
            }
            let dates = self.conventions.dates_of(each)?;
            let Some(days) = self.days(each, &dates)? else { continue };
            if let Some(doubt) = self.conventions.days.doubt(each.days) {
                report.warn(self.export.locate(row, &[Days, Meetings]), doubt);
            }
            let weeks = Some(each.weeks)
                .filter(|weeks| !cells::is_unset(weeks) && !weeks.eq_ignore_ascii_case("all"));
            let weeks = weeks.map(WeekNumbers::read).transpose();
            let meeting = Meeting {
                dates,
                weeks: weeks.map_err(|cause| Unreadable::new(&[Weeks], cause))?,
                session: session.into(),
                instructors: self.instructors(row, each.instructors),
                unread: self.unread.about_meeting(row),
                ..Meeting::default()
            };
            for (days, room) in self.rooms(days, &each.room)? {
                let room_capacity = self.listed_capacity(row, room);
                let room = rooms::id(each.building, room);
                let is_online = cells::is_online(&room);
                let room = if is_online { String::new() } else { room };
                let building = if cells::is_unset(each.building) { "" } else { each.building };
                let placed = Meeting {
                    days,
                    room,
                    building: building.into(),
                    room_capacity,
                    is_online,
                    ..meeting.clone()
                };
                meetings.extend(hours.iter().map(|&[start, end]| Meeting {
                    start,
                    end,
                    ..placed.clone()
                }));
            }
        }
        Ok(meetings)
    }

    /// The days on which it meets within its dates. `None` if they are still to be arranged.
    fn days(&self, written: &Written, dates: &[DateRange]) -> Result<Option<DaySet>, Unreadable> {
        let days = self.conventions.days_of(written)?;
        let each_date = dates.iter().flat_map(|&[first, last]| {
            first.series(1.day()).take(7).take_while(move |&date| date <= last)
        });
        let within = DaySet(each_date.fold(0, |days, date| days | day_of(date).0));
        let are_single = !dates.is_empty() && dates.iter().all(|[first, last]| first == last);
        let knows_year = self.conventions.knows_year();
        match days {
            DaySet(0) if are_single && knows_year => Ok(Some(within)),
            DaySet(0) if are_single => Err(Unreadable::new(
                &[Dates, StartDate],
                "its dates have no year, so their days are not known; give `term_dates` in the mapping",
            )),
            DaySet(0) if written.days.contains(char::is_alphabetic) => Ok(None),
            DaySet(0) if self.export.has(Meetings) => Err(Unreadable::new(
                &[Meetings],
                "no days are recognised with its time; give them, or say what they are called under [days] in the mapping",
            )),
            DaySet(0) => Err(Unreadable::new(&[Days], "it has a time but no days; give them")),
            _ if dates.is_empty() || !knows_year => Ok(Some(days)),
            _ if days.0 & within.0 == 0 => Err(Unreadable::new(
                &[Dates, StartDate, Meetings],
                format!("none of its dates is on its days, `{days}`; correct one or the other"),
            )),
            _ => Ok(Some(DaySet(days.0 & within.0))),
        }
    }

    fn listed_capacity(&self, row: Cells, room: &str) -> Option<u32> {
        let [rooms, capacities] =
            [Room, RoomCapacity].map(|field| notation::list(self.export.text(row, field)));
        cells::seats(rooms.zip(capacities).find(|&(listed, _)| listed == room)?.1).ok()
    }

    /// The room of each of the days.
    fn rooms<'a>(&self, days: DaySet, text: &'a str) -> Result<Vec<(DaySet, &'a str)>, Unreadable> {
        let Some(by_day) = self.conventions.lexicon.rooms_by_day(text) else {
            return Ok(vec![(days, text)]);
        };
        let (mut rooms, mut left) = (Vec::new(), days);
        for (named, room) in by_day {
            let named = self
                .conventions
                .days
                .read(named)
                .map_err(|cause| Unreadable::new(&[Room], cause))?;
            rooms.push((DaySet(named.0 & days.0), room));
            left.0 &= !named.0;
        }
        rooms.push((left, ""));
        rooms.retain(|(days, _)| days.0 != 0);
        Ok(rooms)
    }
}
