//! The hard constraints, checked from scratch.

use index_vec::IndexVec;
use itertools::Itertools;

use crate::scope::Context;
use crate::{
    ComponentId, CourseId, Criterion, InstructorId, Objective, Occupancy, QuotaId, RoomId, RuleId,
    SectionId, StudentId, TalliedTerm, TimeId, Timetable,
};

/// A hard constraint that a timetable breaks. An unplaced section is not one.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Violation {
    TimeNotAllowed {
        section: SectionId,
        time: TimeId,
    },
    RoomUnsuitable {
        section: SectionId,
        room: Option<RoomId>,
    },
    RoomUnavailable {
        section: SectionId,
        room: RoomId,
    },
    RoomShared {
        room: RoomId,
        sections: [SectionId; 2],
    },
    InstructorClash {
        instructor: InstructorId,
        sections: [SectionId; 2],
    },
    RuleBroken(RuleId),
    OverLimit {
        section: SectionId,
        enrolled: u32,
    },
    NotRequested {
        student: StudentId,
        course: CourseId,
    },
    NotOneOfEachComponent {
        student: StudentId,
        course: CourseId,
    },
    WithoutParent {
        student: StudentId,
        section: SectionId,
        parent: SectionId,
    },
    SeatsWithheld {
        course: CourseId,
        students: u64,
    },
    /// Two sections within a room's turnaround, or in a room and a part of it at once.
    RoomsCollide {
        sections: [SectionId; 2],
    },
    PolicyBroken {
        quota: QuotaId,
        used: u32,
    },
    NeedlessAlternate {
        student: StudentId,
        course: CourseId,
    },
    /// A criterion that the objective holds to 0. It names no student, since the cause may be
    /// private.
    CannotAttend {
        key: &'static str,
        count: u64,
    },
}

/// Every hard constraint that the timetable breaks.
pub fn violations(tallied: &TalliedTerm, timetable: &Timetable) -> Vec<Violation> {
    let mut found = Vec::new();
    check_places(tallied, timetable, &mut found);
    check_seats(tallied, timetable, &mut found);
    found
}

fn check_places(tallied: &TalliedTerm, timetable: &Timetable, found: &mut Vec<Violation>) {
    let (term, places) = (&tallied.term, &timetable.places);
    let occupancy = Occupancy::new(tallied, places);
    for (section, options) in tallied.options.iter_enumerated() {
        let Some(place) = places[section] else { continue };
        if options.at(place.time).is_none() {
            found.push(Violation::TimeNotAllowed { section, time: place.time });
        }
        if !options.rooms.contains(&place.room) {
            found.push(Violation::RoomUnsuitable { section, room: place.room });
        }
        let Some(room) = place.room else { continue };
        if !term.room_is_open(room, place.time) {
            found.push(Violation::RoomUnavailable { section, room });
        }
        let later = occupancy.holders(section, place).filter(|&other| other > section);
        found.extend(later.map(|other| {
            let overlapping = &term.times[place.time].overlapping;
            match places[other] {
                Some(at) if at.room == place.room && overlapping.contains(&at.time) => {
                    Violation::RoomShared { room, sections: [section, other] }
                }
                _ => Violation::RoomsCollide { sections: [section, other] },
            }
        }));
    }
    for (instructor, taught) in term.teaching.iter_enumerated() {
        for [a, b] in taught.iter().copied().array_combinations() {
            if places[a].zip(places[b]).is_some_and(|(a, b)| term.clash(a, b)) {
                found.push(Violation::InstructorClash { instructor, sections: [a, b] });
            }
        }
    }
    for (id, rule) in term.rules.iter_enumerated() {
        if rule.penalty.is_none() && term.breaches(id, |section| places[section]) > 0 {
            found.push(Violation::RuleBroken(id));
        }
    }
    for (id, quota) in term.quotas().iter_enumerated() {
        let used = term.used(quota, |section| places[section]);
        if term.policies()[quota.policy].penalty.is_none() && used > quota.allowed {
            found.push(Violation::PolicyBroken { quota: id, used });
        }
    }
}

fn check_seats(tallied: &TalliedTerm, timetable: &Timetable, found: &mut Vec<Violation>) {
    let term = &tallied.term;
    for (section, &enrolled) in timetable.enrolled().iter_enumerated() {
        if enrolled > tallied.options[section].limit {
            found.push(Violation::OverLimit { section, enrolled });
        }
    }
    let mut seated: IndexVec<CourseId, u64> = term.courses.iter().map(|_| 0).collect();
    for (student, held) in timetable.seats.iter_enumerated() {
        let sections = || held.iter().map(|&section| &term.sections[section]);
        for course in sections().map(|section| section.course).sorted_unstable().dedup() {
            seated[course] += 1;
            if !tallied.may_take(student, course) {
                found.push(Violation::NotRequested { student, course });
            }
            // A student needs none from a component in which their section has no child.
            let holds_its_due = |&id: &ComponentId| {
                let is_open_to = |&it: &SectionId| {
                    term.sections[it].parent.is_none_or(|parent| held.contains(&parent))
                };
                let count = sections().filter(|section| section.component == id).count();
                count == 1 || (count == 0 && !term.components[id].sections.iter().any(is_open_to))
            };
            if !term.courses[course].components.iter().all(holds_its_due) {
                found.push(Violation::NotOneOfEachComponent { student, course });
            }
        }
        for &section in held {
            if let Some(parent) = term.sections[section].parent.filter(|p| !held.contains(p)) {
                found.push(Violation::WithoutParent { student, section, parent });
            }
        }
    }
    if term.objective() == Objective::Week {
        return check_attendance(tallied, timetable, found);
    }
    for (course, &seated) in seated.iter_enumerated() {
        let due = tallied.capacity(course).min(tallied.requests.demand(course).into());
        if seated < due {
            found.push(Violation::SeatsWithheld { course, students: due - seated });
        }
    }
}

fn check_attendance(tallied: &TalliedTerm, timetable: &Timetable, found: &mut Vec<Violation>) {
    let context = Context::new(tallied, None);
    for (student, held) in timetable.seats.iter_enumerated() {
        if let Some(course) = context.outcome(student, held).needless_alternate() {
            found.push(Violation::NeedlessAlternate { student, course });
        }
    }
    for (criterion, count) in context.count(timetable).iter() {
        if criterion.is_hard(tallied.term.objective()) && count > 0 {
            found.push(Violation::CannotAttend { key: criterion.key(), count });
        }
    }
}

impl Violation {
    /// The violation in words, with ids as the term spells them.
    pub fn describe(&self, tallied: &TalliedTerm) -> String {
        let term = &tallied.term;
        let (section_names, course_names) = (&term.section_names, &term.course_names);
        let student_name = |student| tallied.requests.student_name(student);
        match *self {
            Self::TimeNotAllowed { section, time } => format!(
                "`{}` meets at `{}`, which its pattern, its pin, its instructors' hours or the term's dates rule out",
                &section_names[section], &term.time_names[time]
            ),
            Self::RoomUnsuitable { section, room } => format!(
                "`{}` meets in `{}`, which its limit, features, campus or pin rule out",
                &section_names[section],
                term.room_name(room)
            ),
            Self::RoomUnavailable { section, room } => format!(
                "`{}` meets while the room `{}` is unavailable",
                &section_names[section], &term.room_names[room]
            ),
            Self::RoomShared { room, sections: [a, b] } => format!(
                "the room `{}` holds `{}` and `{}` at once",
                &term.room_names[room], &section_names[a], &section_names[b]
            ),
            Self::InstructorClash { instructor, sections: [a, b] } => format!(
                "`{}` cannot teach both `{}` and `{}`",
                &term.instructor_names[instructor], &section_names[a], &section_names[b]
            ),
            Self::RuleBroken(rule) => format!(
                "the hard rule {} is broken among `{}`",
                term.rules[rule].kind,
                term.rules[rule]
                    .sections
                    .iter()
                    .map(|&section| &section_names[section])
                    .format("`, `")
            ),
            Self::OverLimit { section, enrolled } => format!(
                "`{}` has {enrolled} students and a limit of {}",
                &section_names[section], tallied.options[section].limit
            ),
            Self::NotRequested { student, course } => format!(
                "`{}` is seated in `{}` without asking for it",
                student_name(student),
                &course_names[course]
            ),
            Self::NotOneOfEachComponent { student, course } => format!(
                "`{}` does not have exactly one section of each component of `{}`",
                student_name(student),
                &course_names[course]
            ),
            Self::WithoutParent { student, section, parent } => format!(
                "`{}` is seated in `{}` but not in its parent `{}`",
                student_name(student),
                &section_names[section],
                &section_names[parent]
            ),
            Self::SeatsWithheld { course, students } => format!(
                "`{}` has seats for {students} more of the students who ask for it",
                &course_names[course]
            ),
            Self::RoomsCollide { sections: [a, b] } => format!(
                "`{}` and `{}` leave their room no turnaround, or use a room and a part of it at once",
                &section_names[a], &section_names[b]
            ),
            Self::PolicyBroken { quota, used } => {
                let quota = &term.quotas()[quota];
                let whose = match quota.group.as_str() {
                    "" => String::new(),
                    group => format!(" for `{group}`"),
                };
                let (name, allowed) = (&term.policies()[quota.policy].name, quota.allowed);
                format!("the policy `{name}` counts {used}{whose}, and allows {allowed}")
            }
            Self::NeedlessAlternate { student, course } => format!(
                "`{}` is seated in the alternate `{}`, which meets no request",
                student_name(student),
                &course_names[course]
            ),
            Self::CannotAttend { key, count } => format!(
                "`{key}` is {count}, and the objective `week` holds it to 0. {}",
                Criterion::named(key).map_or("", Criterion::meaning).trim_end_matches('.')
            ),
        }
    }
}
