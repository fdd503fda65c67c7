//! Cells that list an item for each of a row's meetings, by lines or by commas.

use itertools::Itertools;

use super::{MAX_MEETINGS, Unreadable, Written};
use crate::import::Field::{self, *};
use crate::import::cells::{self, Lexicon, hours, rooms};

const LINES: [char; 2] = ['\n', ';'];

/// Matches the items of a cell with a number of meetings.
#[derive(Clone, Copy)]
pub(super) struct Items(usize);

impl Items {
    pub(super) fn new(meetings: usize) -> Self {
        Self(meetings)
    }

    /// A line for each meeting, or else the whole cell for all.
    pub(super) fn by_line(self, field: Field, text: &str) -> Result<Vec<&str>, Unreadable> {
        match self.split(text, &['\n']) {
            Some(lines) => Ok(lines),
            None if self.0 <= 1 || !text.contains('\n') => Ok(vec![text; self.0]),
            None => Err(mismatch(field)),
        }
    }

    pub(super) fn by_line_or_comma(
        self,
        field: Field,
        text: &str,
    ) -> Result<Vec<&str>, Unreadable> {
        // The comma in `May 3, 2027` parts nothing.
        let has_words = text.contains(char::is_alphabetic) && [StartDate, EndDate].contains(&field);
        let by_comma = || self.split(text, &[',']).filter(|_| !has_words);
        self.split(text, &LINES).or_else(by_comma).map_or_else(|| self.by_line(field, text), Ok)
    }

    /// The items, if there is one for each meeting, with or without those that are blank.
    fn split<'a>(self, text: &'a str, separators: &[char]) -> Option<Vec<&'a str>> {
        let all = text.split(separators).map(str::trim).collect_vec();
        let filled = all.iter().copied().filter(|item| !item.is_empty()).collect_vec();
        [filled, all].into_iter().find(|items| items.len() == self.0 && self.0 > 1)
    }
}

fn mismatch(field: Field) -> Unreadable {
    Unreadable::new(&[field], "its items do not match the row's meetings; give each meeting a row")
}

/// A meeting for each of the hours that a row's own columns give.
pub(super) fn spread<'a>(
    cell: &dyn Fn(Field) -> &'a str,
    lexicon: &Lexicon,
) -> Result<Vec<Written<'a>>, Unreadable> {
    let filled = [Start, Hours, Periods].into_iter().find(|&field| !cell(field).is_empty());
    let Some(field) = filled else { return Ok(vec![Written::default()]) };
    let mut meetings = Vec::new();
    for line in crate::notation::list(cell(field)).take(MAX_MEETINGS + 1) {
        let plain = |text| Written { hours: [text, ""], ..Written::default() };
        let (is_period, span) = (lexicon.periods.read(line).is_some(), hours::span(line));
        let is_one = is_period || span.is_some() || hours::clock(line).is_ok();
        // Under `Period`, `1-2` is never one o'clock.
        let is_known = is_period || span.is_some_and(|[start, _]| hours::is_unmistakable(start));
        if field == Periods && !is_known && !cells::is_unset(line) {
            let cause = format!(
                "`{line}` is not a known period; give each its hours under [periods] in the mapping, as in `1 = \"08:30-09:50\"`"
            );
            return Err(Unreadable::new(&[Periods], cause));
        }
        let items = line.split([',', '/', '|']).map(str::trim).collect_vec();
        let is_hours = |item: &&str| {
            cells::is_unset(item) || hours::clock(item).is_ok() || hours::span(item).is_some()
        };
        match () {
            _ if is_one => meetings.push(plain(line)),
            _ if items.iter().all(is_hours) => meetings.extend(items.into_iter().map(plain)),
            _ => match lexicon.unpack(line) {
                packed if packed.is_empty() => meetings.push(plain(line)),
                packed => meetings.extend(packed.into_iter().map(Written::from)),
            },
        }
    }
    let items = Items(meetings.len());
    let [ends, durations] = [End, Duration].map(|field| items.by_line_or_comma(field, cell(field)));
    for ((meeting, end), duration) in meetings.iter_mut().zip(ends?).zip(durations?) {
        meeting.duration = duration;
        if meeting.hours[1].is_empty() {
            meeting.hours[1] = end;
        }
    }
    Ok(meetings)
}

/// Gives each meeting its days. One time may serve several lines of days.
pub(super) fn with_days<'a>(
    mut meetings: Vec<Written<'a>>,
    days: &'a str,
) -> Result<Vec<Written<'a>>, Unreadable> {
    if let [only] = &meetings[..] {
        let lines = days.lines().filter(|line| !line.trim().is_empty()).take(MAX_MEETINGS + 1);
        meetings = vec![only.clone(); lines.count().max(1)];
    }
    let items = Items(meetings.len());
    let listed =
        [&LINES[..], &[','], &['/', '|'], &[' ']].into_iter().find_map(|by| items.split(days, by));
    // Where the hours are all the same, it is no matter which days go with which.
    let is_for_all = meetings.iter().map(|meeting| meeting.hours).all_equal()
        || !days.contains(['\n', ';', ',', '/', '|']);
    let listed =
        listed.or_else(|| is_for_all.then(|| vec![days; items.0])).ok_or_else(|| mismatch(Days))?;
    Ok(meetings
        .into_iter()
        .zip(listed)
        .map(|(meeting, days)| Written { days, ..meeting })
        .collect())
}

/// Gives each meeting its room. A meeting in several rooms is repeated for each.
pub(super) fn with_rooms<'a>(
    meetings: Vec<Written<'a>>,
    rooms: &'a str,
    buildings: &'a str,
    lexicon: &Lexicon,
) -> Result<Vec<Written<'a>>, Unreadable> {
    let is_alone = meetings.len() == 1;
    // With several meetings that name their own, a column of rooms may list them in any order.
    if rooms.is_empty() || (!is_alone && meetings.iter().all(|meeting| !meeting.room.is_empty())) {
        return Ok(meetings);
    }
    let listed =
        crate::notation::list(rooms).flat_map(rooms::list).take(MAX_MEETINGS).collect_vec();
    let in_room = |meeting: &Written<'a>, room: &str| match is_alone || meeting.room.is_empty() {
        true => Written { room: room.to_owned(), ..meeting.clone() },
        false => meeting.clone(),
    };
    if listed.len() <= 1 || lexicon.rooms_by_day(rooms).is_some() {
        return Ok(meetings.iter().map(|meeting| in_room(meeting, rooms)).collect());
    }
    if let [only] = &meetings[..] {
        let items = Items(listed.len());
        let days =
            items.split(only.days, &[',', ';', '/']).unwrap_or_else(|| vec![only.days; items.0]);
        let each = listed.into_iter().zip(days).zip(items.by_line_or_comma(Building, buildings)?);
        return Ok(each
            .map(|((room, days), building)| Written { days, building, ..in_room(only, room) })
            .collect());
    }
    let items = Items(meetings.len());
    let listed = Some(listed)
        .filter(|listed| listed.len() == items.0)
        .or_else(|| items.split(rooms, &LINES));
    let each = meetings.iter().zip(listed.ok_or_else(|| mismatch(Room))?);
    let each = each.zip(items.by_line_or_comma(Building, buildings)?);
    Ok(each
        .map(|((meeting, room), building)| Written { building, ..in_room(meeting, room) })
        .collect())
}
