//! A checked term, with its ids interned.

mod check;
mod people;
mod policies;
mod preferences;
mod rooms;
mod rules;
mod sections;
mod selection;
mod settings;
mod times;

use index_vec::IndexVec;
use rustc_hash::{FxHashMap, FxHashSet};

pub use check::MAX_WEIGHT;
pub(crate) use people::{Profile, Reservation};
pub(crate) use settings::Lunch;

use crate::catalogue::Settings;
use crate::scope::Weighting;
use crate::table::{
    CATALOGUE, INSTRUCTORS, POLICIES, RESERVED, ROOMS, RULES, SECTIONS, STUDENTS, Schema, Tables,
};
use crate::{
    ARRANGED, BuildingId, CampusId, Catalogue, ComponentId, CourseId, Defect, Fault, InstructorId,
    Meeting, Names, Objective, Place, Policy, PolicyId, Quota, QuotaId, RoomId, RuleId, RuleKind,
    SectionId, TimeId,
};
use selection::Source;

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
/// Times, rooms and sections are numbered as the rows of [`Term::catalogue`], which keeps the
/// columns that need no resolving. So are rules, unless a row has a selector.
#[derive(Debug, Clone, Default)]
pub struct Term {
    tables: Tables,
    warnings: Vec<Defect>,
    /// Those of the warnings that a [`Fault`] can name.
    faults: Vec<Fault>,
    weeks: u32,
    objective: Objective,
    weighting: Weighting,
    lunch: Lunch,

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

    first_of_pattern: IndexVec<TimeId, TimeId>,
    comes: IndexVec<TimeId, bool>,
    arranged: IndexVec<SectionId, bool>,
    building_names: Names<BuildingId>,
    premises: IndexVec<RoomId, rooms::Premises>,
    walks: FxHashMap<(BuildingId, BuildingId), u16>,
    rule_origins: IndexVec<RuleId, (usize, String)>,
    policies: IndexVec<PolicyId, Policy>,
    quotas: IndexVec<QuotaId, Quota>,
    quotas_of: IndexVec<SectionId, Vec<QuotaId>>,
    profiles: FxHashMap<Box<str>, Profile>,
    reservations: Vec<Reservation>,
    /// The tables and columns that selectors name.
    used_attributes: FxHashSet<(&'static str, String)>,
}

impl Term {
    /// As [`Self::from_tables`], for a term that has nothing beyond its catalogue.
    pub fn new(catalogue: Catalogue) -> Result<Self, Vec<Fault>> {
        Self::from_tables(catalogue.into()).map_err(Defect::into_faults)
    }

    /// Checks a term's tables, and returns every defect, in the order of the tables and their rows.
    pub fn from_tables(tables: Tables) -> Result<Self, Vec<Defect>> {
        let (catalogue, mut check) = (&tables.catalogue, check::Check::default());
        check.settings(&tables);
        CATALOGUE.iter().for_each(|table| check.cells(table, &tables.records(table)));

        let features = catalogue.rooms.iter().flat_map(|room| &room.features);
        let features = features.map(String::as_str).collect();
        let (rooms, mut sections) =
            (tables.records(&ROOMS), tables.records(&SECTIONS).into_owned());
        for (record, row) in sections.iter_mut().zip(&catalogue.sections) {
            record.set("section", row.name());
        }
        check.times(&catalogue.times, &catalogue.settings);
        check.rooms(&catalogue.rooms, &rooms);
        check.sections(&catalogue.sections, &features);
        check.rankings(&catalogue.rankings);
        check.unavailable(&catalogue.unavailable);
        check.travel(&catalogue.travel);
        check.students(tables.further(&STUDENTS), &features);
        check.instructors(tables.further(&INSTRUCTORS));
        let students = Source::new(&STUDENTS, tables.further(&STUDENTS));
        check.reservations(tables.further(&RESERVED), &students);

        // Selectors find rows by their ids, so they wait until every row has one.
        let term = &check.term;
        let is_numbered = (term.rooms.len(), term.sections.len()) == (rooms.len(), sections.len());
        let sections = is_numbered.then(|| Source::new(&SECTIONS, &sections));
        check.rules(&catalogue.rules, &tables.records(&RULES), sections.as_ref());
        if let Some(sections) = &sections {
            check.policies(tables.further(&POLICIES), sections, &Source::new(&ROOMS, &rooms));
        }
        check.finish().map(|term| Self { tables, ..term })
    }

    /// All that the term was made from.
    pub fn tables(&self) -> &Tables {
        &self.tables
    }

    /// The part of [`Self::tables`] that has typed rows.
    #[inline]
    pub fn catalogue(&self) -> &Catalogue {
        &self.tables.catalogue
    }

    #[inline]
    pub fn settings(&self) -> &Settings {
        &self.catalogue().settings
    }

    pub fn objective(&self) -> Objective {
        self.objective
    }

    #[doc(hidden)]
    pub fn weighting(&self) -> &Weighting {
        &self.weighting
    }

    /// Rows that are allowed, but that match nothing and so may be slips.
    pub fn all_warnings(&self) -> &[Defect] {
        &self.warnings
    }

    /// Those of [`Self::all_warnings`] that are about the catalogue.
    pub fn warnings(&self) -> &[Fault] {
        &self.faults
    }

    /// Whether a selector tests a column, or the setting `attributes` says that one may.
    pub fn uses_attribute(&self, table: &'static Schema, column: &str) -> bool {
        self.used_attributes.contains(&(table.name, column.into()))
            || self.tables.further_settings().items("attributes").any(|name| name == column)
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

    /// Whether a section has students, but takes no time or room. It never has a place, and is not
    /// unplaced.
    #[inline]
    pub fn is_arranged(&self, section: SectionId) -> bool {
        self.arranged[section]
    }

    /// Whether a time's id means no time at all. A term with a time of that id keeps that time.
    pub fn is_arranged_time(&self, time: &str) -> bool {
        time == ARRANGED && self.time_names.id(ARRANGED).is_none()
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

    /// Whether one person cannot attend both places.
    #[inline]
    pub fn clash(&self, a: Place, b: Place) -> bool {
        let (first, second) = (&self.times[a.time].meeting, &self.times[b.time].meeting);
        // Most pairs are settled without looking the trip up.
        first.within(self.longest_trip, second)
            && (first.overlaps(second) || first.within(self.travel(a.room, b.room), second))
    }
}
