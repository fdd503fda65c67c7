//! When and where the class in a row meets.

use aula_model::{Clock, Days as DaySet};
use itertools::Itertools;
use jiff::ToSpan;

use super::Refusal;
use crate::diagnostic::Report;
use crate::import::Field::{self, *};
use crate::import::calendar::PLACEHOLDER_DATES;
use crate::import::cells::{self, Packed};
use crate::import::export::Export;
use crate::import::mapping::{Mapping, Period};
use crate::notation::{self, DateOrder, DaySpelling, Misspelt, Reading};
use crate::sheet::Cells;

/// A meeting on every day of the longest term would be fewer.
const MAX_MEETINGS: usize = 500;

#[derive(Debug, Clone, Default)]
pub(in crate::import) struct Meeting {
    pub days: DaySet,
    pub start: Clock,
    pub end: Clock,
    pub dates: Option<Period>,
    pub session: String,
    /// Blank if it needs none, or the export names none.
    pub room: String,
    pub is_online: bool,
}

/// One meeting as its cells give it, whether packed in one or spread over several.
struct Written<'a> {
    days: &'a str,
    hours: [&'a str; 2],
    dates: [&'a str; 2],
    room: String,
}

/// What the export as a whole settles about the way that it writes days and dates.
pub(super) struct Habits {
    spelling: DaySpelling,
    order: Option<DateOrder>,
    /// For dates that are written without one.
    year: i16,
}

impl Habits {
    pub(super) fn of(export: &Export, mapping: &mut Mapping, report: &mut Report) -> Option<Self> {
        let written = export
            .rows()
            .flat_map(|(_, row)| {
                written(export, row).into_iter().flatten().map(move |each| (row, each))
            })
            .collect_vec();
        let year = mapping.term_dates.unwrap_or(PLACEHOLDER_DATES)[0].year();
        let dates = written
            .iter()
            .flat_map(|(row, each)| each.dates.map(|date| (row, date)))
            .unique_by(|&(_, date)| date);
        let dates = dates.map(|(row, date)| (row, with_year(date, year))).collect_vec();
        let order = mapping
            .date_order
            .or_else(|| DateOrder::of(dates.iter().map(|(_, date)| date.as_str())));
        if let Some((row, date)) = dates
            .iter()
            .find(|(_, date)| matches!(notation::date(date, order), Err(Misspelt::DayOrMonth(_))))
        {
            let message = format!(
                "in `{date}`, the day and the month could be either way round; put `date_order = \"month-first\"` \
                 or `\"day-first\"` in a file given with --mapping"
            );
            report.error(locate(export, **row, &[StartDate, Dates, Meetings]), message);
            return None;
        }
        mapping.date_order = order;
        Some(Self {
            spelling: DaySpelling::of(written.iter().map(|(_, each)| each.days)),
            order,
            year,
        })
    }

    /// A row's meetings that have a time. One that cannot be read refuses the whole row.
    pub(super) fn meetings(
        &self,
        export: &Export,
        row: Cells,
        session: &str,
        report: &mut Report,
    ) -> Result<Vec<Meeting>, Refusal> {
        let unreadable = |fields: &[Field], cause: String| {
            Refusal::Unreadable(fields.iter().copied().find(|&field| export.has(field)), cause)
        };
        let mut meetings = Vec::new();
        for each in written(export, row)? {
            let hours =
                hours(each.hours).map_err(|cause| unreadable(&[Start, Hours, Meetings], cause))?;
            let Some((start, end)) = hours else { continue };
            let days = self
                .days(export, row, each.days)
                .map_err(|cause| unreadable(&[Days, Meetings], cause.to_string()))?;
            if days == DaySet(0) {
                continue;
            }
            if let Some(doubt) = self.spelling.doubt(each.days) {
                report.warn(locate(export, row, &[Days, Meetings]), doubt);
            }
            let dates = self
                .dates(each.dates)
                .map_err(|cause| unreadable(&[StartDate, Dates, Meetings], cause))?;
            let is_online = cells::is_online(&each.room);
            let room = if is_online { String::new() } else { each.room };
            meetings.push(Meeting {
                days,
                start,
                end,
                dates,
                session: session.into(),
                room,
                is_online,
            });
        }
        Ok(meetings)
    }

    fn days(&self, export: &Export, row: Cells, listed: &str) -> Result<DaySet, Misspelt> {
        if !cells::is_unset(listed) {
            return self.spelling.read(listed);
        }
        let marked = Field::WEEK.into_iter().enumerate().map(|(day, field)| {
            notation::marks_day(export.text(row, field), day)
                .map(|is_marked| u8::from(is_marked) << day)
        });
        marked.sum::<Result<_, _>>().map(DaySet)
    }

    fn dates(&self, written: [&str; 2]) -> Result<Option<Period>, String> {
        if written.into_iter().all(cells::is_unset) {
            return Ok(None);
        }
        let [first, last] = written.map(|date| {
            notation::date(&with_year(date, self.year), self.order)
                .map_err(|cause| cause.to_string())
        });
        match (first?, last?) {
            (first, last) if first <= last => Ok(Some([first, last])),
            (first, last) if cells::is_yearless(written[1]) => {
                Ok(Some([first, last.saturating_add(1.year())]))
            }
            (first, last) => {
                Err(format!("it ends on {last}, before it starts on {first}; correct the dates"))
            }
        }
    }
}

fn locate(export: &Export, row: Cells, fields: &[Field]) -> crate::Location {
    let header = fields
        .iter()
        .map(|&field| export.text(export.names(), field))
        .find(|header| !header.is_empty());
    row.location().column(header.unwrap_or_default())
}

fn with_year(date: &str, year: i16) -> String {
    if cells::is_yearless(date) { format!("{date}/{year}") } else { date.into() }
}

/// A start and an end, in one cell or two. `None` if there is no time.
fn hours([first, second]: [&str; 2]) -> Result<Option<(Clock, Clock)>, String> {
    let readings = match second {
        _ if cells::is_unset(first) => return Ok(None),
        "" => notation::span(first),
        _ => Reading::new(first).and_then(|start| Ok((start, Reading::new(second)?))),
    };
    let (start, end) = readings.map_err(|cause| cause.to_string())?;
    match start.until(end) {
        // Systems that must store some time store an empty span.
        (from, to) if start == end || from == to => Ok(None),
        (from, to) if to < from => {
            Err(format!("it ends at {to}, before it starts at {from}; add AM or PM"))
        }
        (from, _) if start.may_mean_afternoon(end) => {
            Err(format!("{from} could be night or afternoon; add AM or PM"))
        }
        span => Ok(Some(span)),
    }
}

/// A row's meetings. Cells with a line for each meeting are matched line by line.
fn written<'a>(export: &Export, row: Cells<'a>) -> Result<Vec<Written<'a>>, Refusal> {
    let lines = |field| notation::list(export.text(row, field)).collect_vec();
    let count =
        [Meetings, Hours, Start].map(|field| lines(field).len()).into_iter().max().unwrap_or(0);
    let count = count.max(export.text(row, Days).lines().count());
    if count > MAX_MEETINGS {
        return Err(Refusal::Unreadable(
            None,
            format!("it has over {MAX_MEETINGS} meetings; check the cell"),
        ));
    }
    let each = |index: usize| {
        let line = |field| match lines(field)[..] {
            _ if field == Days && count == 1 => Ok(export.text(row, Days)),
            [] => Ok(""),
            [only] => Ok(only),
            ref all if all.len() == count || (count == 1 && [Room, Building].contains(&field)) => {
                Ok(all[index])
            }
            _ => Err(Refusal::Unreadable(
                Some(field),
                "its lines do not match the row's meetings; give each meeting a row".into(),
            )),
        };
        let packed = Packed::split(line(Meetings)?);
        if packed.hours.is_empty() && packed.room.contains(':') {
            return Err(Refusal::Unreadable(
                Some(Meetings),
                format!(
                    "`{}` is not days and times; write them as in `MW 09:00-09:50`",
                    line(Meetings)?
                ),
            ));
        }
        // With several meetings, a column of rooms may list them in any order.
        let named_room = if count == 1 {
            or(line(Room)?, &packed.room)
        } else if packed.room.is_empty() {
            line(Room)?
        } else {
            &packed.room
        };
        let dates = match line(Dates)? {
            "" => [line(StartDate)?, line(EndDate)?],
            range => cells::date_range(range).unwrap_or([range; 2]),
        };
        Ok(Written {
            days: or(packed.days, line(Days)?),
            hours: [or(packed.hours, or(line(Start)?, line(Hours)?)), line(End)?],
            dates: packed.dates.unwrap_or(dates),
            room: room(line(Building)?, named_room),
        })
    };
    (0..count).map(each).collect()
}

fn or<'a>(text: &'a str, otherwise: &'a str) -> &'a str {
    if text.is_empty() { otherwise } else { text }
}

/// A room's id. A building alone is no room, and nor is `ARR` in one.
fn room(building: &str, room: &str) -> String {
    let has_unset_word = room.split(' ').any(|word| word.len() > 2 && cells::is_unset(word));
    match (cells::is_unset(building), cells::is_unset(room) || has_unset_word) {
        _ if cells::is_online(building) => building.into(),
        (_, true) => String::new(),
        (false, false) if !room.starts_with(building) => format!("{building} {room}"),
        _ => room.into(),
    }
}
