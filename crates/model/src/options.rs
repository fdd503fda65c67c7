//! What each section may take, and at what price, once the ballots are counted.

use std::sync::Arc;

use index_vec::IndexVec;
use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::catalogue::SectionRow;
use crate::{
    CourseId, Delta, Objective, Requests, RoomId, RoomPin, SectionId, StudentId, Term, Theta,
    TimeId,
};

/// A time that a section may take.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct TimeOption {
    pub time: TimeId,
    /// The instructors' rank, from 1.
    pub rank: u32,
    /// Δ for the section's course.
    pub votes: u32,
    /// What the time adds to the `vote` figure.
    pub votes_lost: u32,
}

#[derive(Debug, Clone)]
pub struct Options {
    pub limit: u32,
    /// The times of its pattern that its pin and its instructors' unavailability allow and that
    /// fall in the term, in order. An arranged section has none.
    pub times: Vec<TimeOption>,
    /// The rooms that suit it, smallest first: only `None` if it is online, and empty if none does.
    /// Sections with the same needs share one list.
    pub rooms: Arc<[Option<RoomId>]>,
}

impl Options {
    pub fn at(&self, time: TimeId) -> Option<&TimeOption> {
        let found = self.times.binary_search_by_key(&time, |option| option.time).ok()?;
        Some(&self.times[found])
    }
}

/// A term with its tally: everything that solving and scoring need.
#[derive(Debug, Clone)]
pub struct TalliedTerm {
    pub term: Arc<Term>,
    pub delta: Delta,
    pub theta: Theta,
    pub requests: Requests,
    pub options: IndexVec<SectionId, Options>,
}

impl TalliedTerm {
    pub fn new(term: Arc<Term>, delta: Delta, theta: Theta, requests: Requests) -> Self {
        let mut suiting = FxHashMap::default();
        let options = term.sections.iter_enumerated().map(|(id, section)| {
            let row = &term.catalogue().sections[id.index()];
            let share = || requests.demand(section.course).div_ceil(term.siblings(id).len() as u32);
            let limit = row.limit.unwrap_or_else(share);
            let rooms = match section.pinned_room {
                Some(RoomPin::Room(room)) => Arc::from([Some(room)]),
                Some(RoomPin::Online) => Arc::from([None]),
                None => Arc::clone(
                    suiting
                        .entry((limit, &row.campus, &row.features))
                        .or_insert_with(|| suitable_rooms(&term, limit, row)),
                ),
            };
            Options { limit, times: time_options(&term, &delta, id), rooms }
        });
        let options = options.collect();
        Self { term, delta, theta, requests, options }
    }

    /// The votes for a section's course at a time.
    pub fn votes(&self, section: SectionId, time: TimeId) -> u32 {
        self.delta.get(self.term.sections[section].course, time)
    }

    /// Whether a student may be seated in a course: it is a request, or an alternate that the
    /// objective uses.
    pub fn may_take(&self, student: StudentId, course: CourseId) -> bool {
        let ballot = self.requests.ballot(student);
        ballot.courses().contains(&course)
            || (self.term.objective() == Objective::Week && ballot.alternates().contains(&course))
    }

    /// The most students that the limits let a course seat.
    pub fn capacity(&self, course: CourseId) -> u64 {
        let term = &self.term;
        let mut seats: FxHashMap<SectionId, u64> = FxHashMap::default();
        let mut capacity = u64::MAX;
        // Children first: a section seats no more than any one component beneath it can.
        // Where it has no child in such a component, its students need none.
        for &component in term.courses[course].components.iter().rev() {
            let mut under: FxHashMap<Option<SectionId>, u64> = FxHashMap::default();
            let component = &term.components[component];
            for &section in &component.sections {
                let limit = u64::from(self.options[section].limit);
                *under.entry(term.sections[section].parent).or_default() +=
                    seats.get(&section).map_or(limit, |&below| below.min(limit));
            }
            for (parent, below) in under {
                let above = match parent {
                    Some(parent) => seats.entry(parent).or_insert(below),
                    None => &mut capacity,
                };
                *above = below.min(*above);
            }
        }
        capacity
    }
}

fn suitable_rooms(term: &Term, limit: u32, section: &SectionRow) -> Arc<[Option<RoomId>]> {
    let rooms = term.catalogue().rooms.iter().enumerate();
    rooms
        .filter(|(_, room)| section.accepts(room))
        .map(|(id, room)| (room.capacity.unwrap_or(u32::MAX), room.features.len(), id))
        .filter(|&(capacity, ..)| capacity >= limit)
        .sorted_unstable()
        .map(|(.., id)| Some(RoomId::new(id)))
        .collect()
}

fn time_options(term: &Term, delta: &Delta, id: SectionId) -> Vec<TimeOption> {
    let section = &term.sections[id];
    let allowed = |time| {
        !term.is_arranged(id)
            && term.time_comes(time)
            && section.pinned_time.is_none_or(|pin| pin == time)
            && section.instructors.iter().all(|&who| term.instructor_is_available(who, time))
    };
    let mut times = std::iter::zip(term.times_of_pattern(id), term.ranks(id))
        .filter(|&(&time, _)| allowed(time))
        .map(|(&time, rank)| TimeOption {
            time,
            rank,
            votes: delta.get(section.course, time),
            votes_lost: 0,
        })
        .collect_vec();
    let best = times.iter().map(|option| option.votes).max().unwrap_or(0);
    for option in &mut times {
        option.votes_lost = (best - option.votes) / term.siblings(id).len() as u32;
    }
    times
}
