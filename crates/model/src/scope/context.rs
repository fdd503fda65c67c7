//! Counts every criterion from scratch, by its scope.

use std::iter::zip;

use index_vec::IndexVec;
use itertools::Itertools;

use super::{Class, Cohort, Counts, Scope, Seat, for_each_date};
use crate::table::Record;
use crate::term::Profile;
use crate::{
    Ballot, Baseline, CRITERIA, Criterion, Outcome, Place, Places, RoomId, SectionId, StudentId,
    TalliedTerm, Term, Timetable,
};

/// All that a criterion may know, apart from the thing that it counts.
#[derive(Debug, Clone)]
pub struct Context<'a> {
    pub tallied: &'a TalliedTerm,
    pub term: &'a Term,
    /// Only in a re-solve.
    pub baseline: Option<&'a Baseline>,
    profiles: IndexVec<StudentId, &'a Profile>,
}

impl<'a> Context<'a> {
    pub fn new(tallied: &'a TalliedTerm, baseline: Option<&'a Baseline>) -> Self {
        let (term, requests) = (&*tallied.term, &tallied.requests);
        let profiles = requests.students().map(|id| term.profile(requests.student_name(id)));
        Self { tallied, term, baseline, profiles: profiles.collect() }
    }

    #[inline]
    pub fn ballot(&self, student: StudentId) -> &'a Ballot {
        self.tallied.requests.ballot(student)
    }

    pub(crate) fn priority(&self, student: StudentId) -> u64 {
        self.profiles[student].priority.into()
    }

    pub(crate) fn attributes(&self, student: StudentId) -> &'a Record {
        self.term.attributes_of(self.profiles[student])
    }

    /// The sections that a student teaches.
    pub fn teaching(&self, student: StudentId) -> &'a [SectionId] {
        &self.profiles[student].teaching
    }

    /// Whether anything but its time can keep the student from a seat.
    pub fn can_be_obstructed(&self, student: StudentId) -> bool {
        let Profile { needs, teaching, .. } = self.profiles[student];
        !needs.is_empty() || !teaching.is_empty()
    }

    /// Whether a room lacks something that a student needs.
    pub fn lacks_a_need(&self, student: StudentId, room: Option<RoomId>) -> bool {
        room.is_some_and(|room| {
            let features = &self.term.catalogue().rooms[room.index()].features;
            self.profiles[student].needs.iter().any(|need| !features.contains(need))
        })
    }

    /// A student's seat in a section, with every section where `place_of` puts it.
    pub fn seat(
        &self,
        student: StudentId,
        section: SectionId,
        place_of: impl Fn(SectionId) -> Option<Place>,
    ) -> Seat {
        let place = place_of(section);
        let is_obstructed = place.is_some_and(|place| {
            let mut taught = self.teaching(student).iter().filter_map(|&own| place_of(own));
            self.lacks_a_need(student, place.room) || taught.any(|own| self.term.clash(place, own))
        });
        let course = self.term.sections[section].course;
        Seat { student, course, time: place.map(|place| place.time), is_obstructed }
    }

    /// Whether a student's seats keep every criterion at 0 that the objective holds there.
    pub fn can_attend(&self, student: StudentId, held: &[SectionId], places: &Places) -> bool {
        let term = self.term;
        let placed = || held.iter().filter_map(|&section| places[section]);
        let timed = || held.iter().filter(|&&section| !term.is_arranged(section));
        let mut hard = CRITERIA.iter().filter(|criterion| criterion.is_hard(term.objective()));
        hard.all(|criterion| match criterion.scope() {
            Scope::Pair => !placed().array_combinations().any(|[a, b]| term.clash(a, b)),
            Scope::Seat { count, .. } => timed()
                .all(|&section| count(self, self.seat(student, section, |id| places[id])) == 0),
            _ => true,
        })
    }

    /// What a student's seats do for the student's requests.
    pub fn outcome(&self, student: StudentId, held: &[SectionId]) -> Outcome {
        let sections = &self.term.sections;
        self.ballot(student).outcome(|course| held.iter().any(|&it| sections[it].course == course))
    }

    /// The seats that a student held in the baseline.
    pub fn former_seats(&self, student: StudentId) -> &'a [SectionId] {
        self.baseline.map_or(&[], |baseline| &baseline.seats()[student])
    }

    pub fn count(&self, timetable: &Timetable) -> Counts {
        let mut counts = self.count_shared(timetable);
        for (student, held) in timetable.seats.iter_enumerated() {
            counts += self.count_student(student, held, |section| timetable.places[section]);
        }
        counts
    }

    /// Everything that is no one student's.
    pub fn count_shared(&self, Timetable { places, seats }: &Timetable) -> Counts {
        let mut counts = self.count_places(places.indices(), |_| true, |section| places[section]);
        counts += self.count_cohorts(self.cohorts().iter(), |student| &seats[student]);
        counts
    }

    /// Every cohort, with the criterion that counts it.
    pub fn cohorts(&self) -> Vec<(&'static Criterion, Cohort)> {
        let mut all = Vec::new();
        for &criterion in CRITERIA {
            if let Scope::Cohort(cohorts) = criterion.scope() {
                all.extend(cohorts(self).into_iter().map(|cohort| (criterion, cohort)));
            }
        }
        all
    }

    /// What some of [`Self::cohorts`] add, with each student in the sections `held_by` them.
    pub fn count_cohorts<'s>(
        &self,
        cohorts: impl Iterator<Item = &'s (&'static Criterion, Cohort)>,
        held_by: impl Fn(StudentId) -> &'s [SectionId],
    ) -> Counts {
        let mut counts = Counts::default();
        for (criterion, cohort) in cohorts {
            let is_in_course = |&it: &SectionId| self.term.sections[it].course == cohort.course;
            let sits = |&&student: &&StudentId| held_by(student).iter().any(is_in_course);
            let seated = cohort.students.iter().filter(sits).count() as u64;
            counts.0[criterion.position()] += u64::from(cohort.due).saturating_sub(seated);
        }
        counts
    }

    /// What the places of some sections add, and the groups whose sections `counts_group`.
    pub fn count_places(
        &self,
        sections: impl Iterator<Item = SectionId> + Clone,
        counts_group: impl Fn(&[SectionId]) -> bool,
        place_of: impl Fn(SectionId) -> Option<Place>,
    ) -> Counts {
        let (tallied, term) = (self.tallied, self.term);
        let placed = || sections.clone().filter_map(|section| Some((section, place_of(section)?)));
        Counts(std::array::from_fn(|position| match CRITERIA[position].scope() {
            // A time that the section may not take is a violation, and has no price.
            Scope::Time(count) => placed()
                .filter_map(|(id, at)| Some(count(tallied, id, tallied.options[id].at(at.time)?)))
                .sum(),
            Scope::Room(count) => {
                placed().filter_map(|(id, at)| Some(count(tallied, id, at.room?))).sum()
            }
            Scope::Place(count) => sections.clone().map(|id| count(self, id, place_of(id))).sum(),
            Scope::Group(groups) => (groups(term).into_iter())
                .filter(|group| counts_group(group.sections()))
                .fold(0, |sum, group| group.penalty(term, &place_of).saturating_add(sum)),
            _ => 0,
        }))
    }

    /// What one student adds, who sits in `held`.
    pub fn count_student(
        &self,
        student: StudentId,
        held: &[SectionId],
        place_of: impl Fn(SectionId) -> Option<Place>,
    ) -> Counts {
        let term = self.term;
        let timed = held.iter().filter(|&&section| !term.is_arranged(section));
        let seats = timed.map(|&section| self.seat(student, section, &place_of)).collect_vec();
        let places = held.iter().filter_map(|&section| place_of(section)).collect_vec();
        let later =
            |at: usize| places[at + 1..].iter().filter(|&&it| term.clash(places[at], it)).count();
        let clashes = (0..places.len()).map(later).sum::<usize>() as u64;
        let lost = self.former_seats(student).iter().filter(|seat| !held.contains(seat));
        let outcome = self.outcome(student, held);

        let mut counts = Counts(std::array::from_fn(|position| match CRITERIA[position].scope() {
            Scope::Pair => clashes,
            Scope::Seat { count, .. } => seats.iter().map(|&seat| count(self, seat)).sum(),
            Scope::LostSeat(count) => lost.clone().map(|&seat| count(self, student, seat)).sum(),
            Scope::Student(count) => count(self, student, &outcome),
            _ => 0,
        }));
        self.add_days(&places, &mut counts);
        counts
    }

    fn add_days(&self, places: &[Place], counts: &mut Counts) {
        let mut classes = Vec::with_capacity(places.len());
        for day in 0..7 {
            classes.clear();
            classes.extend(places.iter().filter_map(|place| {
                let meeting = &self.term.times[place.time].meeting;
                (meeting.days.0 >> day & 1 == 1).then(|| Class::new(meeting, place.room.is_some()))
            }));
            classes.sort_unstable();
            for_each_date(&classes, |classes, dates| {
                for (criterion, total) in zip(CRITERIA, &mut counts.0) {
                    if let Scope::Day { count, .. } = criterion.scope() {
                        *total += dates * count(self.term, classes);
                    }
                }
            });
        }
    }
}
