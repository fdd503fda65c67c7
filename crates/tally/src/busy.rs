//! How many of each course's students are busy at each time.

use std::collections::BTreeMap;

use aula_model::{Ballot, CourseId, IndexVec, SectionId, Term, TimeId};

use crate::counts::Counts;

/// A running count, for the times of each course's patterns. A ballot with no hours costs nothing.
///
/// It is apart from [`Tally`](crate::Tally) because no solve needs it. Every call must be given
/// the term that it was made for.
#[derive(Clone)]
pub struct BusyTally {
    /// For each course, one section of each pattern.
    patterns: IndexVec<CourseId, Box<[SectionId]>>,
    firm: Counts<TimeId>,
    soft: Counts<TimeId>,
}

/// The students of a course who are busy at one time.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct BusyAt {
    /// Those who cannot come.
    pub firm: u32,
    /// Those who can, but would rather not.
    pub soft: u32,
}

impl BusyTally {
    pub fn new(term: &Term) -> Self {
        let courses = term.courses.len();
        let mut patterns = IndexVec::<CourseId, _>::from_vec(vec![BTreeMap::new(); courses]);
        for ((id, section), row) in term.sections.iter_enumerated().zip(&term.catalogue().sections)
        {
            if !term.is_arranged(id) {
                patterns[section.course].insert(&row.pattern, id);
            }
        }
        let patterns = patterns.into_iter().map(|own| own.into_values().collect()).collect();
        Self { patterns, firm: Counts::new(courses), soft: Counts::new(courses) }
    }

    /// Adds a ballot that stands for `copies` students.
    pub fn add(&mut self, term: &Term, ballot: &Ballot, copies: u32) {
        self.for_cells(term, ballot, |counts, course, time| counts.raise(course, time, copies));
    }

    /// Takes back what was added.
    pub fn remove(&mut self, term: &Term, ballot: &Ballot, copies: u32) {
        self.for_cells(term, ballot, |counts, course, time| counts.lower(course, time, copies));
    }

    /// The times at which some of a course's students are busy.
    pub fn of(&self, course: CourseId) -> BTreeMap<TimeId, BusyAt> {
        let mut row: BTreeMap<_, BusyAt> = BTreeMap::new();
        self.firm.row(course).for_each(|(time, count)| row.entry(time).or_default().firm = count);
        self.soft.row(course).for_each(|(time, count)| row.entry(time).or_default().soft = count);
        row
    }

    fn for_cells(
        &mut self,
        term: &Term,
        ballot: &Ballot,
        mut visit: impl FnMut(&mut Counts<TimeId>, CourseId, TimeId),
    ) {
        if ballot.busy().is_empty() {
            return;
        }
        for &course in ballot.courses() {
            for &time in self.patterns[course].iter().flat_map(|&it| term.times_of_pattern(it)) {
                if ballot.cannot_come(term, time) {
                    visit(&mut self.firm, course, time);
                } else if ballot.would_rather_not(term, time) {
                    visit(&mut self.soft, course, time);
                }
            }
        }
    }
}
