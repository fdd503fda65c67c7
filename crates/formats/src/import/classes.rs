//! Joins the rows of one class, and the classes that meet together under different codes.

use std::cmp::Reverse;

use aula_model::{Clock, Days};
use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::calendar::{Calendar, Season};
use super::ledger::Ledger;
use super::records::Record;

const REPEATED: &str = "another row of the same class";
const SECOND_ROOM: &str = "a second room at the same time, which is left out";
const CROSS_LISTED: &str = "meets together with another class";

/// A class, with the details of its first row that has each.
#[derive(Debug)]
pub(super) struct Class {
    pub about: Record,
    /// Its meeting patterns, without those that it shares with an earlier class.
    pub sittings: Vec<Sitting>,
    /// The classes that hold the meetings which it shares.
    pub hosts: Vec<usize>,
}

/// One meeting pattern, which becomes one section.
#[derive(Debug, Clone)]
pub(super) struct Sitting {
    pub slot: Slot,
    pub is_online: bool,
    pub room_capacity: Option<u32>,
    /// The rows that it came from, each with the reason if it is merged.
    pub rows: Vec<(usize, Option<&'static str>)>,
    /// The other classes that meet in it.
    pub guests: Vec<usize>,
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(super) struct Slot {
    pub days: Days,
    pub start: Clock,
    pub end: Clock,
    pub season: Season,
    pub room: String,
}

pub(super) fn gather(records: Vec<Record>, calendar: &Calendar, ledger: &mut Ledger) -> Vec<Class> {
    let (mut classes, mut positions) = (Vec::<Class>::new(), FxHashMap::default());
    for record in records {
        // With nothing to tell a course's classes apart, each row is one.
        let is_named = !record.class.id.is_empty() || !record.class.section.is_empty();
        let key = (record.class.clone(), if is_named { 0 } else { record.row });
        if record.meetings.is_empty() && !positions.contains_key(&key) {
            ledger.set_aside(record.row, "no time", String::new());
            continue;
        }
        let position = *positions.entry(key).or_insert(classes.len());
        if position == classes.len() {
            classes.push(Class { about: record.clone(), sittings: Vec::new(), hosts: Vec::new() });
        }
        classes[position].add(record, calendar);
    }
    classes.iter_mut().for_each(Class::join_sittings);
    merge_cross_listed(&mut classes);
    classes
}

impl Class {
    fn add(&mut self, record: Record, calendar: &Calendar) {
        if let (Some(first), []) = (self.sittings.first_mut(), &record.meetings[..]) {
            first.rows.push((record.row, Some(REPEATED)));
        }
        self.sittings.extend(record.meetings.iter().map(|meeting| Sitting {
            slot: Slot {
                days: meeting.days,
                start: meeting.start,
                end: meeting.end,
                season: calendar.season(meeting),
                room: meeting.room.clone(),
            },
            is_online: meeting.is_online,
            room_capacity: record.room_capacity,
            rows: vec![(record.row, None)],
            guests: Vec::new(),
        }));
        let about = &mut self.about;
        about.instructors =
            about.instructors.drain(..).chain(record.instructors).unique().collect();
        about.limit = about.limit.or(record.limit);
        about.enrolled = about.enrolled.or(record.enrolled);
    }

    /// Joins the rows that repeat a meeting for each instructor, date, day or room.
    fn join_sittings(&mut self) {
        self.join(REPEATED, |slot| (slot.days, slot.room.clone()));
        self.join(REPEATED, |slot| (slot.season.weeks, slot.room.clone()));
        self.join(SECOND_ROOM, |slot| (slot.days, slot.season.weeks));
    }

    /// Joins the sittings that have the same hours and the same `key`.
    fn join<K: Eq + std::hash::Hash>(&mut self, reason: &'static str, key: impl Fn(&Slot) -> K) {
        let mut positions = FxHashMap::default();
        for sitting in std::mem::take(&mut self.sittings) {
            let Slot { start, end, season, days, .. } = &sitting.slot;
            let position = *positions
                .entry((*start, *end, season.session.clone(), key(&sitting.slot)))
                .or_insert(self.sittings.len());
            let Some(kept) = self.sittings.get_mut(position) else {
                self.sittings.push(sitting);
                continue;
            };
            kept.slot.days.0 |= days.0;
            kept.slot.season.weeks.0 |= season.weeks.0;
            if kept.slot.room.is_empty() {
                kept.slot.room = sitting.slot.room;
            }
            kept.rows.extend(sitting.rows.iter().map(|&(row, _)| (row, Some(reason))));
        }
    }

    /// What shows, beside the hours and any room, that another class's sitting is this very one.
    fn evidence(&self, sitting: &Sitting) -> Option<String> {
        let Record { cross_list, instructors, title, .. } = &self.about;
        if !sitting.slot.room.is_empty() {
            Some(String::new())
        } else if !cross_list.is_empty() {
            Some(cross_list.clone())
        } else {
            (!instructors.is_empty() && !title.is_empty())
                .then(|| format!("{title};{}", instructors.join(";")))
        }
    }
}

/// Leaves each shared sitting with one class. Courses with more classes come first, so that the
/// code which disappears is the one with nothing of its own.
fn merge_cross_listed(classes: &mut [Class]) {
    let by_course =
        (0..classes.len()).into_group_map_by(|&index| &classes[index].about.class.course);
    let courses = by_course.into_values().sorted_by_key(|own| (Reverse(own.len()), own[0]));
    let order = courses.flatten().collect_vec();
    // The class and the position of each sitting that is kept, by its evidence and its hours.
    let mut holders: FxHashMap<_, Vec<(usize, usize)>> = FxHashMap::default();
    for index in order {
        for sitting in std::mem::take(&mut classes[index].sittings) {
            let Slot { days, start, end, season, room } = sitting.slot.clone();
            let mut unshared = Vec::new();
            let rivals = match classes[index].evidence(&sitting) {
                Some(evidence) => {
                    holders.entry((evidence, room, days, start, end, season.session)).or_default()
                }
                None => &mut unshared,
            };
            // One code may run a week longer than the other, for its examination.
            let is_nested = |&&(host, position): &&(usize, usize)| {
                let (held, own) =
                    (classes[host].sittings[position].slot.season.weeks.0, season.weeks.0);
                [held, own].contains(&(held & own))
            };
            let Some(&(host, position)) = rivals.iter().find(is_nested) else {
                rivals.push((index, classes[index].sittings.len()));
                classes[index].sittings.push(sitting);
                continue;
            };
            let shared = &mut classes[host].sittings[position];
            shared.slot.season.weeks.0 |= season.weeks.0;
            shared.rows.extend(sitting.rows.iter().map(|&(row, _)| (row, Some(CROSS_LISTED))));
            if host != index {
                shared.guests.push(index);
                classes[index].hosts.push(host);
            }
        }
    }
}
