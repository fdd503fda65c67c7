//! A checked term, with its ids interned.

mod check;
mod preferences;
mod sections;
mod settings;
mod tables;

use index_vec::IndexVec;
use rustc_hash::FxHashMap;

pub use check::MAX_WEIGHT;

use crate::catalogue::Settings;
use crate::{
    CampusId, Catalogue, ComponentId, CourseId, Fault, InstructorId, Meeting, Names, ONLINE, Place,
    RoomId, RuleId, RuleKind, SectionId, TimeId,
};

#[derive(Debug, Clone)]
pub struct Time {
    pub meeting: Meeting,
    /// The times that overlap this one, itself included.
    pub overlapping: Vec<TimeId>,
}

#[derive(Debug, Clone)]
pub struct Room {
    pub campus: CampusId,
    pub unavailable: Vec<Meeting>,
}

#[derive(Debug, Clone, Default)]
pub struct Course {
    /// Every component comes after the one that holds its parents.
    pub components: Vec<ComponentId>,
}

#[derive(Debug, Clone)]
pub struct Component {
    /// The siblings, of which a student takes one.
    pub sections: Vec<SectionId>,
    /// The component that holds the sections' parents.
    pub parent: Option<ComponentId>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum RoomPin {
    Room(RoomId),
    Online,
}

#[derive(Debug, Clone)]
pub struct Section {
    pub course: CourseId,
    pub component: ComponentId,
    pub parent: Option<SectionId>,
    pub instructors: Vec<InstructorId>,
    pub pinned_time: Option<TimeId>,
    pub pinned_room: Option<RoomPin>,
    /// The rules that name this section, hard and soft.
    pub rules: Vec<RuleId>,
}

impl Section {
    pub fn is_pinned(&self) -> bool {
        self.pinned_time.is_some() || self.pinned_room.is_some()
    }
}

#[derive(Debug, Clone)]
pub struct Rule {
    pub kind: RuleKind,
    pub sections: Vec<SectionId>,
    /// Unset makes the rule hard.
    pub penalty: Option<u32>,
}

/// A term whose tables agree with each other.
///
/// Times, rooms, sections and rules are numbered as the rows of [`Term::catalogue`], which keeps
/// the columns that need no resolving.
#[derive(Debug, Clone, Default)]
pub struct Term {
    catalogue: Catalogue,
    warnings: Vec<Fault>,
    weeks: u32,

    pub time_names: Names<TimeId>,
    pub room_names: Names<RoomId>,
    pub campus_names: Names<CampusId>,
    pub course_names: Names<CourseId>,
    pub section_names: Names<SectionId>,
    pub instructor_names: Names<InstructorId>,

    pub times: IndexVec<TimeId, Time>,
    pub rooms: IndexVec<RoomId, Room>,
    pub courses: IndexVec<CourseId, Course>,
    pub components: IndexVec<ComponentId, Component>,
    pub sections: IndexVec<SectionId, Section>,
    pub rules: IndexVec<RuleId, Rule>,
    /// The sections that each instructor teaches.
    pub teaching: IndexVec<InstructorId, Vec<SectionId>>,

    listed_as: FxHashMap<Box<str>, CourseId>,
    patterns: FxHashMap<Box<str>, Vec<TimeId>>,
    rankings: FxHashMap<(InstructorId, Option<CourseId>), FxHashMap<TimeId, u32>>,
    absences: IndexVec<InstructorId, Vec<Meeting>>,
    trips: FxHashMap<(CampusId, CampusId), u16>,
    longest_trip: u16,
}

impl Term {
    /// Checks a catalogue, and returns every fault in it, in the order of its tables and rows.
    pub fn new(catalogue: Catalogue) -> Result<Self, Vec<Fault>> {
        let mut check = check::Check::default();
        check.settings(&catalogue.settings);
        check.times(&catalogue.times);
        check.rooms(&catalogue.rooms);
        check.sections(&catalogue);
        check.rankings(&catalogue.rankings);
        check.unavailable(&catalogue.unavailable);
        check.travel(&catalogue.travel);
        check.rules(&catalogue.rules);
        check.finish().map(|term| Self { catalogue, ..term })
    }

    pub fn catalogue(&self) -> &Catalogue {
        &self.catalogue
    }

    pub fn settings(&self) -> &Settings {
        &self.catalogue.settings
    }

    /// Rows that are allowed, but that match nothing and so may be slips.
    pub fn warnings(&self) -> &[Fault] {
        &self.warnings
    }

    pub fn week_count(&self) -> u32 {
        self.weeks
    }

    /// The course that a code stands for, cross-listed or not.
    pub fn course(&self, code: &str) -> Option<CourseId> {
        self.course_names.id(code).or_else(|| self.listed_as.get(code).copied())
    }

    /// Every code that a ballot may name.
    pub(crate) fn course_codes(&self) -> impl Iterator<Item = &str> + Clone {
        self.course_names.iter().chain(self.listed_as.keys().map(AsRef::as_ref))
    }

    /// The section and the others of its course and component.
    pub fn siblings(&self, section: SectionId) -> &[SectionId] {
        &self.components[self.sections[section].component].sections
    }

    /// The times with the section's pattern, before any is ruled out.
    pub fn times_of_pattern(&self, section: SectionId) -> &[TimeId] {
        let pattern = self.catalogue.sections[section.index()].pattern.as_str();
        self.patterns.get(pattern).map_or(&[], Vec::as_slice)
    }

    /// A room's id, or [`ONLINE`] for none.
    pub fn room_name(&self, room: Option<RoomId>) -> &str {
        room.map_or(ONLINE, |room| &self.room_names[room])
    }

    pub fn room_is_open(&self, room: RoomId, time: TimeId) -> bool {
        self.avoids(time, &self.rooms[room].unavailable)
    }

    pub fn instructor_is_available(&self, instructor: InstructorId, time: TimeId) -> bool {
        self.avoids(time, &self.absences[instructor])
    }

    fn avoids(&self, time: TimeId, unavailable: &[Meeting]) -> bool {
        !unavailable.iter().any(|hours| hours.overlaps(&self.times[time].meeting))
    }

    /// The minutes between two campuses.
    #[inline]
    pub fn trip(&self, from: CampusId, to: CampusId) -> u16 {
        self.trips.get(&(from, to)).copied().unwrap_or(0)
    }

    /// The minutes between two rooms. Online sections need no travel.
    #[inline]
    pub fn travel(&self, from: Option<RoomId>, to: Option<RoomId>) -> u16 {
        from.zip(to)
            .map_or(0, |(from, to)| self.trip(self.rooms[from].campus, self.rooms[to].campus))
    }

    /// Whether one person cannot attend both places.
    #[inline]
    pub fn clash(&self, a: Place, b: Place) -> bool {
        let (first, second) = (&self.times[a.time].meeting, &self.times[b.time].meeting);
        // Most pairs are settled without looking the trip up.
        first.within(self.longest_trip, second)
            && (first.overlaps(second) || first.within(self.travel(a.room, b.room), second))
    }

    /// How often a rule is broken among those of its sections that `place_of` places.
    pub fn breaches(&self, rule: RuleId, place_of: impl Fn(SectionId) -> Option<Place>) -> u64 {
        let Rule { kind, sections, .. } = &self.rules[rule];
        let places = sections.iter().filter_map(|&section| place_of(section));
        kind.breaches(places, |time| self.times[time].meeting, |a, b| self.travel(a, b))
    }

    /// What a rule adds to the `rule` figure: nothing, if it is hard.
    pub fn rule_cost(&self, rule: RuleId, place_of: impl Fn(SectionId) -> Option<Place>) -> u64 {
        let Rule { kind, penalty, .. } = self.rules[rule];
        penalty.map_or(0, |penalty| kind.cost(penalty, self.breaches(rule, place_of), self.weeks))
    }
}
