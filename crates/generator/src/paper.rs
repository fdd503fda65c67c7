//! Terms in the paper's setting: one section and one instructor a course, in identical rooms.

use aula_model::Catalogue;
use aula_model::catalogue::{RoomRow, SectionRow};
use fastrand::Rng;
use itertools::Itertools;

use crate::curriculum::Curriculum;
use crate::plan::{Plan, Planted, instructor};
use crate::week::{PAPER_PATTERNS, Week};
use crate::{Design, DesignError};

const STUDENTS_A_COURSE: usize = 12;

/// The share of the places that sections fill, unless the design sets both.
const FULL_PERCENT: usize = 85;

pub(crate) fn plan(rng: &mut Rng, design: &Design) -> Result<Plan, DesignError> {
    let week = Week::new(&PAPER_PATTERNS);
    let a_room = week.rows.len() * FULL_PERCENT / 100;
    let rooms = design.rooms.map(|rooms| rooms as usize);
    let by_students = design.students as usize / STUDENTS_A_COURSE;
    let sections = design.sections_or(rooms.map_or(by_students, |rooms| rooms * a_room));
    let rooms = rooms.unwrap_or(sections.div_ceil(a_room));

    let places = (0..week.rows.len()).cartesian_product(0..rooms);
    let mut planted = places.map(|(time, room)| Planted { time, room: Some(room) }).collect_vec();
    if planted.len() < sections {
        return Err(DesignError::TooFewRooms { sections, rooms });
    }
    rng.shuffle(&mut planted);
    planted.truncate(sections);

    let curriculum = Curriculum::new(sections, 1);
    let section = |(index, place): (usize, &Planted)| SectionRow {
        course: curriculum.courses[index].code.clone(),
        title: curriculum.courses[index].title.clone(),
        instructors: vec![instructor(index)],
        pattern: week.rows[place.time].pattern.clone(),
        ..SectionRow::default()
    };
    let room = |index| RoomRow { room: format!("Room {}", 101 + index), ..RoomRow::default() };
    let catalogue = Catalogue {
        rooms: (0..rooms).map(room).collect(),
        sections: planted.iter().enumerate().map(section).collect(),
        ..Catalogue::default()
    };
    Ok(Plan { curriculum, week, catalogue, planted })
}
