//! Checks a term's sections, and gathers them into components and courses.

use std::iter::successors;

use index_vec::IndexVec;
use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::check::{Cell, Check};
use super::{Component, RoomPin, Section};
use crate::catalogue::SectionRow;
use crate::table::SECTIONS;
use crate::{Cause, ComponentId, ONLINE, SectionId, Suggestion, TimeId};

/// The position and row of each section that has a usable id.
type Rows<'a> = IndexVec<SectionId, (usize, &'a SectionRow)>;

fn cell(row: usize, column: &'static str) -> Cell {
    Cell(&SECTIONS, row, column)
}

impl Check {
    pub(super) fn sections(&mut self, table: &[SectionRow], features: &FxHashSet<&str>) {
        let mut components = FxHashMap::default();
        let mut rows = Rows::new();
        for (index, row) in table.iter().enumerate() {
            self.needs(index, row, features);
            let is_new = self.term.section_names.id(row.name()).is_none();
            if !row.course.is_empty() && self.new_id(cell(index, "section"), row.name(), is_new) {
                let component =
                    *components.entry((&row.course, &row.component)).or_insert_with(|| {
                        self.term.components.push(Component { sections: Vec::new(), parent: None })
                    });
                self.add_section(index, row, component);
                rows.push((index, row));
            }
        }
        self.cross_listings(&rows);
        self.parents(&rows);
        self.order_components(&rows);
    }

    /// Notes a pattern, campus or feature that nothing offers.
    fn needs(&mut self, index: usize, row: &SectionRow, features: &FxHashSet<&str>) {
        if self.term.is_arranged_time(&row.time) {
            return;
        }
        if !self.term.patterns.contains_key(row.pattern.as_str()) {
            self.unmatched(cell(index, "pattern"), ("time", "pattern"), &row.pattern, |term| {
                Suggestion::among(&row.pattern, term.patterns.keys().map(AsRef::as_ref))
            });
        }
        if !row.room.is_empty() {
            return;
        }
        if !row.campus.is_empty() && self.term.campus_names.id(&row.campus).is_none() {
            self.unmatched(cell(index, "campus"), ("room", "campus"), &row.campus, |term| {
                term.campus_names.suggest(&row.campus)
            });
        }
        for feature in row.features.iter().filter(|name| !features.contains(name.as_str())) {
            self.unmatched(cell(index, "features"), ("room", "feature"), feature, |_| {
                Suggestion::among(feature, features.iter().copied())
            });
        }
    }

    fn add_section(&mut self, index: usize, row: &SectionRow, component: ComponentId) {
        let is_arranged = self.term.is_arranged_time(&row.time);
        let pinned_time = if is_arranged { None } else { self.pinned_time(index, row) };
        if is_arranged && !["", ONLINE].contains(&row.room.as_str()) {
            self.fault(cell(index, "room"), Cause::ArrangedInARoom);
        }
        let pinned_room = match row.room.as_str() {
            _ if is_arranged => Some(RoomPin::Online),
            "" => None,
            ONLINE => Some(RoomPin::Online),
            room => self
                .find(cell(index, "room"), "room", room, |term| &term.room_names)
                .map(RoomPin::Room),
        };
        let term = &mut self.term;
        let id = term.section_names.intern(row.name());
        let course = term.course_names.intern(&row.course);
        let instructors = row
            .instructors
            .iter()
            .map(|name| term.instructor_names.intern(name))
            .unique()
            .collect_vec();
        term.courses.resize(term.course_names.len(), Default::default());
        term.teaching.resize(term.instructor_names.len(), Vec::new());
        for &instructor in &instructors {
            term.teaching[instructor].push(id);
        }
        if term.components[component].sections.is_empty() {
            term.courses[course].components.push(component);
        }
        term.components[component].sections.push(id);
        term.arranged.push(is_arranged);
        term.quotas_of.push(Vec::new());
        term.sections.push(Section {
            course,
            component,
            parent: None,
            instructors,
            pinned_time,
            pinned_room,
            rules: Vec::new(),
        });
    }

    fn pinned_time(&mut self, index: usize, row: &SectionRow) -> Option<TimeId> {
        if row.time.is_empty() {
            return None;
        }
        let time = self.find(cell(index, "time"), "time", &row.time, |term| &term.time_names)?;
        let (has, _) =
            self.term.patterns.iter().find(|(_, times)| times.binary_search(&time).is_ok())?;
        if **has != row.pattern {
            let (time, has, needs) = (row.time.clone(), has.to_string(), row.pattern.clone());
            self.fault(cell(index, "time"), Cause::PinnedPattern { time, has, needs });
        }
        Some(time)
    }

    fn cross_listings(&mut self, rows: &Rows) {
        for (section, &(index, row)) in rows.iter_enumerated() {
            let course = self.term.sections[section].course;
            for code in &row.listed_as {
                match self.term.course(code) {
                    None => _ = self.term.listed_as.insert(code.as_str().into(), course),
                    Some(owner) if owner == course => {}
                    Some(owner) => {
                        let course = self.term.course_names[owner].to_owned();
                        self.fault(
                            cell(index, "listed_as"),
                            Cause::CodeTaken { code: code.clone(), course },
                        );
                    }
                }
            }
        }
    }

    fn parents(&mut self, rows: &Rows) {
        // The first sound section of a component sets where its siblings' parents must be.
        let mut leaders: FxHashMap<ComponentId, SectionId> = FxHashMap::default();
        for (id, &(index, row)) in rows.iter_enumerated() {
            let at = cell(index, "parent");
            let Section { course, component, .. } = self.term.sections[id];
            let mut above = None;
            if !row.parent.is_empty() {
                let Some(parent) =
                    self.find(at, "section", &row.parent, |term| &term.section_names)
                else {
                    continue;
                };
                let found = &self.term.sections[parent];
                if found.course != course || found.component == component {
                    let (parent, course) = (row.parent.clone(), row.course.clone());
                    self.fault(at, Cause::ParentElsewhere { parent, course });
                    continue;
                }
                above = Some(found.component);
                self.term.sections[id].parent = Some(parent);
            }
            let leader = *leaders.entry(component).or_insert(id);
            if leader == id {
                self.term.components[component].parent = above;
            } else if self.term.components[component].parent != above {
                let sibling = self.term.section_names[leader].to_owned();
                self.fault(at, Cause::MixedParents { sibling });
            }
        }
    }

    /// Puts parents before children, and reports the components that have no such order.
    fn order_components(&mut self, rows: &Rows) {
        for course in self.term.courses.indices() {
            let mut own = std::mem::take(&mut self.term.courses[course].components);
            let (components, count) = (&self.term.components, own.len());
            let ancestors = |id: ComponentId| {
                successors(components[id].parent, |&above| components[above].parent).take(count)
            };
            own.sort_by_cached_key(|&id| ancestors(id).count());
            if let Some(&looped) = own.iter().find(|&&id| ancestors(id).contains(&id)) {
                let (index, row) = rows[components[looped].sections[0]];
                self.fault(
                    cell(index, "parent"),
                    Cause::ParentCycle { section: row.name().to_owned() },
                );
            }
            self.term.courses[course].components = own;
        }
    }
}
