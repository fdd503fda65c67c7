//! Takes a row's meetings out of its cells, however they are laid out: packed in one cell or spread
//! over several, in lists, in numbered sets of columns, or under a column for each day.

mod lists;
pub(super) mod spreadsheet;

use aula_model::Days as DaySet;
use itertools::Itertools;

use super::Field::{self, *};
use super::cells::dates::WrittenRange;
use super::cells::packed::Packed;
use super::cells::{self, Lexicon, hours};
use super::export::Export;
use crate::notation;
use crate::sheet::Cells;
use lists::Items;

/// A meeting on every day of the longest term would be fewer.
const MAX_MEETINGS: usize = 500;

/// One meeting as its cells give it.
#[derive(Debug, Clone, Default)]
pub(super) struct Written<'a> {
    pub days: &'a str,
    /// The days that the columns for each day mark.
    pub marked_days: DaySet,
    /// The start and the end, or both and a blank.
    pub hours: [&'a str; 2],
    pub duration: &'a str,
    pub dates: Vec<WrittenRange>,
    pub weeks: &'a str,
    pub building: &'a str,
    pub room: String,
    /// Which of the columns of instructors is this meeting's, if each meeting has its own.
    pub instructors: Option<usize>,
}

/// Why a row cannot be read.
#[derive(Debug, Clone)]
pub(super) struct Unreadable {
    /// The fields of which one is at fault.
    pub fields: Vec<Field>,
    pub cause: String,
}

impl Unreadable {
    pub(super) fn new(fields: &[Field], cause: impl ToString) -> Self {
        Self { fields: fields.to_vec(), cause: cause.to_string() }
    }
}

pub(super) struct Layout<'a> {
    export: &'a Export,
    lexicon: &'a Lexicon,
    /// How many numbered sets of columns there are.
    sets: usize,
    has_instructors_in_each_set: bool,
}

impl<'a> Layout<'a> {
    pub(super) fn new(export: &'a Export, lexicon: &'a Lexicon) -> Self {
        let timing = [Meetings, Days, Start, Hours, Periods, Monday, Room, Dates, StartDate, Weeks];
        let widest = timing
            .map(|field| export.positions(field))
            .into_iter()
            .rev()
            .max_by_key(|all| all.len());
        let widest = widest.unwrap_or_default();
        let people = export.positions(if export.has(LastName) { LastName } else { Instructors });
        // Side by side, `Instructor 1` and `Instructor 2` teach together.
        let are_among_the_sets = matches!(people, [first, second, ..] if widest.iter().any(|at| (first..second).contains(&at)));
        let has_instructors_in_each_set = people.len() == widest.len() && are_among_the_sets;
        Self { export, lexicon, sets: widest.len().max(1), has_instructors_in_each_set }
    }

    pub(super) fn meetings(&self, row: Cells<'a>) -> Result<Vec<Written<'a>>, Unreadable> {
        let mut meetings = Vec::new();
        for set in 0..self.sets {
            // A lone column serves every set, unless it is numbered as the first's.
            let cell = |field| match self.export.positions(field) {
                &[only] if !self.export.names[only].ends_with('1') => row.get(only),
                all => all.get(set).map_or("", |&position| row.get(position)),
            };
            let is_own = |(_, all): &(&Field, &Vec<usize>)| {
                all.len() > 1 && all.get(set).is_some_and(|&at| !cells::is_unset(row.get(at)))
            };
            if set > 0
                && !self
                    .export
                    .columns
                    .iter()
                    .filter(|(field, _)| ![Instructors, LastName, FirstName].contains(field))
                    .any(|entry| is_own(&entry))
            {
                continue;
            }
            let instructors = self.has_instructors_in_each_set.then_some(set);
            meetings.extend(
                self.of_set(&cell)?.into_iter().map(|each| Written { instructors, ..each }),
            );
        }
        Ok(meetings)
    }

    fn of_set(&self, cell: &dyn Fn(Field) -> &'a str) -> Result<Vec<Written<'a>>, Unreadable> {
        let mut meetings = self.timed(cell)?;
        if meetings.len() > MAX_MEETINGS {
            return Err(Unreadable::new(
                &[],
                format!("it has over {MAX_MEETINGS} meetings; check the cell"),
            ));
        }
        let items = Items::new(meetings.len());
        let [buildings, weeks] = [Building, Weeks].map(|field| items.by_line(field, cell(field)));
        let dates = self.dates(cell, items)?;
        for (((meeting, building), weeks), dates) in
            meetings.iter_mut().zip(buildings?).zip(weeks?).zip(dates)
        {
            (meeting.building, meeting.weeks) = (building, weeks);
            if meeting.dates.is_empty() {
                meeting.dates = dates;
            }
        }
        lists::with_rooms(meetings, cell(Room), cell(Building), self.lexicon)
    }

    /// The meetings with their days and hours, and whatever is packed with those.
    fn timed(&self, cell: &dyn Fn(Field) -> &'a str) -> Result<Vec<Written<'a>>, Unreadable> {
        let (mut under_days, mut marked_days) = (Vec::new(), DaySet(0));
        for (day, field) in Field::WEEK.into_iter().enumerate() {
            let text = cell(field);
            if text.contains([':', '-']) && cells::has_digit(text)
                || self.lexicon.periods.read(text).is_some()
            {
                let own = self.unpacked(field, text)?.into_iter();
                under_days
                    .extend(own.map(|each| Written { marked_days: DaySet(1 << day), ..each }));
            } else {
                let is_marked = self
                    .lexicon
                    .marks_day(text, day)
                    .or_else(|cause| if cells::is_unset(text) { Ok(false) } else { Err(cause) });
                marked_days.0 |=
                    u8::from(is_marked.map_err(|cause| Unreadable::new(&[field], cause))?) << day;
            }
        }
        let mut meetings = match () {
            _ if !under_days.is_empty() => return Ok(under_days),
            _ if !cell(Meetings).is_empty() => self.unpacked(Meetings, cell(Meetings))?,
            _ => lists::spread(cell, self.lexicon)?,
        };
        if meetings.iter().all(|meeting| meeting.days.is_empty()) {
            meetings = lists::with_days(meetings, cell(Days))?;
        }
        Ok(meetings.into_iter().map(|each| Written { marked_days, ..each }).collect())
    }

    /// A meeting for each that a cell packs. A line with no time keeps its place, for the lists in
    /// other cells to be matched with.
    fn unpacked(&self, field: Field, text: &'a str) -> Result<Vec<Written<'a>>, Unreadable> {
        let (mut meetings, lines) =
            (Vec::new(), notation::list(text).take(MAX_MEETINGS + 1).collect_vec());
        // The days, the room or the dates may have a line of their own.
        let is_one_piece =
            lines.len() > 1 && lines.iter().any(|line| self.lexicon.is_fragment(line));
        for line in if is_one_piece { vec![text] } else { lines } {
            let packed = match self.lexicon.periods.read(line) {
                Some(_) => vec![Packed { hours: [line, ""], ..Packed::default() }],
                None => self.lexicon.unpack(line),
            };
            if packed.is_empty() && self.lexicon.seems_timed(line) {
                let cause = format!(
                    "`{line}` is not days and times; write them as in `MW 09:00-09:50`, or give its periods under [periods] in the mapping"
                );
                return Err(Unreadable::new(&[field], cause));
            }
            meetings.extend(packed.is_empty().then(Written::default));
            meetings.extend(packed.into_iter().map(Written::from));
        }
        Ok(meetings)
    }

    /// The dates of each meeting, from the columns that hold only dates.
    fn dates(
        &self,
        cell: &dyn Fn(Field) -> &'a str,
        items: Items,
    ) -> Result<Vec<Vec<WrittenRange>>, Unreadable> {
        let not_dates = |field, text: &str| {
            Unreadable::new(
                &[field],
                format!(
                    "`{text}` is not a date, or a range or list of dates; write them as in `2027-09-06 to 2027-10-22`"
                ),
            )
        };
        let read = |field, text: &str| match cells::is_unset(text) {
            true => Ok(Vec::new()),
            false => self.lexicon.dates(text).ok_or_else(|| not_dates(field, text)),
        };
        let mut each = Vec::new();
        let [firsts, lasts] =
            [StartDate, EndDate].map(|field| items.by_line_or_comma(field, cell(field)));
        let moment = hours::date_of_moment(cell(Start)).unwrap_or("");
        for ((listed, first), last) in
            items.by_line(Dates, cell(Dates))?.into_iter().zip(firsts?).zip(lasts?)
        {
            let (firsts, lasts) = (read(StartDate, first)?, read(EndDate, last)?);
            let mut ranges = read(Dates, listed)?;
            if firsts.len() != lasts.len() {
                return Err(Unreadable::new(
                    &[EndDate, StartDate],
                    "the first and the last dates do not pair up; give both",
                ));
            }
            if ranges.is_empty() {
                ranges = firsts
                    .iter()
                    .zip(&lasts)
                    .map(|(first, last)| [first[0], last[1]])
                    .collect_vec();
            }
            each.push(if ranges.is_empty() { read(Start, moment)? } else { ranges });
        }
        Ok(each)
    }
}

impl<'a> From<Packed<'a>> for Written<'a> {
    fn from(Packed { days, hours, dates, room }: Packed<'a>) -> Self {
        Self { days, hours, dates, room, ..Self::default() }
    }
}
