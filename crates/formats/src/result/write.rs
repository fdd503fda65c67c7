//! Writes `timetable.csv` and `enrolments.csv`.

use aula_model::{ARRANGED, Catalogue, ONLINE, TalliedTerm, Timetable};
use aula_solver::{Solved, Summary};
use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::{ENROLMENTS, SUMMARY, TIMETABLE, summary_json};
use crate::term::write::or_blank;
use crate::{Output, WriteError};

/// The header of `timetable.csv`.
pub const TIMETABLE_COLUMNS: [&str; 12] = [
    "section",
    "time",
    "room",
    "course",
    "title",
    "component",
    "instructors",
    "days",
    "start",
    "end",
    "weeks",
    "students",
];

/// A timetable by the ids in the term's files. The order does not matter.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct NamedTimetable<'a> {
    /// The sections that are placed.
    pub(crate) places: Vec<NamedPlace<'a>>,
    /// Each a student and a section.
    pub(crate) enrolments: Vec<(&'a str, &'a str)>,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct NamedPlace<'a> {
    pub section: &'a str,
    pub time: &'a str,
    /// A room's id, or [`ONLINE`].
    pub room: &'a str,
}

impl<'a> NamedTimetable<'a> {
    pub fn new(tallied: &'a TalliedTerm, timetable: &Timetable) -> Self {
        let term = &*tallied.term;
        let places = timetable.places.iter_enumerated().filter_map(|(section, place)| {
            let placed = place.map(|at| (&term.time_names[at.time], term.room_name(at.room)));
            let (time, room) =
                placed.or(term.is_arranged(section).then_some((ARRANGED, ONLINE)))?;
            Some(NamedPlace { section: &term.section_names[section], time, room })
        });
        let enrolments = timetable.seats.iter_enumerated().flat_map(|(student, held)| {
            let student = tallied.requests.student_name(student);
            held.iter().map(move |&section| (student, &term.section_names[section]))
        });
        Self { places: places.collect(), enrolments: enrolments.collect() }
    }
}

/// Writes `timetable.csv`, `enrolments.csv` and `summary.json`.
pub fn write_solved(
    output: Output,
    tallied: &TalliedTerm,
    solved: &Solved,
) -> Result<(), WriteError> {
    let timetable = NamedTimetable::new(tallied, &solved.timetable);
    write(output, tallied.term.catalogue(), timetable, &summary_json(&solved.report))
}

/// As [`write_solved`], with only the figures of a [`Summary`].
pub fn write_result(
    output: Output,
    catalogue: &Catalogue,
    timetable: NamedTimetable,
    summary: &Summary,
) -> Result<(), WriteError> {
    write(output, catalogue, timetable, &summary_json(summary))
}

fn write(
    mut output: Output,
    catalogue: &Catalogue,
    mut timetable: NamedTimetable,
    summary: &str,
) -> Result<(), WriteError> {
    add_timetable(&mut output, TIMETABLE, catalogue, &timetable)?;
    timetable.enrolments.sort();
    output.table(ENROLMENTS, &["student", "section"], |rows| {
        timetable
            .enrolments
            .iter()
            .try_for_each(|&(student, section)| rows.add(&[student, section]))
    })?;
    output.text(SUMMARY, summary)?;
    output.commit()
}

/// Adds a row for each section of the catalogue, placed or not.
pub(crate) fn add_timetable(
    output: &mut Output,
    name: &str,
    catalogue: &Catalogue,
    timetable: &NamedTimetable,
) -> Result<(), WriteError> {
    let places: FxHashMap<_, _> =
        timetable.places.iter().map(|&place| (place.section, place)).collect();
    let times: FxHashMap<_, _> =
        catalogue.times.iter().map(|row| (row.time.as_str(), row.hours)).collect();
    let enrolled = timetable.enrolments.iter().map(|&(_, section)| section).counts();
    output.table(name, &TIMETABLE_COLUMNS, |rows| {
        catalogue.sections.iter().try_for_each(|row| {
            let place = places.get(row.name()).copied().unwrap_or_default();
            let hours = times.get(place.time);
            rows.add(&[
                row.name(),
                place.time,
                place.room,
                &row.course,
                &row.title,
                &row.component,
                &row.instructors.join(";"),
                &or_blank(hours.map(|hours| hours.days)),
                &or_blank(hours.map(|hours| hours.start)),
                &or_blank(hours.map(|hours| hours.end)),
                &or_blank(hours.and_then(|hours| hours.weeks)),
                &enrolled.get(row.name()).unwrap_or(&0).to_string(),
            ])
        })
    })
}
