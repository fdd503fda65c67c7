//! What moves do to a timetable's figures.
//!
//! The model counts whatever the moves touch, before and after, so a price is exactly the change
//! that a recount of the whole timetable would find.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use aula_model::scope::Counts;
use aula_model::{CourseId, Objective, Place, Places, SectionId, StudentId, Timetable};
use itertools::Itertools;
use serde::{Deserialize, Serialize};

use crate::Reader;
use crate::evaluator::Evaluator;
use crate::reseat::{NewSeats, reseat};

/// What moves do to the cost, and to each figure that counts in the term. Below zero is better.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Price {
    #[serde(flatten)]
    pub totals: crate::Price,
    /// By the criteria's keys. Unset in a price that has only its totals.
    #[serde(default)]
    figures: Option<BTreeMap<String, i64>>,
    /// The change in the requests that are not met.
    #[serde(default)]
    pub unseated: i64,
    /// The students who lose a seat that they can no longer attend.
    #[serde(default)]
    pub reseated: u64,
    /// Whether it reseats nobody, and leaves out students' hours, needs and priorities.
    #[serde(default)]
    pub is_partial: bool,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct ClashChange {
    pub course: String,
    pub change: i64,
}

impl Price {
    /// The change in the figure of the criterion with this key, or 0 if it is not priced.
    pub fn change(&self, key: &str) -> i64 {
        match &self.figures {
            Some(figures) => figures.get(key).copied().unwrap_or(0),
            None => self.totals.clone().field(key).map_or(0, |change| *change),
        }
    }
}

impl From<crate::Price> for Price {
    fn from(totals: crate::Price) -> Self {
        Self { totals, ..Self::default() }
    }
}

/// A timetable, as its differences in seats from the starting one.
#[derive(Clone, Copy)]
struct State<'s> {
    start: &'s Timetable,
    places: &'s Places,
    seats: &'s NewSeats,
}

impl<'s> State<'s> {
    fn held_by(self, student: StudentId) -> &'s [SectionId] {
        self.seats.get(&student).unwrap_or(&self.start.seats[student])
    }
}

impl Evaluator<'_> {
    /// The price of some moves, against the starting timetable.
    pub(crate) fn price(&self, moves: &[(SectionId, Place)]) -> Price {
        self.make(moves).2
    }

    /// The timetable after some moves, and their price.
    pub(crate) fn apply(&self, moves: &[(SectionId, Place)]) -> (Timetable, Price) {
        let ((places, changed, price), mut seats) = (self.make(moves), self.start.seats.clone());
        changed.into_iter().for_each(|(student, held)| seats[student] = held);
        (Timetable { places, seats }, price)
    }

    fn make(&self, moves: &[(SectionId, Place)]) -> (Places, NewSeats, Price) {
        let (start, moved) = (self.start, moves.iter().map(|&(section, _)| section).collect_vec());
        let mut places = start.places.clone();
        moves.iter().for_each(|&(section, place)| places[section] = Some(place));

        let teaches =
            |&&id: &&StudentId| moved.iter().any(|it| self.context.teaching(id).contains(it));
        let seated = moved.iter().flat_map(|&section| &self.students[section]);
        let students = seated.chain(self.teachers.iter().filter(teaches));
        let students = students.copied().sorted_unstable().dedup().collect_vec();
        let seats = match (self.term.objective(), self.reader) {
            (Objective::Week, Reader::Registrar) => reseat(self, &places, &moved, &students),
            _ => NewSeats::new(),
        };
        let students = students.into_iter().merge(seats.keys().copied()).dedup().collect_vec();

        let before = State { start, places: &start.places, seats: &NewSeats::new() };
        let price = self.compare(
            [before, State { start, places: &places, seats: &seats }],
            &moved,
            &students,
        );
        (places, seats, price)
    }

    /// The two states differ only in the places of `moved` and the seats of `students`.
    fn compare(&self, states: [State; 2], moved: &[SectionId], students: &[StudentId]) -> Price {
        let (term, [before, after]) = (self.term, states);
        let seats = after.seats.iter().flat_map(|(&id, now)| before.held_by(id).iter().chain(now));
        let courses =
            seats.map(|&it| term.sections[it].course).sorted_unstable().dedup().collect_vec();
        let [was, now] = self.figures(states.map(|it| self.count(it, moved, students, &courses)));

        let [cost_was, cost] =
            [was, now].map(|it| term.weighting().weigh(&it, |c| self.is_priced(c)));
        let mut totals = crate::Price {
            cost: difference(cost_was, cost),
            unplaced: -(moved.iter().filter(|&&it| before.places[it].is_none()).count() as i64),
            clashes: self.clashes_by_course(states, moved, students),
            ..crate::Price::default()
        };
        let change = |criterion| difference(was.of(criterion), now.of(criterion));
        for (criterion, _) in now.iter() {
            totals.field(criterion.key()).into_iter().for_each(|field| *field = change(criterion));
        }
        let figures = self.criteria().map(|(it, _)| (it.key().to_owned(), change(it)));
        let unmet = |state: State| {
            let outcomes =
                after.seats.keys().map(|&id| self.context.outcome(id, state.held_by(id)));
            outcomes.map(|outcome| u64::from(outcome.unmet_count())).sum()
        };
        let loses_a_seat =
            |&(&id, now): &(_, &Vec<_>)| before.held_by(id).iter().any(|it| !now.contains(it));
        Price {
            totals,
            figures: Some(figures.filter(|&(_, change)| change != 0).collect()),
            unseated: difference(unmet(before), unmet(after)),
            reseated: after.seats.iter().filter(loses_a_seat).count() as u64,
            is_partial: self.is_partial,
        }
    }

    /// What some sections, some students and the cohorts of some courses add.
    fn count(
        &self,
        state: State,
        sections: &[SectionId],
        students: &[StudentId],
        courses: &[CourseId],
    ) -> Counts {
        let (context, place_of) = (&self.context, |section: SectionId| state.places[section]);
        let is_touched = |group: &[SectionId]| sections.iter().any(|it| group.contains(it));
        let mut counts = context.count_places(sections.iter().copied(), is_touched, place_of);
        for &student in students {
            counts += context.count_student(student, state.held_by(student), place_of);
        }
        if !courses.is_empty() {
            let cohorts = self.cohorts.get_or_init(|| context.cohorts()).iter();
            let cohorts = cohorts.filter(|(_, it)| courses.binary_search(&it.course).is_ok());
            counts += context.count_cohorts(cohorts, |student| state.held_by(student));
        }
        counts
    }

    /// Figures that differ as the whole timetable's do. An average week is rounded down once, over
    /// all students, so a change in it depends on everybody else's count too.
    fn figures(&self, [old, new]: [Counts; 2]) -> [Counts; 2] {
        let weeks = self.term.week_count();
        let is_rounded = self.criteria().any(|(it, _)| it.scope().divisor(weeks) > 1);
        let whole = match is_rounded {
            true => *self.counts_at_start.get_or_init(|| self.context.count(self.start)),
            false => old,
        };
        [whole, whole.replacing(&old, &new)].map(|counts| counts.figures(weeks))
    }

    /// Each clash is put down to the course of the section that did not move, or of the later if
    /// both did.
    fn clashes_by_course(
        &self,
        [before, after]: [State; 2],
        moved: &[SectionId],
        students: &[StudentId],
    ) -> Vec<ClashChange> {
        let term = self.term;
        let mut changes: BTreeMap<CourseId, i64> = BTreeMap::new();
        for (&student, (state, sign)) in
            students.iter().cartesian_product([(before, -1), (after, 1)])
        {
            for [&a, &b] in state.held_by(student).iter().array_combinations() {
                if state.places[a].zip(state.places[b]).is_some_and(|(a, b)| term.clash(a, b)) {
                    let other = std::cmp::max_by_key(a, b, |it| (!moved.contains(it), *it));
                    *changes.entry(term.sections[other].course).or_default() += sign;
                }
            }
        }
        let changes = changes.into_iter().filter(|&(_, change)| change != 0);
        (changes.sorted_by_key(|&(_, change)| Reverse(change)))
            .map(|(course, change)| ClashChange {
                course: term.course_names[course].into(),
                change,
            })
            .collect()
    }
}

fn difference(before: u64, after: u64) -> i64 {
    let size = i64::try_from(after.abs_diff(before)).unwrap_or(i64::MAX);
    if after < before { -size } else { size }
}
