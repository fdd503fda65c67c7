//! Seats after a move, under the objective that lets nobody hold a seat that they cannot attend.
//!
//! It changes no more than it must. A student gives up the courses that no longer fit, and takes
//! them or an alternate again from free seats. Nobody is put out to make room, so a solve may do
//! better.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use aula_model::{CourseId, Places, SectionId, StudentId};
use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::enrolment::Enrolments;
use crate::evaluator::Evaluator;

/// The ways back into a course that are compared for each student.
const ENROLMENTS_TRIED: usize = 16;

/// All the sections of each student whose seats changed.
pub(crate) type NewSeats = BTreeMap<StudentId, Vec<SectionId>>;

/// Mends the weeks of `students`, with the `moved` sections at `places`. Where one of those had no
/// place before, the students who went without its course are offered it.
pub(crate) fn reseat(
    evaluator: &Evaluator,
    places: &Places,
    moved: &[SectionId],
    students: &[StudentId],
) -> NewSeats {
    let Evaluator { term, context, start, .. } = evaluator;
    let mut seating =
        Seating { evaluator, places, seats: NewSeats::new(), joined: FxHashMap::default() };
    let courses = moved.iter().map(|&section| term.sections[section].course).collect_vec();

    let displaced =
        students.iter().filter(|&&id| !context.can_attend(id, &start.seats[id], places));
    let displaced =
        displaced.map(|&id| (id, seating.keep(id, |course| !courses.contains(&course))));
    // Free seats go first to those who would be worst off without them.
    for (student, kept) in
        displaced.sorted_by_cached_key(|(id, kept)| Reverse(seating.cost(*id, kept)))
    {
        let following = seating.keep(student, |course| courses.contains(&course));
        let weeks = [kept, following].into_iter().dedup().map(|kept| seating.refill(student, kept));
        let best = weeks.min_by_key(|held| seating.cost(student, held));
        seating.assign(student, best.unwrap_or_default());
    }

    let placed = moved.iter().filter(|&&section| start.places[section].is_none());
    for course in placed.map(|&section| term.sections[section].course).unique() {
        let asking = evaluator.tallied.requests.students_of(course).iter().copied();
        let waiting =
            asking.filter(|&id| context.outcome(id, seating.held(id)).unmet().contains(&course));
        for student in
            waiting.sorted_by_cached_key(|&id| Reverse(seating.cost(id, seating.held(id))))
        {
            if let Some(held) = seating.with_course(student, seating.held(student), course) {
                seating.assign(student, held);
            }
        }
    }
    seating.seats
}

struct Seating<'s, 'a> {
    evaluator: &'s Evaluator<'a>,
    places: &'s Places,
    seats: NewSeats,
    /// The students that each section has gained, less those that it has lost.
    joined: FxHashMap<SectionId, i64>,
}

impl Seating<'_, '_> {
    fn held(&self, student: StudentId) -> &[SectionId] {
        self.seats.get(&student).unwrap_or(&self.evaluator.start.seats[student])
    }

    fn course(&self, section: SectionId) -> CourseId {
        self.evaluator.term.sections[section].course
    }

    /// The student's part of the cost, in units fine enough that no day is rounded away.
    fn cost(&self, student: StudentId, held: &[SectionId]) -> u128 {
        let Evaluator { term, context, .. } = self.evaluator;
        let counts = context.count_student(student, held, |section| self.places[section]);
        let parts = self.evaluator.criteria().map(|(criterion, weight)| {
            let divisor = criterion.scope().divisor(term.week_count());
            ((u128::from(counts.of(criterion)) * u128::from(weight)) << 32) / u128::from(divisor)
        });
        parts.sum()
    }

    /// The student's seats in as many courses as still fit: first those that `go_first`, and then
    /// the required ones.
    fn keep(&self, student: StudentId, go_first: impl Fn(CourseId) -> bool) -> Vec<SectionId> {
        let (context, held) = (&self.evaluator.context, self.held(student));
        let order =
            |&course: &_| (!go_first(course), !context.ballot(student).requires(course), course);
        let mut kept = Vec::new();
        for course in held.iter().map(|&it| self.course(it)).sorted_by_key(order).dedup() {
            let length = kept.len();
            kept.extend(held.iter().filter(|&&section| self.course(section) == course));
            if !context.can_attend(student, &kept, self.places) {
                kept.truncate(length);
            }
        }
        kept.sort_unstable();
        kept
    }

    /// Adds again the courses that were given up, and failing that alternates.
    fn refill(&self, student: StudentId, mut kept: Vec<SectionId>) -> Vec<SectionId> {
        let (context, before) = (&self.evaluator.context, self.held(student));
        let ballot = context.ballot(student);
        let unmet = |held: &[SectionId]| context.outcome(student, held).unmet_count();
        let courses = before.iter().map(|&section| self.course(section)).unique();
        for course in courses.sorted_by_key(|&it| !ballot.requires(it)).chain(ballot.alternates()) {
            if kept.iter().all(|&it| self.course(it) != course) && unmet(&kept) > unmet(before) {
                kept = self.with_course(student, &kept, course).unwrap_or(kept);
            }
        }
        kept
    }

    /// `held` with the best free seats in a course, unless there are none or they do no good.
    fn with_course(
        &self,
        student: StudentId,
        held: &[SectionId],
        course: CourseId,
    ) -> Option<Vec<SectionId>> {
        let Evaluator { term, context, .. } = self.evaluator;
        let fits = |chosen: &[SectionId], section| {
            self.has_a_seat(student, section)
                && context.can_attend(student, &[held, chosen, &[section]].concat(), self.places)
        };
        let found = Enrolments::find(term, course, ENROLMENTS_TRIED, fits).found;
        let weeks = found.iter().map(|sections| [held, sections].concat());
        let weeks =
            weeks.filter(|week| context.outcome(student, week).needless_alternate().is_none());
        let (cost, best) = weeks.map(|week| (self.cost(student, &week), week)).min()?;
        (cost <= self.cost(student, held)).then_some(best)
    }

    fn has_a_seat(&self, student: StudentId, section: SectionId) -> bool {
        let enrolled = i64::from(self.evaluator.enrolled(section));
        let enrolled = enrolled + self.joined.get(&section).unwrap_or(&0);
        enrolled < self.evaluator.tallied.options[section].limit.into()
            || self.held(student).contains(&section)
    }

    fn assign(&mut self, student: StudentId, mut held: Vec<SectionId>) {
        for section in self.held(student).to_vec() {
            *self.joined.entry(section).or_default() -= 1;
        }
        held.iter().for_each(|&section| *self.joined.entry(section).or_default() += 1);
        held.sort_unstable();
        self.seats.insert(student, held);
    }
}
