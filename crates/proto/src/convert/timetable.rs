//! Timetables and drafts.

use aula_model::{
    ARRANGED, IndexVec, NamedPlace, ONLINE, Place, Places, Score, Seats, SectionId, TalliedTerm,
    Term, Timetable, Unplaced, UnplacedReason,
};
use aula_solver::{Changes, Earlier, Job, Report, Solution, Solved, Summary};
use itertools::Itertools;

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

    /// The term that it was made for, held to its pins, and the timetable in that term's ids.
    pub fn with_inputs(
        &self,
        inputs: &v1::TalliedTerm,
    ) -> Result<(TalliedTerm, Timetable), Violations> {
        let tallied = inputs.inputs()?.into_tallied();
        let timetable = self.in_term(&tallied)?;
        Ok((self.hold(tallied), timetable))
    }

    /// In the ids of the term that it was made for.
    pub fn in_term(&self, tallied: &TalliedTerm) -> Result<Timetable, Violations> {
        let stray =
            || v1::Violation::new("timetable", "it names something that is not in its inputs");
        Ok(self.read(tallied).ok_or_else(stray)?)
    }

    /// Makes `job` a re-solve from this timetable that keeps its pins. The term may have changed
    /// since, so it also returns the pins that are now ruled out.
    pub fn start(&self, job: Job) -> Result<(Job, Vec<v1::Pin>), Violations> {
        let mut faults = Violations::default();
        let places = self.placements.iter().map(|placed| {
            let hours = placed.hours.as_ref().map(|hours| hours.read("hours", &mut faults));
            (placed.section.as_str(), NamedPlace::new(&placed.time, hours, &placed.room))
        });
        // In the order of enrolments.csv, so that a solve from files takes the same course.
        let seats = self.enrolments.iter().flat_map(|v1::Enrolment { student, sections }| {
            sections.iter().sorted().map(|section| (student.as_str(), section.as_str()))
        });
        let mut job = job.starting_from(places, seats);
        let dropped = self.pins.iter().filter(|pin| !job.pin(&pin.section, &pin.time, &pin.room));
        let dropped = dropped.cloned().collect();
        faults.or((job, dropped))
    }

    fn hold(&self, tallied: TalliedTerm) -> TalliedTerm {
        if self.pins.is_empty() { tallied } else { tallied.pinned(self.pins.iter().map_into()) }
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
        let has_time =
            |it: &&v1::Placement| !it.time.is_empty() && !term.is_arranged_time(&it.time);
        for placed in self.placements.iter().filter(has_time) {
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
    let (no_time, no_room) = if term.is_arranged(id) { (ARRANGED, ONLINE) } else { ("", "") };
    v1::Placement {
        section: row.name().to_owned(),
        time: time.map_or(no_time, |time| &time.time).to_owned(),
        room: place.map_or(no_room, |place| term.room_name(place.room)).to_owned(),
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

/// The same, with every figure.
impl From<&Report> for v1::Draft {
    fn from(report: &Report) -> Self {
        Self {
            figures: Some((&report.score).into()),
            matching_figures: Some((&report.matching).into()),
            run: Some(v1::Run { search: report.search, ..report.run.clone().into() }),
            ..report.summary().into()
        }
    }
}

impl v1::ExportDraftResponse {
    /// The solver's input and output. The draft must have been exported with its inputs.
    pub fn into_solved(self) -> Result<(TalliedTerm, Solved), Violations> {
        let (draft, message) = (self.draft.unwrap_or_default(), self.timetable.unwrap_or_default());
        let tallied = self.inputs.unwrap_or_default().inputs()?.into_tallied();
        let timetable = message.in_term(&tallied)?;
        let unplaced = message.placements.into_iter().filter_map(|placement| {
            Some(Unplaced { reason: placement.unplaced?.read()?, section: placement.section })
        });

        // A draft of the first search has its changes only in their own field.
        let mut figures = draft.figures.unwrap_or_default();
        if let Some(v1::Changes { moved, reseated }) = draft.changes {
            figures.further.extend([("moved".into(), moved), ("reseated".into(), reseated)]);
        }
        let (run, mut faults) = (draft.run.unwrap_or_default(), Violations::default());
        let (search, matching) = (run.search.max(1), draft.matching_figures.unwrap_or_default());
        let (score, run) = (Score::from(figures), run.read(&mut faults));
        let mut report = Report::new(score, matching.into(), unplaced.collect(), run);
        report.search = search;
        faults.or((tallied, Solved::new(timetable, report)))
    }

    /// The part of [`Self::into_solved`] that has typed fields, with the term held to the pins.
    pub fn into_solution(self) -> Result<(TalliedTerm, Solution), Violations> {
        let pins = self.timetable.iter().flat_map(|timetable| &timetable.pins).cloned().collect();
        let (tallied, solved) = self.into_solved()?;
        Ok((v1::Timetable { pins, ..Default::default() }.hold(tallied), solved.into()))
    }
}
