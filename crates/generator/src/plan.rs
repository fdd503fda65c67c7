//! A term under construction, around a timetable that is known to work.

use aula_model::catalogue::{RankingRow, SectionRow};
use aula_model::{Catalogue, Meeting};
use fastrand::Rng;
use itertools::Itertools;

use crate::Preferences;
use crate::curriculum::Curriculum;
use crate::taste::Taste;
use crate::week::Week;

/// An instructor ranks this many times of each pattern, and the rest tie last.
const RANKED_TIMES: usize = 6;

/// One time in this many ties with the time ranked before it.
const TIE_ONE_IN: u8 = 3;

/// A section's place in the planted timetable, as positions in the times and rooms.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Planted {
    pub time: usize,
    /// Unset for an online section.
    pub room: Option<usize>,
}

/// Nothing is added to the catalogue that the planted places break, so every section can be placed.
pub(crate) struct Plan {
    pub curriculum: Curriculum,
    pub week: Week,
    pub catalogue: Catalogue,
    pub planted: Vec<Planted>,
}

impl Plan {
    pub(crate) fn meeting(&self, section: usize) -> &Meeting {
        &self.week.meetings[self.planted[section].time]
    }

    /// Has each instructor rank the times of the patterns that they teach.
    pub(crate) fn add_rankings(&mut self, rng: &mut Rng, model: Preferences) {
        let Catalogue { sections, rankings, .. } = &mut self.catalogue;
        fn teaching(row: &SectionRow) -> impl Iterator<Item = (&String, &String)> {
            row.instructors.iter().map(|instructor| (instructor, &row.pattern))
        }
        let taught = sections.iter().flat_map(teaching).sorted().dedup();
        for (instructor, patterns) in &taught.chunk_by(|&(instructor, _)| instructor) {
            let mut taste = Taste::new(rng, model, &self.week.meetings);
            for (_, pattern) in patterns {
                let (mut left, mut rank) = (self.week.times_of(pattern), 0);
                for _ in 0..RANKED_TIMES {
                    let Some(time) = taste.draw(rng, left.iter().copied()) else { break };
                    left.retain(|&other| other != time);
                    rank += u32::from(rank == 0 || rng.u8(..TIE_ONE_IN) > 0);
                    rankings.push(RankingRow {
                        instructor: instructor.clone(),
                        time: self.week.rows[time].time.clone(),
                        rank,
                        course: String::new(),
                    });
                }
            }
        }
    }
}

/// The id of the `index`th instructor.
pub(crate) fn instructor(index: usize) -> String {
    format!("P{:04}", index + 1)
}
