//! How full the rooms are, and the week of each.

use std::collections::BTreeMap;

use aula_explain::wording::{count, number, percent};
use aula_model::Term;
use aula_model::catalogue::RoomRow;
use maud::{Markup, html};

use crate::Extract;
use crate::grid::{DAY_NAMES, Week};

/// Up to this many grids start open, and so are printed. More would bury the report.
const OPEN_GRIDS: usize = 20;

pub(super) fn rooms(term: &Term, extract: &Extract) -> Markup {
    let (weeks, days) = (extract.room_weeks(), extract.days());
    let mut campuses: BTreeMap<&str, Vec<(&RoomRow, Option<&Week>)>> = BTreeMap::new();
    for room in &term.catalogue().rooms {
        campuses.entry(&room.campus).or_default().push((room, weeks.get(room.room.as_str())));
    }
    let name = |campus: &str| match (campus, campuses.len()) {
        ("", 1) => "All rooms".to_owned(),
        ("", _) => "No campus".to_owned(),
        _ => campus.to_owned(),
    };
    let open = weeks.len() <= OPEN_GRIDS;
    html! {
        table.numbers {
            thead { tr { th { "Campus" } th { "Rooms" } th { "In use" } th { "Hours a week, each" } th { "Seats filled" } } }
            tbody {
                @for (campus, rooms) in &campuses {
                    @let usage = Usage::of(term, rooms);
                    tr {
                        th scope="row" { (name(campus)) }
                        td { (number(rooms.len())) }
                        td { (number(rooms.iter().filter(|(_, week)| week.is_some()).count())) }
                        td { (usage.hours_a_week(term, rooms.len())) }
                        td { (percent(usage.filled, usage.offered).unwrap_or("–".into())) }
                    }
                }
            }
        }
        @for (campus, rooms) in &campuses {
            details.campus open[open] {
                summary { (name(campus)) " " span.note { "the week of each room" } }
                @for &(room, week) in rooms {
                    @if let Some(week) = week {
                        details open[open] {
                            summary {
                                (room.room) " "
                                span.note {
                                    @if let Some(capacity) = room.capacity { (count(capacity, "seat")) " · " }
                                    (Usage::of(term, &[(room, Some(week))]).hours_a_week(term, 1)) " h a week"
                                }
                            }
                            (grid(week, &days))
                        }
                    }
                }
            }
        }
    }
}

fn grid(week: &Week, days: &[usize]) -> Markup {
    html! {
        table.week {
            thead { tr { th { "Hours" } @for &day in days { th { (DAY_NAMES[day]) } } } }
            @for ((start, end), cells) in week {
                tr {
                    th { (start) "–" (end) }
                    @for &day in days {
                        td {
                            @for entry in &cells[day] {
                                p {
                                    (entry.section)
                                    @if let Some(weeks) = entry.weeks { small { "weeks " (weeks) } }
                                }
                            }
                        }
                    }
                }
            }
        }
    }
}

/// Added up over the term.
#[derive(Default)]
struct Usage {
    minutes: u64,
    /// Seat-minutes, in the rooms that have a capacity.
    filled: u64,
    offered: u64,
}

impl Usage {
    fn of(term: &Term, rooms: &[(&RoomRow, Option<&Week>)]) -> Self {
        let mut usage = Self::default();
        for &(room, week) in rooms {
            for ((start, end), cells) in week.into_iter().flatten() {
                for entry in cells.iter().flatten() {
                    let weeks = entry.weeks.map_or(term.week_count(), |weeks| weeks.0.count_ones());
                    let minutes = u64::from(end.0 - start.0) * u64::from(weeks);
                    usage.minutes += minutes;
                    if let Some(capacity) = room.capacity {
                        usage.filled += minutes * u64::from(entry.listed.enrolled);
                        usage.offered = usage.offered.saturating_add(minutes * u64::from(capacity));
                    }
                }
            }
        }
        usage
    }

    fn hours_a_week(&self, term: &Term, rooms: usize) -> String {
        format!("{:.1}", self.minutes as f64 / 60.0 / f64::from(term.week_count()) / rooms as f64)
    }
}
