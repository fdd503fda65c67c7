//! Joins the rows of one class, and the classes that meet together under different codes.

mod cross_listing;
mod crowded_rooms;
mod handovers;
mod holidays;
mod kinds;
mod repeats;

use aula_model::{Clock, Meeting};
use jiff::civil::Date;
use rustc_hash::FxHashMap;

use super::calendar::{Calendar, Season};
use super::provenance::Provenance;
use super::records::Record;
use crate::diagnostic::Report;

pub(super) const REPEATED: &str = "another row of the same class";

/// A class, with the details of its first row that has each.
#[derive(Debug, Default)]
pub(super) struct Class {
    pub about: Record,
    /// Its meeting patterns, without those that it shares with an earlier class.
    pub patterns: Vec<MeetingPattern>,
    /// The classes that hold the meetings which it shares.
    pub hosts: Vec<usize>,
    pub students: Vec<String>,
    /// Its rows that have no meeting.
    pub untimed_rows: Vec<usize>,
    /// Whether its rows differ in their titles and in their instructors.
    pub has_unlike_rows: bool,
}

/// The meetings of a class at one hour in one room, which become one section.
#[derive(Debug, Clone)]
pub(super) struct MeetingPattern {
    pub start: Clock,
    pub end: Clock,
    pub season: Season,
    pub room: String,
    pub building: String,
    pub room_capacity: Option<u32>,
    pub is_online: bool,
    /// The rooms that it also has at the same time.
    pub other_rooms: Vec<String>,
    pub instructors: Vec<String>,
    /// The rows that it came from, each with the reason if it is merged.
    pub rows: Vec<(usize, Option<&'static str>)>,
    /// The other classes that meet in it.
    pub guests: Vec<usize>,
    /// The cells of unread columns that look as if they say when or where it is.
    unread: String,
}

impl MeetingPattern {
    /// As the term holds it: on all its days in each of its weeks.
    pub(super) fn meeting(&self) -> Meeting {
        Meeting {
            days: self.season.days(),
            weeks: self.season.weeks(),
            start: self.start,
            end: self.end,
        }
    }

    /// Takes in another's rows, for a `reason`.
    fn absorb(&mut self, other: Self, reason: &'static str) {
        self.season.add(&other.season);
        self.rows.extend(other.rows.into_iter().map(|(row, _)| (row, Some(reason))));
        add_new(&mut self.instructors, other.instructors);
        if self.room.is_empty() {
            (self.room, self.building, self.room_capacity) =
                (other.room, other.building, other.room_capacity);
        } else if !other.room.is_empty() && other.room != self.room {
            add_new(&mut self.other_rooms, [other.room]);
        }
    }
}

/// The classes, and the dates that they all pass over.
pub(super) fn gather(
    records: Vec<Record>,
    calendar: &Calendar,
    provenance: &mut Provenance,
    report: &mut Report,
) -> (Vec<Class>, Vec<Date>) {
    let kinds_share_labels = kinds::share_their_labels(&records);
    let (mut classes, mut positions) = (Vec::<Class>::new(), FxHashMap::default());
    let mut latest = None;
    for record in records {
        let kind =
            if record.class.id.is_empty() && !kinds_share_labels { &*record.component } else { "" };
        // With no label to tell a course's classes apart, each time and room is one.
        let is_labelled = record.class.is_labelled();
        let place = record.meetings.first().filter(|_| !is_labelled).map(|first| {
            let teachers =
                if first.room.is_empty() { first.instructors.clone() } else { Vec::new() };
            (first.days, first.start, first.end, first.room.clone(), teachers)
        });
        let key = (record.class.clone(), kind.to_owned(), place);
        let continued = latest.filter(|_| record.continues && !is_labelled);
        let position = continued.unwrap_or_else(|| *positions.entry(key).or_insert(classes.len()));
        if position == classes.len() {
            classes.push(Class { about: record.clone(), ..Class::default() });
        }
        classes[position].add(record, calendar);
        latest = Some(position);
    }
    classes.iter_mut().for_each(Class::join_dates);
    let holidays = holidays::bridge(&mut classes, calendar);
    classes.iter_mut().for_each(Class::join_days_and_rooms);
    crowded_rooms::vacate(&mut classes, provenance, report);
    cross_listing::merge(&mut classes, provenance, report);
    handovers::settle(&mut classes, provenance);
    (classes, holidays)
}

impl Class {
    /// Whether it has no time at all.
    pub(super) fn is_arranged(&self) -> bool {
        self.patterns.is_empty() && !self.untimed_rows.is_empty()
    }

    fn add(&mut self, record: Record, calendar: &Calendar) {
        self.has_unlike_rows |= are_unlike(
            (&self.about.title, &self.about.instructors),
            (&record.title, &record.instructors),
        );
        if record.meetings.is_empty() {
            self.untimed_rows.push(record.row);
            // A row with no time adds its people to the meeting above it.
            if let Some(above) = self.patterns.last_mut() {
                add_new(&mut above.instructors, record.instructors.clone());
            }
        }
        for meeting in record.meetings {
            let instructors = if meeting.instructors.is_empty() {
                &self.about.instructors
            } else {
                &meeting.instructors
            };
            self.patterns.extend(calendar.seasons(&meeting).into_iter().map(|season| {
                MeetingPattern {
                    start: meeting.start,
                    end: meeting.end,
                    season,
                    room: meeting.room.clone(),
                    building: meeting.building.clone(),
                    room_capacity: meeting.room_capacity.or(record.room_capacity),
                    is_online: meeting.is_online,
                    other_rooms: Vec::new(),
                    instructors: instructors.clone(),
                    rows: vec![(record.row, None)],
                    guests: Vec::new(),
                    unread: meeting.unread.clone(),
                }
            }));
        }
        let about = &mut self.about;
        add_new(&mut about.instructors, record.instructors);
        about.limit = about.limit.or(record.limit);
        about.enrolled = about.enrolled.or(record.enrolled);
        self.students.extend(Some(record.student).filter(|student| !student.is_empty()));
    }
}

/// Whether two titles differ, and their instructors have nobody in common, with all of them known.
fn are_unlike(
    (title, people): (&str, &[String]),
    (other_title, others): (&str, &[String]),
) -> bool {
    let are_known =
        !title.is_empty() && !other_title.is_empty() && !people.is_empty() && !others.is_empty();
    are_known
        && !title.eq_ignore_ascii_case(other_title)
        && !people.iter().any(|name| others.contains(name))
}

fn add_new(names: &mut Vec<String>, new: impl IntoIterator<Item = String>) {
    for name in new {
        if !names.contains(&name) {
            names.push(name);
        }
    }
}
