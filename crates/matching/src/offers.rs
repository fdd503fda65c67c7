//! Deferred acceptance with the students' side proposing: each place offers itself to sections.

use std::cmp::Reverse;

use aula_model::{IndexVec, Place, RoomId, SectionId, TimeId, TimeOption};
use itertools::Itertools;

use crate::assignment::Assignment;
use crate::clones::Clones;
use crate::ties::TieBreaker;

pub(crate) struct Offers<'o> {
    pub clones: &'o Clones,
    pub tie_breaker: &'o TieBreaker,
    pub double_book: bool,
}

impl Offers<'_> {
    /// Offers the empty places to `sections` until none is wanted. It ends because a section
    /// accepts only a better rank than it has.
    pub(crate) fn run(&self, assignment: &mut Assignment, sections: &[SectionId]) {
        let term = &*assignment.tallied.term;
        let mut wanting: IndexVec<TimeId, Vec<_>> = term.times.iter().map(|_| vec![]).collect();
        for &section in sections {
            let options = assignment.tallied.options[section].times.iter();
            options.for_each(|&option| wanting[option.time].push((section, option)));
        }
        wanting.iter_mut().for_each(|list| list.sort_by_key(|(_, option)| Reverse(option.votes)));
        // Small rooms go first, which leaves the large ones to the sections that need them.
        let size =
            |room: &RoomId| term.catalogue().rooms[room.index()].capacity.unwrap_or(u32::MAX);
        let rooms = term.rooms.indices().sorted_by_key(size).collect_vec();

        let mut ranks: IndexVec<SectionId, u32> =
            term.sections.indices().map(|id| assignment.rank(id)).collect();
        let mut is_moving = true;
        while std::mem::take(&mut is_moving) {
            for (time, wanting) in wanting.iter_mut_enumerated() {
                wanting.retain(|&(section, option)| option.rank < ranks[section]);
                for &room in rooms.iter().filter(|&&room| term.room_is_open(room, time)) {
                    if let Some(taker) = self.favourite(assignment, wanting, time, room) {
                        let (section, option) = wanting.remove(taker);
                        assignment.set(section, Some(Place { time, room: Some(room) }));
                        (ranks[section], is_moving) = (option.rank, true);
                    }
                }
            }
        }
    }

    /// The position of the best claim among the sections that would take the place, if it is empty.
    fn favourite(
        &self,
        assignment: &Assignment,
        wanting: &[(SectionId, TimeOption)],
        time: TimeId,
        room: RoomId,
    ) -> Option<usize> {
        let place = Place { time, room: Some(room) };
        let is_vacant = |section| assignment.occupancy().is_vacant(section, place);
        let mut best: Option<(usize, _)> = None;
        for (position, &(section, option)) in wanting.iter().enumerate() {
            if !is_vacant(section)
                || best.is_some_and(|(best, _)| wanting[best].1.votes > option.votes)
            {
                break;
            }
            if self.clones.suits(section, room)
                && let shared = assignment.crowding.at(section, time)
                && let claim = self.tie_breaker.claim(section, option.votes.into(), shared)
                && best.is_none_or(|(_, best)| claim > best)
                && assignment.may_take(section, place, self.double_book)
            {
                best = Some((position, claim));
            }
        }
        best.map(|(position, _)| position)
    }
}
