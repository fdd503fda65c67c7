//! The one problem that the search solves, whether it came from a term or from an ITC-2019 file.

use aula_model::{
    CourseId, IndexVec, Meeting, Place, RoomId, RuleKind, SectionId, StudentId, TimeId,
};

use crate::grid::Grid;

/// Signed, because the search deals in differences.
pub(crate) type Cost = i64;

/// The most that one section can be charged for one kind of thing: its time, its room, its rules or
/// its students. A price that would pass its share of this is lowered to that. So no weights,
/// however large, can make a soft cost look like a broken hard constraint.
pub(crate) const MAX_CHARGE: Cost = 1 << 39;

#[derive(Debug, Clone, Default)]
pub(crate) struct Problem {
    pub meetings: IndexVec<TimeId, Meeting>,
    pub weeks: u32,
    pub rooms: IndexVec<RoomId, Room>,
    /// From site to site, in the meetings' unit of time.
    pub travel: Grid<u16>,
    /// Lists of rooms with their penalties, which many sections share. `None` is no room at all.
    pub room_sets: Vec<Vec<(Option<RoomId>, Cost)>>,
    pub sections: IndexVec<SectionId, Section>,
    pub rules: Vec<Rule>,
    pub regions: Vec<Region>,
    pub quotas: Vec<Quota>,
    pub courses: IndexVec<CourseId, Course>,
    /// The courses that each student may be seated in, with any alternates last.
    pub requests: IndexVec<StudentId, Box<[CourseId]>>,
    /// Whether a student needs a section of a component even where their section has no child in it.
    pub needs_every_component: bool,
    pub weights: Weights,
    /// In a re-solve, what moving a section costs. That is already in its penalties.
    pub move_price: Option<Cost>,
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Room {
    /// Rooms at one site are equally far from everywhere.
    pub site: usize,
    pub unavailable: Vec<Meeting>,
    /// The least time between two sections.
    pub turnaround: u16,
    /// The rooms that cannot be used at the same time as this one.
    pub adjoining: Vec<RoomId>,
}

#[derive(Debug, Clone)]
pub(crate) struct Section {
    pub times: Vec<TimeOffer>,
    /// Every room that it may take, at the least that it costs at any time.
    pub room_set: usize,
    pub limit: u32,
    pub parent: Option<SectionId>,
}

/// A time that a section may take.
#[derive(Debug, Clone, Copy)]
pub(crate) struct TimeOffer {
    pub time: TimeId,
    pub penalty: Cost,
    /// The rooms that it may take then.
    pub room_set: usize,
}

#[derive(Debug, Clone)]
pub(crate) struct Rule {
    pub kind: RuleKind,
    pub sections: Vec<SectionId>,
    /// Unset makes the rule hard.
    pub penalty: Option<u32>,
    /// What the rule's penalties are multiplied by.
    pub weight: Cost,
}

/// Some rooms at some times.
#[derive(Debug, Clone)]
pub(crate) struct Region {
    pub times: IndexVec<TimeId, bool>,
    pub rooms: IndexVec<RoomId, bool>,
    pub includes_online: bool,
}

/// How many of some sections may meet in a region.
#[derive(Debug, Clone)]
pub(crate) struct Quota {
    pub region: usize,
    /// In order.
    pub sections: Vec<SectionId>,
    pub allowed: u32,
    /// For each one beyond that. Unset makes the quota hard.
    pub price: Option<Cost>,
}

/// A student takes one section of each component of one configuration.
#[derive(Debug, Clone)]
pub(crate) struct Course {
    /// In each, a component comes after the one that holds its parents.
    pub configurations: Vec<Vec<Component>>,
}

#[derive(Debug, Clone)]
pub(crate) struct Component {
    /// In the order of their parents.
    pub sections: Vec<SectionId>,
    /// The position in the configuration of the component that holds the sections' parents.
    pub parent: Option<usize>,
}

/// What the penalties of times and of rooms are multiplied by, and what a clash costs.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Weights {
    pub time: Cost,
    pub room: Cost,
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

    /// The most that one broken pair, group or quota may cost, so that all of those of any one
    /// section stay within [`MAX_CHARGE`].
    pub(crate) fn max_penalty(&self) -> Cost {
        let mut charges: IndexVec<SectionId, Cost> = self.sections.iter().map(|_| 1).collect();
        for rule in self.rules.iter().filter(|rule| rule.penalty.is_some()) {
            let each = if rule.kind.is_pairwise() { rule.sections.len() as Cost } else { 1 };
            rule.sections.iter().for_each(|&section| charges[section] += each);
        }
        self.quotas.iter().flat_map(|quota| &quota.sections).for_each(|&id| charges[id] += 1);
        MAX_CHARGE / charges.iter().max().unwrap_or(&1)
    }
}
