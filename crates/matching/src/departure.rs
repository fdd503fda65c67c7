//! Whether a term is in the paper's setting, where its theorems hold.

use aula_model::Term;

/// The first way in which a term leaves the paper's setting.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Departure {
    #[error("the times `{0}` and `{1}` overlap")]
    TimesOverlap(String, String),
    #[error("the course `{0}` has several sections")]
    SeveralSections(String),
    #[error("the instructor `{0}` teaches several sections")]
    SharedInstructor(String),
    #[error("the term has rules")]
    Rules,
    #[error("the term has hard policies")]
    Policies,
    #[error("the room `{0}` has parts or a turnaround")]
    RoomsInterfere(String),
}

impl Departure {
    /// Nothing, if the term is in the paper's setting.
    pub fn of(term: &Term) -> Option<Self> {
        let times = || {
            term.times.iter_enumerated().find_map(|(id, time)| {
                let &other = time.overlapping.iter().find(|&&other| other != id)?;
                Some(Self::TimesOverlap(term.time_names[id].into(), term.time_names[other].into()))
            })
        };
        let courses = || {
            let crowded = term.courses.position(|course| match course.components[..] {
                [only] => term.components[only].sections.len() > 1,
                _ => true,
            })?;
            Some(Self::SeveralSections(term.course_names[crowded].into()))
        };
        let instructors = || {
            let busy = term.teaching.position(|sections| sections.len() > 1)?;
            Some(Self::SharedInstructor(term.instructor_names[busy].into()))
        };
        let rules = || (!term.rules.is_empty()).then_some(Self::Rules);
        let policies =
            || term.policies().iter().any(|it| it.penalty.is_none()).then_some(Self::Policies);
        let rooms = || {
            let interferes =
                |&room: &_| term.turnaround(room) > 0 || !term.adjoining(room).is_empty();
            Some(Self::RoomsInterfere(
                term.room_names[term.rooms.indices().find(interferes)?].into(),
            ))
        };
        times()
            .or_else(courses)
            .or_else(instructors)
            .or_else(rules)
            .or_else(policies)
            .or_else(rooms)
    }
}
