//! Timetables and drafts.

use aula_model::{
    IndexVec, ONLINE, Place, Places, Seats, SectionId, TalliedTerm, Term, Timetable, Unplaced,
    UnplacedReason,
};
use aula_solver::{Changes, Earlier, Solution, Summary};

use super::Violations;
use crate::v1::{self, unplaced::Reason};

impl v1::Timetable {
    pub fn new(tallied: &TalliedTerm, timetable: &Timetable, unplaced: &[Unplaced]) -> Self {
        let term = &tallied.term;
        let enrolled = timetable.enrolled();
        let places = timetable.places.iter_enumerated();
        let mut placements: IndexVec<SectionId, _> =
            places.map(|(id, &place)| placement(term, id, place, enrolled[id])).collect();
        for Unplaced { section, reason } in unplaced {
            if let Some(section) = term.section_names.id(section) {
                placements[section].unplaced = Some((*reason).into());
            }
        }
        let enrolments = timetable.seats.iter_enumerated().map(|(student, held)| v1::Enrolment {
            student: tallied.requests.student_name(student).to_owned(),
            sections: held.iter().map(|&section| term.section_names[section].to_owned()).collect(),
        });
        Self { placements: placements.raw, enrolments: enrolments.collect(), pins: Vec::new() }
    }

    /// The term that it was made for, with its pins, and the timetable in that term's ids.
    pub fn with_inputs(
        &self,
        inputs: &v1::TalliedTerm,
    ) -> Result<(TalliedTerm, Timetable), Violations> {
        let tallied = inputs.pinned_inputs(&self.pins)?.into_tallied();
        let timetable = self.read(&tallied).ok_or_else(|| {
            v1::Violation::new("timetable", "it names something that is not in its inputs")
        })?;
        Ok((tallied, timetable))
    }

    /// As the start of a re-solve of a term that may have changed since.
    pub fn to_earlier<'a>(&self, tallied: &'a TalliedTerm) -> Earlier<'a> {
        let mut earlier = Earlier::new(tallied);
        for placed in &self.placements {
            earlier.place(&placed.section, &placed.time, &placed.room);
        }
        for v1::Enrolment { student, sections } in &self.enrolments {
            sections.iter().for_each(|section| earlier.seat(student, section));
        }
        earlier
    }

    /// Unset unless it is a timetable for this term and these students.
    fn read(&self, tallied: &TalliedTerm) -> Option<Timetable> {
        let term = &tallied.term;
        let mut places = Places::from_vec(vec![None; term.sections.len()]);
        for placed in self.placements.iter().filter(|placement| !placement.time.is_empty()) {
            let room = match placed.room.as_str() {
                ONLINE => None,
                room => Some(term.room_names.id(room)?),
            };
            let time = term.time_names.id(&placed.time)?;
            places[term.section_names.id(&placed.section)?] = Some(Place { time, room });
        }
        let mut seats = Seats::from_vec(vec![Vec::new(); tallied.requests.students().len()]);
        for v1::Enrolment { student, sections } in &self.enrolments {
            let held = sections.iter().map(|section| term.section_names.id(section));
            seats[tallied.requests.student(student)?] = held.collect::<Option<_>>()?;
        }
        Some(Timetable { places, seats })
    }
}

fn placement(term: &Term, id: SectionId, place: Option<Place>, enrolled: u32) -> v1::Placement {
    let catalogue = term.catalogue();
    let row = &catalogue.sections[id.index()];
    let time = place.map(|place| &catalogue.times[place.time.index()]);
    let room = place.and_then(|place| place.room).map(|room| &catalogue.rooms[room.index()]);
    v1::Placement {
        section: row.name().to_owned(),
        time: time.map(|time| time.time.clone()).unwrap_or_default(),
        room: place.map_or("", |place| term.room_name(place.room)).to_owned(),
        hours: time.map(|time| time.hours.into()),
        campus: room.map(|room| room.campus.clone()).unwrap_or_default(),
        course: row.course.clone(),
        title: row.title.clone(),
        component: row.component.clone(),
        instructors: row.instructors.clone(),
        enrolled,
        unplaced: None,
    }
}

impl From<UnplacedReason> for v1::Unplaced {
    fn from(reason: UnplacedReason) -> Self {
        let of = |kind: Reason| Self {
            reason: kind.into(),
            description: reason.to_string(),
            ..Self::default()
        };
        match reason {
            UnplacedReason::NoTimeOfPattern => of(Reason::NoTimeOfPattern),
            UnplacedReason::InstructorsUnavailable => of(Reason::InstructorsUnavailable),
            UnplacedReason::NoSuitableRoom { limit } => {
                Self { limit, ..of(Reason::NoSuitableRoom) }
            }
            UnplacedReason::NoPlaceLeft {
                held,
                room_unavailable,
                instructor_busy,
                against_rule,
                free,
            } => Self {
                held,
                room_unavailable,
                instructor_busy,
                against_rule,
                free,
                ..of(Reason::NoPlaceLeft)
            },
        }
    }
}

impl v1::Unplaced {
    fn read(&self) -> Option<UnplacedReason> {
        let Self { limit, held, room_unavailable, instructor_busy, against_rule, free, .. } = *self;
        Some(match self.reason() {
            Reason::Unspecified => return None,
            Reason::NoTimeOfPattern => UnplacedReason::NoTimeOfPattern,
            Reason::InstructorsUnavailable => UnplacedReason::InstructorsUnavailable,
            Reason::NoSuitableRoom => UnplacedReason::NoSuitableRoom { limit },
            Reason::NoPlaceLeft => UnplacedReason::NoPlaceLeft {
                held,
                room_unavailable,
                instructor_busy,
                against_rule,
                free,
            },
        })
    }
}

/// A draft with its figures and its run, and the rest left to fill in.
impl From<Summary> for v1::Draft {
    fn from(Summary { figures, changes, matching, unplaced_sections: _, run }: Summary) -> Self {
        Self {
            figures: Some(figures.into()),
            matching_figures: Some(matching.into()),
            run: Some(run.into()),
            changes: changes.map(|Changes { moved, reseated }| v1::Changes { moved, reseated }),
            ..Self::default()
        }
    }
}

impl v1::ExportDraftResponse {
    /// The solver's input and output. The draft must have been exported with its inputs.
    pub fn into_solution(self) -> Result<(TalliedTerm, Solution), Violations> {
        let (draft, message) = (self.draft.unwrap_or_default(), self.timetable.unwrap_or_default());
        let (tallied, timetable) = message.with_inputs(&self.inputs.unwrap_or_default())?;
        let unplaced = message.placements.into_iter().filter_map(|placement| {
            Some(Unplaced { reason: placement.unplaced?.read()?, section: placement.section })
        });
        let mut faults = Violations::default();
        let summary = Summary {
            figures: draft.figures.unwrap_or_default().into(),
            matching: draft.matching_figures.unwrap_or_default().into(),
            changes: draft
                .changes
                .map(|v1::Changes { moved, reseated }| Changes { moved, reseated }),
            unplaced_sections: unplaced.collect(),
            run: draft.run.unwrap_or_default().read(&mut faults),
        };
        faults.or((tallied, Solution { timetable, summary }))
    }
}
