//! Instructors' rankings, and the hours when instructors and rooms are unavailable.

use itertools::Itertools;

use super::check::{Cell, Check};
use crate::catalogue::{RankingRow, UnavailableRow};
use crate::table::{RANKINGS, UNAVAILABLE};
use crate::{Cause, InstructorId, SectionId, Term};

impl Check {
    pub(super) fn instructor(&mut self, cell: Cell, name: &str) -> Option<InstructorId> {
        let id = self.term.instructor_names.id(name);
        if !name.is_empty() && id.is_none() {
            self.unmatched(cell, ("section", "instructor"), name, |term| {
                term.instructor_names.suggest(name)
            });
        }
        id
    }

    pub(super) fn rankings(&mut self, rows: &[RankingRow]) {
        for (index, row) in rows.iter().enumerate() {
            let cell = |column| Cell(&RANKINGS, index, column);
            let instructor = self.instructor(cell("instructor"), &row.instructor);
            let time = self.find(cell("time"), "time", &row.time, |term| &term.time_names);
            let course = match row.course.as_str() {
                "" => Some(None),
                code => {
                    self.find(cell("course"), "course", code, |term| &term.course_names).map(Some)
                }
            };
            let (Some(instructor), Some(time), Some(course)) = (instructor, time, course) else {
                continue;
            };
            let ranking = self.term.rankings.entry((instructor, course)).or_default();
            let earlier = *ranking.entry(time).or_insert(row.rank);
            if earlier != row.rank {
                self.fault(cell("rank"), Cause::Contradiction { earlier });
            }
        }
    }

    pub(super) fn unavailable(&mut self, rows: &[UnavailableRow]) {
        self.term.absences.resize(self.term.instructor_names.len(), Vec::new());
        for (index, row) in rows.iter().enumerate() {
            let cell = |column| Cell(&UNAVAILABLE, index, column);
            let meeting = self.meeting(&UNAVAILABLE, index, row.hours);
            if row.room.is_empty() == row.instructor.is_empty() {
                self.fault(cell("room"), Cause::RoomOrInstructor);
            } else if row.room.is_empty() {
                if let Some(instructor) = self.instructor(cell("instructor"), &row.instructor) {
                    self.term.absences[instructor].push(meeting);
                }
            } else if let Some(room) =
                self.find(cell("room"), "room", &row.room, |term| &term.room_names)
            {
                self.term.rooms[room].unavailable.push(meeting);
            }
        }
    }
}

impl Term {
    /// The section's rank for each of [`Term::times_of_pattern`]: the worst among its instructors,
    /// once each one's ranks are renumbered from 1 with the unranked times last.
    pub fn ranks(&self, section: SectionId) -> Vec<u32> {
        let times = self.times_of_pattern(section);
        let section = &self.sections[section];
        let mut worst = vec![1; times.len()];
        for &instructor in &section.instructors {
            let ranking = |course| self.rankings.get(&(instructor, course));
            let Some(ranking) = ranking(Some(section.course)).or_else(|| ranking(None)) else {
                continue;
            };
            let given = times.iter().map(|time| ranking.get(time)).collect_vec();
            let levels = given.iter().flatten().sorted_unstable().dedup().collect_vec();
            for (worst, given) in worst.iter_mut().zip(&given) {
                let above = levels.partition_point(|&level| given.is_none_or(|rank| *level < rank));
                *worst = (above as u32 + 1).max(*worst);
            }
        }
        worst
    }
}
