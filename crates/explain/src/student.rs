//! One student's week: what they asked for, what they got, and why.
//!
//! Of other students it knows only totals: whether a section is full, and a course's demand.

use aula_model::scope::Context;
use aula_model::{
    CourseId, IndexVec, Objective, Place, SectionId, StudentId, Suggestion, TalliedTerm, Term,
    Timetable,
};
use itertools::Itertools;
use serde::{Deserialize, Serialize};

use crate::enrolment::Enrolments;
use crate::names::section_names;
use crate::{Spot, UnknownName};

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct StudentWeek {
    pub student: String,
    pub requests: Vec<Request>,
    /// What decides who sits in a section that is full.
    pub seats_go_by: Vec<Precedence>,
}

/// A course that the student asked for.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Request {
    #[serde(flatten)]
    pub asked: CourseSeats,
    pub is_required: bool,
    /// The times that the student gave it points for, the most first.
    pub voted: Vec<String>,
    /// The course itself or an alternate. Unset if the request is not met.
    pub met_by: Option<String>,
    /// The alternates that could stand for it, unless the student has the course itself.
    pub alternates: Vec<CourseSeats>,
}

/// Every section of a course, as it stands for the student.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct CourseSeats {
    pub course: String,
    /// The students who ask for it, and the most that its limits seat.
    pub demand: u32,
    pub seats: u64,
    pub sections: Vec<SectionSeat>,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SectionSeat {
    pub section: String,
    /// Unset if it is unplaced.
    pub place: Option<Spot>,
    #[serde(flatten)]
    pub access: Access,
    /// Why it is barred, or else what is wrong with it all the same.
    pub drawbacks: Vec<Drawback>,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(tag = "access", rename_all = "snake_case")]
#[non_exhaustive]
pub enum Access {
    Held,
    /// The student could take it and keep every other course, by also taking those `with`.
    Open {
        with: Vec<String>,
    },
    Barred,
}

/// What stands against a student's seat in a section.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
#[non_exhaustive]
pub enum Drawback {
    Unplaced,
    Full {
        limit: u32,
    },
    /// With `travel`, the two do not overlap but leave too little time between their rooms.
    Clash {
        section: String,
        travel: bool,
    },
    Teaching {
        section: String,
    },
    FirmHours,
    RoomLacksNeed,
    /// No sections of the course's other components are open and go with it.
    RestOfCourse,
    /// The only one that bars nothing.
    SoftHours,
}

/// One ground on which a scarce seat goes to one student and not to another.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Precedence {
    Required,
    Reserved,
    Priority,
    /// Students who have lost more courses come first.
    SharedLosses,
    /// Students whose other classes suit it best come first.
    BestFit,
}

/// Goes through one student's requests. The result is for that student and for registrars.
pub fn explain_student(
    tallied: &TalliedTerm,
    timetable: &Timetable,
    student: &str,
) -> Result<StudentWeek, UnknownName> {
    // A near match would be another student's id.
    let unknown = || UnknownName::new("ballot of the student", student, &Suggestion::None);
    let id = tallied.requests.student(student).ok_or_else(unknown)?;
    let (term, context) = (&*tallied.term, Context::new(tallied, None));
    let view = View { term, context, timetable, enrolled: timetable.enrolled(), student: id };
    Ok(StudentWeek {
        student: student.into(),
        requests: tallied.requests.courses_of(id).iter().map(|&it| view.request(it)).collect(),
        seats_go_by: precedence(term),
    })
}

/// It follows the weights alone, and so does not tell whether anyone has a priority or a reserved seat.
fn precedence(term: &Term) -> Vec<Precedence> {
    let weighs = |key| term.weighting().iter().any(|(it, weight)| it.key() == key && weight > 0);
    let grounds = [
        (Precedence::Required, weighs("required")),
        (Precedence::Reserved, weighs("reserve")),
        (Precedence::Priority, weighs("lost") || weighs("required")),
        (Precedence::SharedLosses, weighs("lost")),
        (Precedence::BestFit, true),
    ];
    grounds.into_iter().filter_map(|(ground, counts)| counts.then_some(ground)).collect()
}

/// A timetable as one student sees it.
struct View<'a> {
    term: &'a Term,
    context: Context<'a>,
    timetable: &'a Timetable,
    enrolled: IndexVec<SectionId, u32>,
    student: StudentId,
}

impl View<'_> {
    fn held(&self) -> &[SectionId] {
        &self.timetable.seats[self.student]
    }

    fn holds(&self, course: CourseId) -> bool {
        self.held().iter().any(|&section| self.term.sections[section].course == course)
    }

    fn request(&self, course: CourseId) -> Request {
        let (term, ballot) = (self.term, self.context.ballot(self.student));
        let alternate = self.context.outcome(self.student, self.held()).alternate_for(course);
        let met_by = self.holds(course).then_some(course).or(alternate);
        // What the student would keep on changing how this request is met.
        let mut kept = self.held().to_vec();
        kept.retain(|&section| Some(term.sections[section].course) != met_by);

        let mut voted = Vec::new();
        ballot.for_each_vote(term, course, |time, _| voted.push(term.time_names[time].to_owned()));
        let alternates = ballot.alternates().filter(|&other| {
            term.objective() == Objective::Week
                && met_by != Some(course)
                && ballot.stands_for(other).contains(&course)
                && (met_by == Some(other) || !self.holds(other))
        });
        Request {
            asked: self.course(course, &kept),
            is_required: ballot.requires(course),
            voted,
            met_by: met_by.map(|course| term.course_names[course].into()),
            alternates: alternates.map(|other| self.course(other, &kept)).collect(),
        }
    }

    fn course(&self, course: CourseId, kept: &[SectionId]) -> CourseSeats {
        let (term, tallied) = (self.term, self.context.tallied);
        let components = term.courses[course].components.iter();
        let sections = components.flat_map(|&component| &term.components[component].sections);
        CourseSeats {
            course: term.course_names[course].into(),
            demand: tallied.requests.demand(course),
            seats: tallied.capacity(course),
            sections: sections.map(|&section| self.section(section, kept)).collect(),
        }
    }

    fn section(&self, section: SectionId, kept: &[SectionId]) -> SectionSeat {
        let is_held = self.held().contains(&section);
        let mut drawbacks = self.drawbacks(section, if is_held { self.held() } else { kept });
        let access = if is_held {
            Access::Held
        } else if !are_bearable(&drawbacks) {
            Access::Barred
        } else if let Some(with) = self.companions(section, kept) {
            Access::Open { with: section_names(self.term, &with) }
        } else {
            drawbacks.insert(0, Drawback::RestOfCourse);
            Access::Barred
        };
        SectionSeat {
            section: self.term.section_names[section].into(),
            place: Spot::of(self.term, section, self.timetable.places[section]),
            access,
            drawbacks,
        }
    }

    /// The other new sections that the student would need with this one, if some will do.
    fn companions(&self, wanted: SectionId, kept: &[SectionId]) -> Option<Vec<SectionId>> {
        let fits = |chosen: &[SectionId], section| {
            are_bearable(&self.drawbacks(section, &[kept, chosen].concat()))
        };
        let is_new = |section: &SectionId| *section != wanted && !self.held().contains(section);
        let unchanged = |chosen: &[_], section| !is_new(&section) && fits(chosen, section);
        let found = Enrolments::with(self.term, wanted, unchanged).found.pop();
        let found = found.or_else(|| Enrolments::with(self.term, wanted, fits).found.pop())?;
        Some(found.into_iter().filter(is_new).collect())
    }

    /// What stands against a seat in a section, for a student who also sits in those `beside` it.
    fn drawbacks(&self, section: SectionId, beside: &[SectionId]) -> Vec<Drawback> {
        let (term, context, student) = (self.term, &self.context, self.student);
        let limit = context.tallied.options[section].limit;
        let is_full = self.enrolled[section] >= limit && !self.held().contains(&section);
        let mut drawbacks = Vec::from_iter(is_full.then_some(Drawback::Full { limit }));
        let Some(place) = self.timetable.places[section] else {
            drawbacks.extend((!term.is_arranged(section)).then_some(Drawback::Unplaced));
            return drawbacks;
        };
        let clashing = |&other: &SectionId| -> Option<(String, Place)> {
            let there = self.timetable.places[other].filter(|&there| term.clash(place, there))?;
            Some((term.section_names[other].into(), there))
        };
        for (section, there) in beside.iter().filter(|&&it| it != section).filter_map(clashing) {
            let travel = !term.times[place.time].overlapping.contains(&there.time);
            drawbacks.push(Drawback::Clash { section, travel });
        }
        let taught = context.teaching(student).iter().filter_map(clashing);
        drawbacks.extend(taught.map(|(section, _)| Drawback::Teaching { section }));
        let ballot = context.ballot(student);
        let own = [
            (Drawback::FirmHours, ballot.cannot_come(term, place.time)),
            (Drawback::RoomLacksNeed, context.lacks_a_need(student, place.room)),
            (Drawback::SoftHours, ballot.would_rather_not(term, place.time)),
        ];
        drawbacks
            .extend(own.into_iter().filter_map(|(drawback, applies)| applies.then_some(drawback)));
        drawbacks
    }
}

fn are_bearable(drawbacks: &[Drawback]) -> bool {
    drawbacks.iter().all(|drawback| *drawback == Drawback::SoftHours)
}
