//! Checks the times, rooms, travel and rules of a term.

use itertools::Itertools;

use super::check::{Cell, Check, MAX_WEIGHT};
use super::{Room, Rule, Time};
use crate::catalogue::{RoomRow, RuleRow, TimeRow, TravelRow};
use crate::{CampusId, Cause, Clock, ONLINE, Table, TimeId};

impl Check {
    /// Whether a row's own id is filled and `is_new`.
    pub(super) fn new_id(&mut self, cell: Cell, name: &str, is_new: bool) -> bool {
        if !is_new {
            self.fault(cell, Cause::Repeated { name: name.to_owned() });
        }
        self.filled(cell, name) && is_new
    }

    pub(super) fn times(&mut self, rows: &[TimeRow]) {
        let mut meetings = Vec::new();
        for (index, row) in rows.iter().enumerate() {
            let meeting = self.meeting(Table::Times, index, row.hours);
            let is_new = self.term.time_names.id(&row.time).is_none();
            if self.new_id(Cell(Table::Times, index, "time"), &row.time, is_new) {
                let id = self.term.time_names.intern(&row.time);
                self.term.patterns.entry(row.pattern.as_str().into()).or_default().push(id);
                meetings.push(meeting);
            }
        }
        for &meeting in &meetings {
            let overlapping = meetings.iter().positions(|other| other.overlaps(&meeting));
            let overlapping = overlapping.map(TimeId::new).collect();
            self.term.times.push(Time { meeting, overlapping });
        }
    }

    pub(super) fn rooms(&mut self, rows: &[RoomRow]) {
        for (index, row) in rows.iter().enumerate() {
            let cell = Cell(Table::Rooms, index, "room");
            if row.room.eq_ignore_ascii_case(ONLINE) {
                self.fault(cell, Cause::ReservedRoom);
            }
            if self.new_id(cell, &row.room, self.term.room_names.id(&row.room).is_none()) {
                self.term.room_names.intern(&row.room);
                let campus = self.term.campus_names.intern(&row.campus);
                self.term.rooms.push(Room { campus, unavailable: Vec::new() });
            }
        }
    }

    pub(super) fn travel(&mut self, rows: &[TravelRow]) {
        for (index, row) in rows.iter().enumerate() {
            let cell = |column| Cell(Table::Travel, index, column);
            self.in_range(cell("minutes"), row.minutes, 0..=Clock::END_OF_DAY.0.into());
            let [from, to] = [("from", &row.from), ("to", &row.to)].map(|(column, name)| {
                self.filled(cell(column), name).then(|| self.campus(cell(column), name)).flatten()
            });
            let Some((from, to)) = from.zip(to) else { continue };
            let minutes = row.minutes as u16;
            let earlier = self.term.trips.insert((from, to), minutes).unwrap_or(minutes);
            if earlier != minutes {
                self.fault(cell("minutes"), Cause::Contradiction { earlier: earlier.into() });
            }
            self.term.trips.insert((to, from), minutes);
            self.term.longest_trip = self.term.longest_trip.max(minutes);
        }
    }

    pub(super) fn campus(&mut self, cell: Cell, name: &str) -> Option<CampusId> {
        let campus = self.term.campus_names.id(name);
        if campus.is_none() {
            self.unmatched(cell, ("room", "campus"), name, |term| term.campus_names.suggest(name));
        }
        campus
    }

    pub(super) fn rules(&mut self, rows: &[RuleRow]) {
        for (index, row) in rows.iter().enumerate() {
            let cell = Cell(Table::Rules, index, "sections");
            self.in_range(
                Cell(Table::Rules, index, "penalty"),
                row.penalty.unwrap_or(0),
                0..=MAX_WEIGHT,
            );
            if row.sections.is_empty() {
                self.fault(cell, Cause::Blank);
            }
            for section in row.sections.iter().duplicates() {
                self.fault(cell, Cause::ListedTwice { section: section.clone() });
            }
            let find = |name: &String| self.find(cell, "section", name, |term| &term.section_names);
            let sections = row.sections.iter().filter_map(find).collect_vec();
            for &section in &sections {
                self.term.sections[section].rules.push(self.term.rules.next_idx());
            }
            self.term.rules.push(Rule { kind: row.rule, sections, penalty: row.penalty });
        }
    }
}
