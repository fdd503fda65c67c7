//! How full the rooms are, and the week of each.

use std::collections::BTreeMap;

use aula_explain::wording::count;
use aula_model::{RoomId, Term, Timetable};
use itertools::Itertools;
use maud::{Markup, html};

use super::usage::{self, Usage};
use crate::Extract;
use crate::grid::{DAY_NAMES, Week};

/// Up to this many grids start open, and so are printed. More would bury the report.
const OPEN_GRIDS: usize = 20;

pub(super) fn rooms(term: &Term, timetable: &Timetable, extract: &Extract) -> Markup {
    let (weeks, days) = (extract.room_weeks(), extract.days());
    let (rows, usage) = (&term.catalogue().rooms, Usage::of_each_room(term, timetable));
    let totals = |kind, sets: &[(&str, Vec<RoomId>)]| {
        let total = |rooms: &[RoomId]| Usage::total(rooms.iter().map(|&room| &usage[room]));
        usage::table(
            term,
            kind,
            &sets.iter().map(|(name, rooms)| (*name, total(rooms))).collect_vec(),
        )
    };
    let campuses = sets(term, "No campus", |room| &rows[room.index()].campus);
    let buildings = sets(term, "No building", |room| term.building(room));
    let open = weeks.len() <= OPEN_GRIDS;
    html! {
        (totals("Campus", &campuses))
        @if term.rooms.indices().any(|room| !term.building(room).is_empty()) { (totals("Building", &buildings)) }
        p.note {
            "The shaded squares give the percentage of each hour of the day in which the rooms are in use, "
            "over the days and weeks of teaching."
        }
        @for (campus, rooms) in &campuses {
            details.campus open[open] {
                summary { (campus) " " span.note { "the use and the week of each room" } }
                (totals("Room", &rooms.iter().map(|&room| (&term.room_names[room], vec![room])).collect_vec()))
                @for &room in rooms {
                    @if let Some(week) = weeks.get(&term.room_names[room]) {
                        details open[open] {
                            summary {
                                (&term.room_names[room]) " "
                                span.note {
                                    @if let Some(capacity) = rows[room.index()].capacity { (count(capacity, "seat")) " · " }
                                    (usage[room].hours_a_week(term)) " h a week"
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

/// The rooms by some name that they share. Those with none go under `blank`.
fn sets<'a>(
    term: &Term,
    blank: &'a str,
    name: impl Fn(RoomId) -> &'a str,
) -> Vec<(&'a str, Vec<RoomId>)> {
    let mut sets: BTreeMap<&str, Vec<RoomId>> = BTreeMap::new();
    term.rooms.indices().for_each(|room| sets.entry(name(room)).or_default().push(room));
    let blank = if sets.len() == 1 { "All rooms" } else { blank };
    sets.into_iter()
        .map(|(name, rooms)| (if name.is_empty() { blank } else { name }, rooms))
        .collect()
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
