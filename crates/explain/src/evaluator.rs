//! A working copy of a timetable, on which moves are tried and priced.

use std::cell::OnceCell;

use aula_model::scope::{Cohort, Context, Counts};
use aula_model::{
    Criterion, IndexVec, Occupancy, Place, SectionId, StudentId, TalliedTerm, Term, TimeId,
    Timetable,
};

use crate::Reader;
use crate::estimate::Estimator;

/// Sections and their new places. No section comes twice.
pub(crate) type Moves = Vec<(SectionId, Place)>;

pub(crate) struct Evaluator<'a> {
    pub tallied: &'a TalliedTerm,
    pub term: &'a Term,
    pub context: Context<'a>,
    pub reader: Reader,
    /// Whether prices leave out something private that could change them.
    pub is_partial: bool,
    /// The timetable before any move.
    pub start: &'a Timetable,
    /// The places with the moves that are being tried.
    pub occupancy: Occupancy<'a>,
    /// Each section's students at the start.
    pub students: IndexVec<SectionId, Vec<StudentId>>,
    /// The students who also teach.
    pub teachers: Vec<StudentId>,

    // Most questions touch few sections and need no recount, so these wait until they are needed.
    pub estimators: IndexVec<SectionId, OnceCell<Estimator<'a>>>,
    pub cohorts: OnceCell<Vec<(&'static Criterion, Cohort)>>,
    pub counts_at_start: OnceCell<Counts>,
}

impl<'a> Evaluator<'a> {
    pub(crate) fn new(tallied: &'a TalliedTerm, start: &'a Timetable, reader: Reader) -> Self {
        let mut students = IndexVec::from_vec(vec![Vec::new(); start.places.len()]);
        for (student, held) in start.seats.iter_enumerated() {
            held.iter().for_each(|&section| students[section].push(student));
        }
        let context = Context::new(tallied, None);
        Self {
            tallied,
            term: &tallied.term,
            reader,
            is_partial: reader != Reader::Registrar && crate::privacy::is_at_stake(tallied),
            start,
            occupancy: Occupancy::new(tallied, &start.places),
            students,
            teachers: start
                .seats
                .indices()
                .filter(|&id| !context.teaching(id).is_empty())
                .collect(),
            context,
            estimators: start.places.iter().map(|_| OnceCell::new()).collect(),
            cohorts: OnceCell::new(),
            counts_at_start: OnceCell::new(),
        }
    }

    pub(crate) fn place(&self, section: SectionId) -> Option<Place> {
        self.occupancy.places()[section]
    }

    pub(crate) fn enrolled(&self, section: SectionId) -> u32 {
        self.students[section].len() as u32
    }

    /// Whether a criterion is part of the prices that the reader is given.
    pub(crate) fn is_priced(&self, criterion: &Criterion) -> bool {
        !criterion.is_change() && (self.reader == Reader::Registrar || !criterion.is_private())
    }

    /// Each priced criterion that weighs something or must stay 0, with its weight.
    pub(crate) fn criteria(&self) -> impl Iterator<Item = (&'static Criterion, u32)> {
        self.term.weighting().iter().filter(|&(criterion, weight)| {
            self.is_priced(criterion) && (weight > 0 || criterion.is_hard(self.term.objective()))
        })
    }

    /// The places that suit a section at a time: in its own room first, then from the smallest.
    pub(crate) fn places_at(
        &self,
        section: SectionId,
        time: TimeId,
    ) -> impl Iterator<Item = Place> + use<'a> {
        let rooms = &self.tallied.options[section].rooms;
        let own = self.start.places[section].map(|place| place.room);
        let own = own.filter(|room| rooms.contains(room));
        let others = rooms.iter().copied().filter(move |&room| Some(room) != own);
        own.into_iter().chain(others).map(move |room| Place { time, room })
    }

    /// A place of each kind that the section can take at a time with nothing else moved, and its
    /// estimate.
    pub(crate) fn free_places(&self, section: SectionId, time: TimeId) -> Vec<(Place, i64)> {
        let (mut free, mut kinds) = (Vec::new(), Vec::new());
        if self.tallied.options[section].at(time).is_none() {
            return free;
        }
        for place in self.places_at(section, time) {
            if self.occupancy.is_vacant(section, place) {
                let kind = self.kind_of_room(section, place.room);
                if !kinds.contains(&kind) && self.occupancy.obstacle(section, place).is_none() {
                    kinds.push(kind);
                    free.push((place, self.estimate(section, place)));
                }
            }
        }
        free
    }
}
