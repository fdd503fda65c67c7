//! The requests laid out for speed. It never changes, and all threads share it.

use std::ops::Range;

use aula_model::{CourseId, IndexVec, SectionId, StudentId};

use crate::problem::{Component, Cost, Problem};

/// One student's request for one course.
#[derive(Debug, Clone, Copy)]
pub(super) struct Request {
    pub student: StudentId,
    pub course: CourseId,
    first_slot: u32,
    width: u32,
}

impl Request {
    #[inline]
    pub(super) fn slots(&self) -> Range<usize> {
        self.first_slot as usize..(self.first_slot + self.width) as usize
    }
}

/// Where a section stands in its course.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Position {
    pub configuration: usize,
    pub component: usize,
}

pub(in crate::search) struct Plan<'a> {
    pub(super) problem: &'a Problem,
    /// One past the last section: it stands for no seat, and never meets.
    pub(super) vacant: SectionId,
    /// Student by student.
    pub(super) requests: Vec<Request>,
    /// Each student's first slot, and then the number of slots.
    first_slots: Vec<u32>,
    /// The requests that have a choice of seats, or that compete for too few.
    pub(super) flexible: Vec<Request>,
    /// Each course's flexible requests.
    pub(super) classmates: IndexVec<CourseId, Vec<Request>>,
    /// Each course's sections that have an alternative.
    pub(super) alternatives: IndexVec<CourseId, Vec<SectionId>>,
    pub(super) positions: IndexVec<SectionId, Position>,
    /// For a re-solve, the section that each slot held, or vacant.
    earlier: Vec<SectionId>,
}

impl<'a> Plan<'a> {
    pub(in crate::search) fn new(problem: &'a Problem) -> Self {
        let mut positions: IndexVec<SectionId, Position> =
            problem.sections.iter().map(|_| Position::default()).collect();
        let mut alternatives: IndexVec<CourseId, Vec<SectionId>> = IndexVec::new();
        for course in &problem.courses {
            let mut own = Vec::new();
            for (configuration, components) in course.configurations.iter().enumerate() {
                for (component, Component { sections, .. }) in components.iter().enumerate() {
                    sections.iter().for_each(|&section| {
                        positions[section] = Position { configuration, component }
                    });
                    if sections.len() > 1 || (component == 0 && course.configurations.len() > 1) {
                        own.extend(sections);
                    }
                }
            }
            alternatives.push(own);
        }

        let (mut requests, mut first_slots, mut first_slot) = (Vec::new(), vec![0], 0);
        let mut classmates: IndexVec<CourseId, Vec<Request>> =
            problem.courses.iter().map(|_| Vec::new()).collect();
        for (student, courses) in problem.requests.iter_enumerated() {
            for &course in courses {
                let width =
                    problem.courses[course].configurations.iter().map(Vec::len).max().unwrap_or(0)
                        as u32;
                let request = Request { student, course, first_slot, width };
                requests.push(request);
                classmates[course].push(request);
                first_slot += width;
            }
            first_slots.push(first_slot);
        }
        for (course, requests) in classmates.iter_mut_enumerated() {
            let mut sections =
                problem.courses[course].configurations.iter().flatten().flat_map(|c| &c.sections);
            let seats_all =
                sections.all(|&section| problem.sections[section].limit as usize >= requests.len());
            if seats_all && alternatives[course].is_empty() {
                *requests = Vec::new();
            }
        }
        let is_flexible = |request: &&Request| {
            problem.weights.clash > 0 && !classmates[request.course].is_empty()
        };
        let flexible = requests.iter().filter(is_flexible).copied().collect();

        let vacant = problem.sections.next_idx();
        let mut earlier = Vec::new();
        if let Some(anchor) = &problem.anchor {
            for request in &requests {
                let (components, held) = (
                    &problem.courses[request.course].configurations[0],
                    &anchor.seats[request.student],
                );
                let held_of = |component: &Component| {
                    held.iter().copied().find(|seat| component.sections.contains(seat))
                };
                earlier.extend(
                    components.iter().map(|component| held_of(component).unwrap_or(vacant)),
                );
            }
        }
        Self {
            problem,
            vacant,
            requests,
            first_slots,
            flexible,
            classmates,
            alternatives,
            positions,
            earlier,
        }
    }

    /// What a re-solve pays for a slot that holds `section`.
    #[inline]
    pub(super) fn loss(&self, slot: usize, section: SectionId) -> Cost {
        match (&self.problem.anchor, self.earlier.get(slot)) {
            (Some(anchor), Some(&earlier)) if earlier != self.vacant && earlier != section => {
                anchor.reseat_weight
            }
            _ => 0,
        }
    }

    /// The same for all the slots.
    pub(super) fn losses(&self, slots: &[SectionId]) -> Cost {
        (0..self.earlier.len()).map(|slot| self.loss(slot, slots[slot])).sum()
    }

    pub(in crate::search) fn flexible_count(&self) -> usize {
        self.flexible.len()
    }

    pub(in crate::search) fn flexible_share(&self) -> f64 {
        self.flexible.len() as f64 / self.requests.len().max(1) as f64
    }

    pub(in crate::search) fn slot_count(&self) -> usize {
        self.first_slots.last().map_or(0, |&count| count as usize)
    }

    #[inline]
    pub(super) fn slots_of(&self, student: StudentId) -> Range<usize> {
        self.first_slots[student.index()] as usize..self.first_slots[student.index() + 1] as usize
    }

    /// The sections of a component whose parent is `parent`.
    #[inline]
    pub(super) fn under(
        &self,
        component: &Component,
        parent: Option<SectionId>,
    ) -> impl Iterator<Item = SectionId> + Clone {
        component
            .sections
            .iter()
            .copied()
            .filter(move |&section| self.problem.sections[section].parent == parent)
    }

    /// Whether a section has room, and so does some section of each component beneath it.
    pub(super) fn can_complete(
        &self,
        components: &[Component],
        section: SectionId,
        has_room: &impl Fn(SectionId) -> bool,
    ) -> bool {
        let own = Some(self.positions[section].component);
        has_room(section)
            && components.iter().filter(|below| below.parent == own).all(|below| {
                self.under(below, Some(section))
                    .any(|child| self.can_complete(components, child, has_room))
            })
    }
}
