//! What the votes suggest changing in the catalogue.

use std::cmp::Reverse;

use aula_model::{ComponentId, CourseId, IndexVec, TalliedTerm, Term, TimeId, Timetable};
use itertools::Itertools;
use serde::{Deserialize, Serialize};

use super::attendance::unattendable;

/// Θ has a long tail of pairs that share a student or two. Only its head is worth acting on.
const PAIRS_ADVISED: usize = 10;

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
#[non_exhaustive]
pub enum Advice {
    /// More students ask for a course than its limits seat. `sections` more, as large as its
    /// largest, would seat them.
    AnotherSection { course: String, demand: u32, seats: u32, sections: u32 },
    /// Two courses with one section each share students, and their most voted times overlap.
    RivalCourses {
        #[serde(flatten)]
        pair: CoursePair,
        times: [String; 2],
    },
    /// Whoever sits in one of the sections has a clash within the course, such as `clashing`.
    Unattendable {
        course: String,
        sections: Vec<String>,
        is_whole_course: bool,
        clashing: [String; 2],
    },
}

/// Two courses, and the students caught between them.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct CoursePair {
    pub courses: [String; 2],
    pub students: u32,
}

/// The pairs of courses that clash in a timetable, from the one that catches the most students.
pub fn clashing_courses(term: &Term, timetable: &Timetable) -> Vec<CoursePair> {
    let pairs = timetable.seats.indices().flat_map(|student| {
        let clashes = timetable.clashes(term, student);
        let courses = clashes.map(|pair| pair.map(|section| term.sections[section].course));
        courses.map(|[a, b]| [a.min(b), a.max(b)]).sorted_unstable().dedup()
    });
    let counted = pairs.sorted_unstable().dedup_with_count();
    let counted = counted.sorted_by_key(|&(students, _)| Reverse(students));
    counted.map(|(students, courses)| pair(term, courses, students as u32)).collect()
}

fn pair(term: &Term, courses: [CourseId; 2], students: u32) -> CoursePair {
    CoursePair { courses: courses.map(|course| term.course_names[course].into()), students }
}

/// The courses that nobody can attend, those with too few seats, from the shortest, and then the
/// pairs most likely to clash.
pub fn advise(tallied: &TalliedTerm) -> Vec<Advice> {
    unattendable(tallied).chain(oversubscribed(tallied)).chain(rivals(tallied)).collect()
}

fn oversubscribed(tallied: &TalliedTerm) -> impl Iterator<Item = Advice> {
    let term = &tallied.term;
    let short = term.courses.indices().filter_map(|course| {
        let seats = u32::try_from(tallied.capacity(course)).ok()?;
        let missing = tallied.requests.demand(course).checked_sub(seats)?;
        (missing > 0).then_some((course, seats, missing))
    });
    short.sorted_by_key(|&(.., missing)| Reverse(missing)).map(move |(course, seats, missing)| {
        let limits = |&component: &ComponentId| {
            let sections = &term.components[component].sections;
            sections.iter().map(|&section| tallied.options[section].limit).collect_vec()
        };
        let components = term.courses[course].components.iter().map(limits);
        let tightest =
            components.min_by_key(|limits| limits.iter().copied().map(u64::from).sum::<u64>());
        let largest = tightest.into_iter().flatten().max().filter(|&limit| limit > 0);
        Advice::AnotherSection {
            course: term.course_names[course].into(),
            demand: seats + missing,
            seats,
            sections: largest.map_or(1, |limit| missing.div_ceil(limit)),
        }
    })
}

fn rivals(tallied: &TalliedTerm) -> impl Iterator<Item = Advice> {
    let term = &tallied.term;
    let favourites: IndexVec<CourseId, Option<TimeId>> =
        term.courses.indices().map(|course| favourite(tallied, course)).collect();
    let rivals = tallied.theta.pairs().filter_map(|(a, b, students)| {
        let (first, second) = favourites[a].zip(favourites[b])?;
        let overlap = term.times[first].meeting.overlaps(&term.times[second].meeting);
        overlap.then_some((Reverse(students), [a, b], [first, second]))
    });
    rivals.k_smallest(PAIRS_ADVISED).map(|(Reverse(students), courses, times)| {
        Advice::RivalCourses {
            pair: pair(term, courses, students),
            times: times.map(|time| term.time_names[time].into()),
        }
    })
}

/// The most voted time of a section that every student of the course must attend.
fn favourite(tallied: &TalliedTerm, course: CourseId) -> Option<TimeId> {
    let term = &tallied.term;
    let components = term.courses[course].components.iter().map(|&id| &term.components[id]);
    let only = components.filter_map(|component| component.sections.iter().exactly_one().ok());
    let times = only.flat_map(|&section| &tallied.options[section].times);
    let voted = times.filter(|option| option.votes > 0);
    voted.min_by_key(|option| Reverse(option.votes)).map(|option| option.time)
}
