//! Where a few more seats, or one more section, would save the most requests.
//!
//! A request counts as saved if its student could take the new seat and keep every other class, so
//! each figure is one that can be had without moving anybody.

use std::cmp::Reverse;

use aula_model::scope::Context;
use aula_model::{
    CourseId, IndexVec, Objective, Occupancy, Place, Places, SectionId, StudentId, TalliedTerm,
    Term, TimeId, Timetable,
};
use itertools::Itertools;
use serde::{Deserialize, Serialize};

use crate::enrolment::Enrolments;
use crate::names::section_names;
use crate::{Reader, Spot};

/// As many as a registrar will take up at once.
const COURSES_ADVISED: usize = 10;

/// About what a class can grow by and stay the same class.
pub(crate) const MORE_SEATS: u32 = 10;

/// The ways to take a course that are tried with more seats.
const ENROLMENTS_TRIED: usize = 200;

/// The courses where most requests can be saved, from the most.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(transparent)]
#[non_exhaustive]
pub struct Shortages {
    pub courses: Vec<Shortage>,
}

/// A course that turns students away, and two remedies. At least one is set.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Shortage {
    pub course: String,
    pub unmet: u32,
    pub more_seats: Option<MoreSeats>,
    pub another_section: Option<AnotherSection>,
}

/// Raising the limit of each of some sections by ten.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct MoreSeats {
    pub sections: Vec<String>,
    pub saved: u32,
    /// Whether one of them would outgrow its room.
    pub needs_larger_room: bool,
}

/// A copy of a section, with another instructor, in a place that is free.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct AnotherSection {
    pub like: String,
    pub place: Spot,
    pub saved: u32,
}

impl Shortage {
    fn saved(&self) -> u32 {
        let by_seats = self.more_seats.as_ref().map(|remedy| remedy.saved);
        by_seats.max(self.another_section.as_ref().map(|remedy| remedy.saved)).unwrap_or(0)
    }
}

/// For [`Reader::Anyone`], students' hours and needs are left aside, so fewer may be saved.
pub fn shortages(tallied: &TalliedTerm, timetable: &Timetable, reader: Reader) -> Shortages {
    let (term, context) = (&*tallied.term, Context::new(tallied, None));
    let mut waiting: IndexVec<CourseId, _> = term.courses.iter().map(|_| Vec::new()).collect();
    for (student, held) in timetable.seats.iter_enumerated() {
        context.outcome(student, held).unmet().iter().for_each(|&it| waiting[it].push(student));
    }
    let enrolled = timetable.enrolled();
    let free = tallied.options.iter().zip(&enrolled).map(|(it, &n)| it.limit.saturating_sub(n));
    let occupancy = Occupancy::new(tallied, &timetable.places);
    let adviser = Adviser { term, context, timetable, occupancy, reader, free: free.collect() };

    let mut courses: Vec<Shortage> = Vec::new();
    for (course, students) in waiting.iter_enumerated().sorted_by_key(|(_, it)| Reverse(it.len())) {
        let unmet = students.len() as u32;
        if unmet <= courses.get(COURSES_ADVISED - 1).map_or(0, Shortage::saved) {
            break;
        }
        courses.push(Shortage {
            course: term.course_names[course].into(),
            unmet,
            more_seats: adviser.more_seats(course, students),
            another_section: adviser.another_section(course, students),
        });
        courses.retain(|shortage| shortage.saved() > 0);
        courses.sort_by_key(|shortage| Reverse(shortage.saved()));
        courses.truncate(COURSES_ADVISED);
    }
    Shortages { courses }
}

struct Adviser<'a> {
    term: &'a Term,
    context: Context<'a>,
    timetable: &'a Timetable,
    occupancy: Occupancy<'a>,
    reader: Reader,
    /// Each section's free seats.
    free: IndexVec<SectionId, u32>,
}

impl Adviser<'_> {
    fn more_seats(&self, course: CourseId, waiting: &[StudentId]) -> Option<MoreSeats> {
        let (term, places) = (self.term, &self.timetable.places);
        let meets =
            |_: &[_], section: SectionId| places[section].is_some() || term.is_arranged(section);
        let enrolments = Enrolments::find(term, course, ENROLMENTS_TRIED, meets).found;
        let remedies = enrolments.into_iter().filter_map(|mut sections| {
            let able = waiting.iter().filter(|&&student| self.can_add(student, &sections, places));
            let saved = able.take(MORE_SEATS as usize).count() as u32;
            // Those who fit the seats that are free already are not saved by more.
            let fitting = sections.iter().map(|&section| self.free[section]).min()?;
            sections.retain(|&section| self.free[section] < saved);
            (saved > fitting).then(|| MoreSeats {
                needs_larger_room: sections.iter().any(|&section| self.would_outgrow(section)),
                sections: section_names(term, &sections),
                saved: saved - fitting,
            })
        });
        remedies.min_by_key(|it| (Reverse(it.saved), it.needs_larger_room, it.sections.len()))
    }

    fn would_outgrow(&self, section: SectionId) -> bool {
        let room = self.timetable.places[section].and_then(|place| place.room);
        let capacity = room.and_then(|room| self.term.catalogue().rooms[room.index()].capacity);
        let limit = self.context.tallied.options[section].limit.saturating_add(MORE_SEATS);
        capacity.is_some_and(|capacity| capacity < limit)
    }

    fn another_section(&self, course: CourseId, waiting: &[StudentId]) -> Option<AnotherSection> {
        let term = self.term;
        let components = term.courses[course].components.iter();
        let sections =
            components.flat_map(|&it| &term.components[it].sections).copied().collect_vec();
        // A copy of a parent would need copies of its children too.
        let parents = sections.iter().filter_map(|&it| term.sections[it].parent).collect_vec();
        let models =
            sections.into_iter().filter(|it| !parents.contains(it) && !term.is_arranged(*it));
        let models =
            models.unique_by(|&it| (term.sections[it].component, term.sections[it].parent));

        let mut places = self.timetable.places.clone();
        let mut best: Option<(u32, SectionId, Place)> = None;
        for like in models {
            for place in
                term.times_of_pattern(like).iter().filter_map(|&it| self.free_place(like, it))
            {
                places[like] = Some(place);
                let saved = self.fill(like, waiting, &places);
                if saved > best.map_or(0, |(most, ..)| most) {
                    best = Some((saved, like, place));
                }
            }
            places[like] = self.timetable.places[like];
        }
        best.map(|(saved, like, place)| AnotherSection {
            like: term.section_names[like].into(),
            place: Spot::new(term, place),
            saved,
        })
    }

    /// The smallest room that a copy of a section could have at a time.
    fn free_place(&self, like: SectionId, time: TimeId) -> Option<Place> {
        let (term, own) = (self.term, self.timetable.places[like]);
        let rooms = self.context.tallied.options[like].rooms.iter();
        rooms.map(|&room| Place { time, room }).find(|&place| {
            term.time_comes(time)
                && self.occupancy.is_vacant(like, place)
                && own.is_none_or(|own| !term.collide(own, place))
                && place.room.is_none_or(|room| term.room_is_open(room, time))
                && !term.quotas_of(like).iter().any(|&id| {
                    let (quota, used) = (&term.quotas()[id], self.occupancy.used(id));
                    let policy = &term.policies()[quota.policy];
                    policy.penalty.is_none() && policy.covers(place) && used >= quota.allowed
                })
        })
    }

    /// How many of `waiting` an empty section would seat, with free seats in the rest of its course.
    fn fill(&self, empty: SectionId, waiting: &[StudentId], places: &Places) -> u32 {
        let limit = self.context.tallied.options[empty].limit;
        let (mut taken, mut saved) = (Vec::new(), 0);
        for &student in waiting {
            let fits = |chosen: &[SectionId], section: SectionId| {
                let seats = if section == empty { limit } else { self.free[section] };
                taken.iter().filter(|&&it| it == section).count() < seats as usize
                    && self.can_add(student, &[chosen, &[section]].concat(), places)
            };
            if let Some(sections) = Enrolments::with(self.term, empty, fits).found.pop() {
                taken.extend(sections);
                saved += 1;
            }
            if saved == limit {
                break;
            }
        }
        saved
    }

    /// Whether the objective would let a student take some sections beside their own.
    fn can_add(&self, student: StudentId, sections: &[SectionId], places: &Places) -> bool {
        let (term, week) = (self.term, [&self.timetable.seats[student], sections].concat());
        if term.objective() == Objective::Clashes || self.reader == Reader::Registrar {
            return self.context.can_attend(student, &week, places);
        }
        let placed = week.iter().filter_map(|&section| places[section]);
        sections.iter().all(|&section| places[section].is_some() || term.is_arranged(section))
            && !placed.array_combinations().any(|[a, b]| term.clash(a, b))
    }
}
