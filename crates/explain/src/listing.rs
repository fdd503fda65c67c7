//! A timetable by name, which needs no catalogue and so outlives the one that it was made for.

use std::collections::BTreeMap;

use aula_model::catalogue::Hours;
use aula_model::{ARRANGED, NamedPlace, ONLINE, Place, SectionId, TalliedTerm, Term, Timetable};
use serde::{Deserialize, Serialize};

use crate::names::section_names;

#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Listing {
    /// By their ids.
    pub sections: BTreeMap<String, Listed>,
    /// Each student's sections.
    pub seats: BTreeMap<String, Vec<String>>,
}

/// What a [`Listing`] holds of one section.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Listed {
    pub course: String,
    pub title: String,
    pub component: String,
    pub instructors: Vec<String>,
    pub enrolled: u32,
    /// Unset if it is unplaced.
    pub place: Option<Spot>,
}

/// A place by name.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Spot {
    pub time: String,
    /// A room's id, or `online`.
    pub room: String,
    pub campus: String,
    /// Unset for a timetable that gives only its times' ids.
    #[serde(with = "notation")]
    pub hours: Option<Hours>,
}

impl Listing {
    pub fn new(tallied: &TalliedTerm, timetable: &Timetable) -> Self {
        let term = &tallied.term;
        let seats = timetable.seats.iter_enumerated().map(|(student, held)| {
            (tallied.requests.student_name(student).into(), section_names(term, held))
        });
        Self { seats: seats.collect(), ..Self::anonymous(term, timetable) }
    }

    /// With the number of students in each section, and none of their ids.
    pub fn anonymous(term: &Term, timetable: &Timetable) -> Self {
        let rows = term.catalogue().sections.iter();
        let sections = rows.zip(timetable.places.iter_enumerated()).zip(timetable.enrolled());
        let sections = sections.map(|((row, (id, place)), enrolled)| {
            let listed = Listed {
                course: row.course.clone(),
                title: row.title.clone(),
                component: row.component.clone(),
                instructors: row.instructors.clone(),
                enrolled,
                place: Spot::of(term, id, *place),
            };
            (row.name().into(), listed)
        });
        Self { sections: sections.collect(), seats: BTreeMap::new() }
    }
}

impl Spot {
    pub fn named(&self) -> NamedPlace<'_> {
        NamedPlace::new(&self.time, self.hours, &self.room)
    }

    /// Whether it stands for the place of a section that needs none.
    pub fn is_arranged(&self) -> bool {
        self.time == ARRANGED && self.room == ONLINE && self.hours.is_none()
    }

    /// Unset only if the section is unplaced, which an arranged one never is.
    pub(crate) fn of(term: &Term, section: SectionId, place: Option<Place>) -> Option<Self> {
        let arranged = || Self { time: ARRANGED.into(), room: ONLINE.into(), ..Self::default() };
        place.map(|place| Self::new(term, place)).or(term.is_arranged(section).then(arranged))
    }

    pub(crate) fn new(term: &Term, Place { time, room }: Place) -> Self {
        let campus = room.map(|room| &term.campus_names[term.rooms[room].campus]);
        Self {
            time: term.time_names[time].into(),
            room: term.room_name(room).into(),
            campus: campus.unwrap_or_default().into(),
            hours: Some(term.catalogue().times[time.index()].hours),
        }
    }
}

/// Hours are stored in the notation of a term's files.
mod notation {
    use aula_model::NotationError;
    use aula_model::catalogue::Hours;
    use serde::de::Error;
    use serde::{Deserialize, Deserializer, Serialize, Serializer};

    #[derive(Serialize, Deserialize)]
    struct Written {
        days: String,
        start: String,
        end: String,
        weeks: Option<String>,
    }

    pub(super) fn serialize<S: Serializer>(
        hours: &Option<Hours>,
        to: S,
    ) -> Result<S::Ok, S::Error> {
        let write = |Hours { days, start, end, weeks }| Written {
            days: days.to_string(),
            start: start.to_string(),
            end: end.to_string(),
            weeks: weeks.map(|weeks| weeks.to_string()),
        };
        hours.map(write).serialize(to)
    }

    pub(super) fn deserialize<'de, D: Deserializer<'de>>(
        from: D,
    ) -> Result<Option<Hours>, D::Error> {
        let read = |Written { days, start, end, weeks }| {
            let weeks = weeks.map(|weeks| weeks.parse()).transpose()?;
            let (days, start, end) = (days.parse()?, start.parse()?, end.parse()?);
            Ok::<_, NotationError>(Hours { days, start, end, weeks })
        };
        Option::deserialize(from)?.map(read).transpose().map_err(D::Error::custom)
    }
}
