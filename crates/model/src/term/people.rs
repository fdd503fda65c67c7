//! What the registrar says of students: their priorities and needs, who teaches, and reserved seats.

use rustc_hash::FxHashSet;

use super::check::{Cell, Check};
use super::selection::Source;
use crate::selector::Selector;
use crate::table::{INSTRUCTORS, RESERVED, Record, STUDENTS};
use crate::{Ballot, Cause, CourseId, Criterion, Objective, SectionId, Suggestion, Term};

/// The most students that ballots may stand for in one term: more than any year's intake.
const MAX_ENTRANTS: usize = 200_000;

/// One for each course of a large term.
const MAX_RESERVATIONS: usize = 20_000;

/// What is known of one student, besides the ballot.
#[derive(Debug, Clone)]
pub(crate) struct Profile {
    pub priority: u32,
    pub needs: Vec<String>,
    pub teaching: Vec<SectionId>,
    /// How many students the ballot stands for.
    entrants: Option<u32>,
    /// In the students table.
    row: Option<usize>,
}

/// Of a student whom no table names.
static UNLISTED: Profile =
    Profile { priority: 1, needs: Vec::new(), teaching: Vec::new(), entrants: None, row: None };

/// A row of the reserved table.
#[derive(Debug, Clone)]
pub(crate) struct Reservation {
    pub course: CourseId,
    pub students: Selector,
    pub seats: u32,
}

impl Check {
    pub(super) fn students(&mut self, records: &[Record], features: &FxHashSet<&str>) {
        let mut entrants = 0;
        for (index, record) in records.iter().enumerate() {
            let (name, cell) = (record.get("student"), |column| Cell(&STUDENTS, index, column));
            let earlier = self.term.profiles.get(name).and_then(|profile| profile.row);
            let is_repeat = earlier.is_some_and(|row| records[row] == *record);
            if is_repeat || !self.new_id(cell("student"), name, earlier.is_none()) {
                continue;
            }
            for need in record.items("needs").filter(|need| !features.contains(need)) {
                self.unmatched(cell("needs"), ("room", "feature"), need, |_| {
                    Suggestion::among(need, features.iter().copied())
                });
            }
            let profile = Profile {
                priority: record.parsed("priority").unwrap_or(1),
                needs: record.items("needs").map(str::to_owned).collect(),
                teaching: Vec::new(),
                entrants: record.parsed("count"),
                row: Some(index),
            };
            entrants += profile.entrants.unwrap_or(0) as usize;
            if !self.at_most(cell("count"), "entrants", entrants, MAX_ENTRANTS) {
                return;
            }
            self.term.profiles.insert(name.into(), profile);
        }
    }

    pub(super) fn instructors(&mut self, records: &[Record]) {
        let mut seen = FxHashSet::default();
        for (index, record) in records.iter().enumerate() {
            let (name, student) = (record.get("instructor"), record.get("student"));
            let cell = Cell(&INSTRUCTORS, index, "instructor");
            if student.is_empty() || !self.new_id(cell, name, seen.insert(name)) {
                continue;
            }
            if let Some(instructor) = self.instructor(cell, name) {
                let profile = self.term.profiles.entry(student.into()).or_insert(UNLISTED.clone());
                profile.teaching.extend(&self.term.teaching[instructor]);
            }
        }
    }

    pub(super) fn reservations(&mut self, records: &[Record], students: &Source) {
        let first_over = Cell(&RESERVED, MAX_RESERVATIONS, "course");
        if !self.at_most(first_over, "rows of reserved seats", records.len(), MAX_RESERVATIONS) {
            return;
        }
        for (index, record) in records.iter().enumerate() {
            let (code, cell) = (record.get("course"), |column| Cell(&RESERVED, index, column));
            let course = (self.term.course(code))
                .or_else(|| self.find(cell("course"), "course", code, |term| &term.course_names));
            let selector = self.selector(cell("students"), record.get("students"), students);
            if let Some((course, students)) = course.zip(selector) {
                let seats = record.parsed("seats").unwrap_or(0);
                self.term.reservations.push(Reservation { course, students, seats });
            }
        }
    }
}

impl Term {
    /// How many students a ballot under this id stands for, if it is not one student's own.
    pub fn entrants(&self, student: &str) -> Option<u32> {
        self.profiles.get(student)?.entrants
    }

    /// The id under which an entrant's ballot was cast. For anyone else it is their own.
    pub fn voter_for<'a>(&self, student: &'a str) -> &'a str {
        let is_entrant = |&(voter, number): &(&str, &str)| {
            let both = self.entrants(voter).zip(number.parse::<u32>().ok());
            both.is_some_and(|(count, number)| (1..=count).contains(&number))
        };
        student.rsplit_once(" #").filter(is_entrant).map_or(student, |(voter, _)| voter)
    }

    /// What the term and these ballots say that plays no part in the cost, for want of
    /// `objective = "week"`.
    pub fn unused_inputs(&self, ballots: &[Ballot]) -> Option<Cause> {
        let is_unweighted =
            |key| Criterion::named(key).is_some_and(|criterion| self.tables.weight(criterion) == 0);
        let any_ballot = |has: fn(&Ballot) -> bool| ballots.iter().any(has);
        let inputs = [
            ("alternates", any_ballot(|ballot| ballot.alternates().next().is_some())),
            (
                "required courses",
                is_unweighted("required")
                    && any_ballot(|ballot| ballot.courses().iter().any(|&it| ballot.requires(it))),
            ),
            (
                "priorities",
                is_unweighted("lost")
                    && is_unweighted("required")
                    && self.profiles.values().any(|profile| profile.priority > 1),
            ),
            ("reserved seats", is_unweighted("reserve") && !self.reservations.is_empty()),
        ];
        let inputs: Vec<_> = inputs.iter().filter(|input| input.1).map(|input| input.0).collect();
        (self.objective() == Objective::Clashes && !inputs.is_empty())
            .then_some(Cause::Unused { inputs })
    }

    pub(crate) fn profile(&self, student: &str) -> &Profile {
        if self.profiles.is_empty() {
            return &UNLISTED;
        }
        let own = self.profiles.get(student);
        own.or_else(|| self.profiles.get(self.voter_for(student))).unwrap_or(&UNLISTED)
    }

    pub(crate) fn attributes_of(&self, profile: &Profile) -> &Record {
        static BLANK: Record = Record::BLANK;
        profile.row.map_or(&BLANK, |row| &self.tables.further(&STUDENTS)[row])
    }

    pub(crate) fn reservations(&self) -> &[Reservation] {
        &self.reservations
    }
}
