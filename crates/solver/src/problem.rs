//! The one problem that the search solves, whether it came from a term or from an ITC-2019 file.

use aula_model::{
    CourseId, IndexVec, Meeting, Place, RoomId, Rule, Seats, SectionId, StudentId, TimeId,
};

use crate::grid::Grid;

/// Signed, because the search deals in differences.
pub(crate) type Cost = i64;

#[derive(Debug, Clone, Default)]
pub(crate) struct Problem {
    pub meetings: IndexVec<TimeId, Meeting>,
    pub weeks: u32,
    pub rooms: IndexVec<RoomId, Room>,
    /// From site to site, in the meetings' unit of time.
    pub travel: Grid<u16>,
    /// Lists of rooms with their penalties, which many sections share. `None` is no room at all.
    pub room_sets: Vec<Vec<(Option<RoomId>, u32)>>,
    pub sections: IndexVec<SectionId, Section>,
    pub rules: Vec<Rule>,
    pub courses: IndexVec<CourseId, Course>,
    pub requests: IndexVec<StudentId, Box<[CourseId]>>,
    pub weights: Weights,
    /// Set for a re-solve. The cost of moving a section is already in its penalties.
    pub anchor: Option<Anchor>,
}

/// The earlier timetable that a re-solve stays close to.
#[derive(Debug, Clone)]
pub(crate) struct Anchor {
    pub move_weight: Cost,
    pub reseat_weight: Cost,
    /// At most one section of each component that a student asks for.
    pub seats: Seats,
}

impl Anchor {
    /// What the earlier seats that are not in `seats` cost.
    pub(crate) fn cost_of(&self, seats: &Seats) -> Cost {
        let lost = self
            .seats
            .iter()
            .zip(seats)
            .flat_map(|(earlier, now)| earlier.iter().filter(|seat| !now.contains(seat)));
        lost.count() as Cost * self.reseat_weight
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Room {
    /// Rooms at one site are equally far from everywhere.
    pub site: usize,
    pub unavailable: Vec<Meeting>,
}

#[derive(Debug, Clone)]
pub(crate) struct Section {
    /// The times that it may take, with their penalties.
    pub times: Vec<(TimeId, Cost)>,
    pub room_set: usize,
    /// A time at which the same rooms have other penalties, as given by another room set.
    pub home: Option<(TimeId, usize)>,
    pub limit: u32,
    pub parent: Option<SectionId>,
}

impl Section {
    pub(crate) fn room_set_at(&self, time: TimeId) -> usize {
        self.home.filter(|&(home, _)| home == time).map_or(self.room_set, |(_, set)| set)
    }
}

/// A student takes one section of each component of one configuration.
#[derive(Debug, Clone)]
pub(crate) struct Course {
    /// In each, a component comes after the one that holds its parents.
    pub configurations: Vec<Vec<Component>>,
}

#[derive(Debug, Clone)]
pub(crate) struct Component {
    pub sections: Vec<SectionId>,
    /// The position in the configuration of the component that holds the sections' parents.
    pub parent: Option<usize>,
}

#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Weights {
    pub time: Cost,
    pub room: Cost,
    pub rule: Cost,
    pub clash: Cost,
}

impl Problem {
    pub(crate) fn travel(&self, from: Option<RoomId>, to: Option<RoomId>) -> u16 {
        from.zip(to)
            .map_or(0, |(from, to)| self.travel[(self.rooms[from].site, self.rooms[to].site)])
    }

    pub(crate) fn clash(&self, a: Place, b: Place) -> bool {
        self.meetings[a.time].within(self.travel(a.room, b.room), &self.meetings[b.time])
    }

    pub(crate) fn is_open(&self, room: RoomId, time: TimeId) -> bool {
        !self.rooms[room].unavailable.iter().any(|hours| hours.overlaps(&self.meetings[time]))
    }
}
