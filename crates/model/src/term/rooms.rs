//! The rooms: which exclude each other, and how far apart they are.

use rustc_hash::FxHashMap;

use super::Room;
use super::check::{Cell, Check};
use crate::catalogue::{RoomRow, TravelRow};
use crate::table::{ROOMS, Record, TRAVEL};
use crate::{BuildingId, CampusId, Cause, ONLINE, Place, RoomId, Suggestion, Term};

/// What [`Room`] has no field for.
#[derive(Debug, Clone, Default)]
pub(super) struct Premises {
    building: Option<BuildingId>,
    turnaround: u16,
    /// Its whole, or its parts.
    adjoining: Vec<RoomId>,
}

impl Check {
    pub(super) fn rooms(&mut self, rows: &[RoomRow], records: &[Record]) {
        let mut parts = Vec::new();
        for (index, (row, record)) in rows.iter().zip(records).enumerate() {
            let cell = Cell(&ROOMS, index, "room");
            if row.room.eq_ignore_ascii_case(ONLINE) {
                self.fault(cell, Cause::ReservedRoom);
            }
            if self.new_id(cell, &row.room, self.term.room_names.id(&row.room).is_none()) {
                let term = &mut self.term;
                let id = term.room_names.intern(&row.room);
                let campus = term.campus_names.intern(&row.campus);
                term.rooms.push(Room { campus, unavailable: Vec::new() });
                let building = Some(record.get("building")).filter(|name| !name.is_empty());
                term.premises.push(Premises {
                    building: building.map(|name| term.building_names.intern(name)),
                    turnaround: record.parsed("turnaround").unwrap_or(0),
                    adjoining: Vec::new(),
                });
                if !record.get("part_of").is_empty() {
                    parts.push((id, index, record.get("part_of")));
                }
            }
        }
        for &(part, index, name) in &parts {
            let cell = Cell(&ROOMS, index, "part_of");
            let Some(whole) = self.find(cell, "room", name, |term| &term.room_names) else {
                continue;
            };
            if parts.binary_search_by_key(&whole, |&(part, ..)| part).is_ok() {
                self.fault(cell, Cause::PartOfAPart { whole: name.into() });
            }
            self.term.premises[part].adjoining.push(whole);
            self.term.premises[whole].adjoining.push(part);
        }
    }

    /// A name may be a campus's, a building's or both.
    pub(super) fn travel(&mut self, rows: &[TravelRow]) {
        for (index, row) in rows.iter().enumerate() {
            let cell = |column| Cell(&TRAVEL, index, column);
            let (term, minutes) = (&mut self.term, row.minutes as u16);
            let ends = [&row.from, &row.to];
            let campuses = ends.map(|name| term.campus_names.id(name).filter(|_| !name.is_empty()));
            let buildings = ends.map(|name| term.building_names.id(name));
            let by_campus = add_trip(&mut term.trips, campuses, minutes);
            let by_building = add_trip(&mut term.walks, buildings, minutes);
            if let Some(earlier) = by_campus.or(by_building) {
                term.longest_trip = term.longest_trip.max(minutes);
                if earlier != minutes {
                    self.fault(cell("minutes"), Cause::Contradiction { earlier: earlier.into() });
                }
                continue;
            }
            let is_known = |end: usize| campuses[end].is_some() || buildings[end].is_some();
            if is_known(0) && is_known(1) {
                self.warn(cell("to"), Cause::CampusAndBuilding);
            }
            for (end, column) in ["from", "to"].into_iter().enumerate() {
                if !is_known(end) && !ends[end].is_empty() {
                    self.unknown_end(cell(column), ends[end]);
                }
            }
        }
    }

    fn unknown_end(&mut self, cell: Cell, name: &str) {
        let kind =
            if self.term.building_names.is_empty() { "campus" } else { "campus or building" };
        self.unmatched(cell, ("room", kind), name, |term| {
            Suggestion::among(name, term.campus_names.iter().chain(term.building_names.iter()))
        });
    }
}

/// Records a trip both ways if both its ends are known, and returns the minutes first given for it.
fn add_trip<I: Copy + Eq + std::hash::Hash>(
    trips: &mut FxHashMap<(I, I), u16>,
    [from, to]: [Option<I>; 2],
    minutes: u16,
) -> Option<u16> {
    let earlier = *trips.entry((from?, to?)).or_insert(minutes);
    trips.insert((to?, from?), earlier);
    Some(earlier)
}

impl Term {
    /// A room's id, or [`ONLINE`] for none.
    pub fn room_name(&self, room: Option<RoomId>) -> &str {
        room.map_or(ONLINE, |room| &self.room_names[room])
    }

    /// A room's building, or blank.
    pub fn building(&self, room: RoomId) -> &str {
        self.premises[room].building.map_or("", |building| &self.building_names[building])
    }

    /// The minutes that a room stays empty between two sections.
    #[inline]
    pub fn turnaround(&self, room: RoomId) -> u16 {
        self.premises[room].turnaround
    }

    /// The whole that a room is a part of, or else its parts. None is used at the same time as it.
    #[inline]
    pub fn adjoining(&self, room: RoomId) -> &[RoomId] {
        &self.premises[room].adjoining
    }

    /// Whether two sections cannot have both places, for want of a room.
    #[inline]
    pub fn collide(&self, a: Place, b: Place) -> bool {
        let Some((room, other)) = a.room.zip(b.room) else { return false };
        let (first, second) = (&self.times[a.time].meeting, &self.times[b.time].meeting);
        if room == other {
            first.within(self.turnaround(room), second)
        } else {
            self.adjoining(room).contains(&other) && first.overlaps(second)
        }
    }

    /// Rooms with equal sites are equally far from everywhere.
    pub fn site(&self, room: RoomId) -> (CampusId, &str) {
        (self.rooms[room].campus, if self.walks.is_empty() { "" } else { self.building(room) })
    }

    /// The minutes between two campuses.
    #[inline]
    pub fn trip(&self, from: CampusId, to: CampusId) -> u16 {
        self.trips.get(&(from, to)).copied().unwrap_or(0)
    }

    /// The minutes between two rooms: by their buildings if the term gives those, and otherwise by
    /// their campuses. Online sections need no travel.
    #[inline]
    pub fn travel(&self, from: Option<RoomId>, to: Option<RoomId>) -> u16 {
        let Some((from, to)) = from.zip(to) else { return 0 };
        let buildings = self.premises[from].building.zip(self.premises[to].building);
        let walk = buildings.and_then(|buildings| self.walks.get(&buildings).copied());
        walk.unwrap_or_else(|| self.trip(self.rooms[from].campus, self.rooms[to].campus))
    }
}
