//! How much some rooms are used, hour by hour, and how full their seats are then.

use std::ops::Range;

use aula_explain::wording::{number, percent};
use aula_model::{IndexVec, Meeting, RoomId, Term, Timetable};
use maud::{Markup, html};

/// Added up over the term.
#[derive(Clone, Default)]
pub(super) struct Usage {
    rooms: u64,
    /// The minutes in use within each hour of the day.
    minutes: [u64; 24],
    /// Seat-minutes, in the rooms that have a capacity.
    filled: u64,
    offered: u64,
}

impl Usage {
    pub(super) fn of_each_room(term: &Term, timetable: &Timetable) -> IndexVec<RoomId, Self> {
        let mut rooms =
            IndexVec::from_vec(vec![Self { rooms: 1, ..Self::default() }; term.rooms.len()]);
        for (place, enrolled) in timetable.places.iter().zip(timetable.enrolled()) {
            let Some((time, room)) = place.and_then(|it| Some((it.time, it.room?))) else {
                continue;
            };
            let (usage, meeting): (&mut Self, _) = (&mut rooms[room], &term.times[time].meeting);
            let dates = u64::from(meeting.days.0.count_ones() * meeting.weeks.0.count_ones());
            for (hour, minutes) in by_hour(meeting) {
                usage.minutes[hour] += dates * minutes;
            }
            if let Some(capacity) = term.catalogue().rooms[room.index()].capacity {
                let minutes = dates * u64::from(meeting.end.0 - meeting.start.0);
                usage.filled += minutes * u64::from(enrolled);
                usage.offered = usage.offered.saturating_add(minutes * u64::from(capacity));
            }
        }
        rooms
    }

    pub(super) fn total<'a>(parts: impl Iterator<Item = &'a Self>) -> Self {
        parts.fold(Self::default(), |sum, part| Self {
            rooms: sum.rooms + part.rooms,
            minutes: std::array::from_fn(|hour| sum.minutes[hour] + part.minutes[hour]),
            filled: sum.filled + part.filled,
            offered: sum.offered.saturating_add(part.offered),
        })
    }

    /// For the average room.
    pub(super) fn hours_a_week(&self, term: &Term) -> String {
        let hours = self.minutes.iter().sum::<u64>() as f64 / 60.0;
        format!("{:.1}", hours / f64::from(term.week_count()) / self.rooms.max(1) as f64)
    }
}

/// Each hour of the day that a meeting touches, and its minutes in that hour.
pub(super) fn by_hour(&Meeting { start, end, .. }: &Meeting) -> impl Iterator<Item = (usize, u64)> {
    let minutes = move |hour: u16| end.0.min(hour * 60 + 60) - start.0.max(hour * 60);
    (start.0 / 60..end.0.div_ceil(60)).map(move |hour| (hour.into(), minutes(hour).into()))
}

/// The hours of the day from the first start on offer to the last end.
pub(super) fn teaching_hours(term: &Term) -> Range<usize> {
    let first = term.times.iter().map(|time| time.meeting.start.0 / 60).min().unwrap_or(0);
    let end = term.times.iter().map(|time| time.meeting.end.0.div_ceil(60)).max().unwrap_or(0);
    first.into()..end.into()
}

/// A row for each of some rooms, or sets of rooms. `kind` heads their names.
pub(super) fn table(term: &Term, kind: &str, rows: &[(&str, Usage)]) -> Markup {
    let days = term.times.iter().fold(0, |days, time| days | time.meeting.days.0).count_ones();
    let available = u64::from(60 * days * term.week_count());
    let are_sets = rows.iter().any(|(_, usage)| usage.rooms > 1);
    html! {
        div.scroll { table.numbers.usage {
            thead { tr {
                th { (kind) }
                @if are_sets { th { "Rooms" } }
                th { "Hours a week" @if are_sets { ", each" } } th { "Seats filled" }
                @for hour in teaching_hours(term) { th.hour { (format!("{hour:02}")) } }
            } }
            tbody { @for (name, usage) in rows { tr {
                th scope="row" { (name) }
                @if are_sets { td { (number(usage.rooms)) } }
                td { (usage.hours_a_week(term)) }
                td { (percent(usage.filled, usage.offered).unwrap_or("–".into())) }
                @for hour in teaching_hours(term) {
                    @let share = (100 * usage.minutes[hour]).div_ceil((available * usage.rooms).max(1));
                    td.hour style={ "--use:" (share) "%" } { @if share > 0 { (share) } }
                }
            } } }
        } }
    }
}
