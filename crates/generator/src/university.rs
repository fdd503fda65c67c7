//! Terms with campuses, labs, shared instructors, pins and rules.

mod constraints;
mod offerings;
mod rooms;
mod staff;

use aula_model::Catalogue;
use aula_model::catalogue::TravelRow;
use fastrand::Rng;
use itertools::Itertools;

use crate::curriculum::Curriculum;
use crate::design::CAMPUSES;
use crate::plan::Plan;
use crate::week::{CAMPUS_PATTERNS, Week};
use crate::{Design, DesignError};

/// A large university has about fourteen sections for every hundred students.
const SECTIONS_PERCENT: usize = 14;

/// Fewer would not give a student of each programme a full load.
const LEAST_SECTIONS: usize = 40;

/// On average, counting lectures, labs and tutorials.
const SECTIONS_A_COURSE: usize = 2;

/// Campuses lie along a line, and each stop adds this many minutes to the first ten.
const MINUTES_A_STOP: u32 = 10;

pub(crate) fn plan(rng: &mut Rng, design: &Design, campuses: usize) -> Result<Plan, DesignError> {
    let usual = design.students as usize * SECTIONS_PERCENT / 100;
    let sections = design.sections_or(usual.max(LEAST_SECTIONS));
    let curriculum = Curriculum::new(sections.div_ceil(SECTIONS_A_COURSE), campuses);
    let mut demand = vec![0; curriculum.courses.len()];
    for student in 0..design.students {
        let wanted =
            curriculum.requests(&mut crate::student_rng(design, student), design.most_courses);
        wanted.into_iter().for_each(|course| demand[course] += 1);
    }

    let offerings = offerings::offer(rng, &curriculum, &demand, sections, campuses);
    let week = Week::new(&CAMPUS_PATTERNS);
    let (rooms, planted) = rooms::house(rng, &week, &offerings, design.rooms)?;
    let trip = |[from, to]: [usize; 2]| TravelRow {
        from: CAMPUSES[from].into(),
        to: CAMPUSES[to].into(),
        minutes: MINUTES_A_STOP * (to - from + 1) as u32,
    };
    let has_rooms = |&campus: &usize| rooms.iter().any(|room| room.campus == CAMPUSES[campus]);
    let travel = (0..campuses).filter(has_rooms).array_combinations().map(trip).collect();
    let programmes = offerings.iter().map(|offering| offering.programme).collect_vec();
    let catalogue = Catalogue {
        rooms,
        sections: offerings.into_iter().map(|offering| offering.row).collect(),
        travel,
        ..Catalogue::default()
    };
    let mut plan = Plan { curriculum, week, catalogue, planted };
    let teaching = staff::assign(rng, &mut plan, &programmes);
    constraints::add_pins(rng, &mut plan);
    constraints::add_absences(rng, &mut plan, &teaching);
    constraints::add_rules(rng, &mut plan, &teaching);
    Ok(plan)
}
