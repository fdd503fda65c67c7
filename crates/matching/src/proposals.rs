//! Deferred acceptance with the sections proposing.

use std::cmp::Reverse;
use std::collections::VecDeque;

use aula_model::{CourseId, IndexVec, Place, SectionId, TimeId, TimeOption};

use crate::assignment::{Assignment, Sitter};
use crate::ties::{Claim, TieBreaker};

/// One run of deferred acceptance, from the assignment as it stands. It ends because a section never
/// goes back to a time that refused it, nor to a place that it lost.
pub(crate) struct Round<'r, 'a> {
    assignment: &'r mut Assignment<'a>,
    /// Without one, a holder keeps its place against equal votes.
    tie_breaker: Option<&'r TieBreaker>,
    double_book: bool,
    suitors: IndexVec<SectionId, Option<Suitor>>,
    /// A course and its row of Θ, spread out so that a tie costs no search.
    theta: (Option<CourseId>, IndexVec<CourseId, u32>),
}

struct Suitor {
    /// The times that have not refused it, with the best rank last.
    times: Vec<TimeOption>,
    lost: Vec<Place>,
}

impl<'r, 'a> Round<'r, 'a> {
    pub(crate) fn new(
        assignment: &'r mut Assignment<'a>,
        tie_breaker: Option<&'r TieBreaker>,
    ) -> Self {
        let term = &assignment.tallied.term;
        let suitors = term.sections.iter().map(|_| None).collect();
        let theta = (None, term.courses.iter().map(|_| 0).collect());
        Self { assignment, tie_breaker, double_book: false, suitors, theta }
    }

    /// Whether to let an instructor's sections clash, for an exchange to part later.
    pub(crate) fn double_booking(self, double_book: bool) -> Self {
        Self { double_book, ..self }
    }

    /// Lets `sections` propose, and whoever they oust. One that has a place tries for a better.
    pub(crate) fn run(mut self, sections: impl IntoIterator<Item = SectionId>) {
        let mut waiting = VecDeque::from_iter(sections);
        while let Some(section) = waiting.pop_front() {
            let Some(place) = self.propose(section) else { continue };
            let occupancy = self.assignment.occupancy();
            let ousted = match self.assignment.sitting(place) {
                Some(holder) => vec![holder],
                None if occupancy.is_vacant(section, place) => Vec::new(),
                None => occupancy.holders(section, place).collect(),
            };
            for holder in ousted {
                let mut suitor = self.take_suitor(holder);
                suitor.lost.extend(self.assignment.places()[holder]);
                self.suitors[holder] = Some(suitor);
                self.assignment.set(holder, None);
                waiting.push_back(holder);
            }
            self.assignment.set(section, Some(place));
        }
    }

    fn take_suitor(&mut self, section: SectionId) -> Suitor {
        self.suitors[section].take().unwrap_or_else(|| {
            let mut times = self.assignment.tallied.options[section].times.clone();
            times.sort_by_key(|option| Reverse(option.rank));
            Suitor { times, lost: Vec::new() }
        })
    }

    /// Goes down the section's ranking to the first place that accepts it.
    fn propose(&mut self, section: SectionId) -> Option<Place> {
        let mut suitor = self.take_suitor(section);
        let own_rank = self.assignment.rank(section);
        let (mut accepted, mut sorted_rank) = (None, 0);
        while accepted.is_none()
            && let Some(&TimeOption { rank, .. }) = suitor.times.last()
            && rank < own_rank
        {
            if rank != sorted_rank {
                let worse = suitor.times.partition_point(|option| option.rank > rank);
                suitor.times[worse..]
                    .sort_by_cached_key(|option| Reverse(self.assignment.price(section, option)));
                sorted_rank = rank;
            }
            suitor.times.pop_if(|option| {
                accepted = self
                    .free_place(section, option.time, &suitor.lost)
                    .or_else(|| self.weakest_held_place(section, option, &suitor.lost));
                accepted.is_none()
            });
        }
        self.suitors[section] = Some(suitor);
        accepted
    }

    fn may_take(&self, section: SectionId, place: Place, lost: &[Place]) -> bool {
        !lost.contains(&place) && self.assignment.may_take(section, place, self.double_book)
    }

    /// The smallest room that is free at the time.
    fn free_place(&self, section: SectionId, time: TimeId, lost: &[Place]) -> Option<Place> {
        let sitters = self.assignment.sitters(time);
        let rooms = self.assignment.tallied.options[section].rooms.iter();
        rooms
            .filter(|room| room.is_none_or(|room| sitters[room].is_none()))
            .map(|&room| Place { time, room })
            .find(|&place| {
                self.assignment.occupancy().is_vacant(section, place)
                    && self.may_take(section, place, lost)
            })
    }

    /// The room of the weakest claim that the section beats. Identical rooms thus act as one
    /// place, which drops its weakest holder.
    fn weakest_held_place(
        &mut self,
        section: SectionId,
        &TimeOption { time, votes, .. }: &TimeOption,
        lost: &[Place],
    ) -> Option<Place> {
        self.spread_theta(self.assignment.tallied.term.sections[section].course);
        let (assignment, sitters) = (&*self.assignment, self.assignment.sitters(time));
        let mut weakest = None;
        let mut to_beat = self.claim(section, votes, assignment.crowding.at(section, time));
        for &room in assignment.tallied.options[section].rooms.iter().flatten() {
            let place = Place { time, room: Some(room) };
            let claim = match sitters[room] {
                Some(held) if held.is_pinned || !to_beat.could_beat(held.votes.into()) => continue,
                // The holder's sum counts the proposer, just as the proposer's counts the holder.
                // Comparing the two therefore leaves both contenders out.
                Some(Sitter { section: holder, votes, .. }) => {
                    let with_proposer = assignment.crowding.between(section, holder, &self.theta.1);
                    self.claim(holder, votes, assignment.crowding.at(holder, time) + with_proposer)
                }
                None => Claim::firm(
                    assignment.occupancy().votes_to_beat(section, place).unwrap_or(u64::MAX),
                ),
            };
            if claim < to_beat && self.may_take(section, place, lost) {
                (weakest, to_beat) = (Some(place), claim);
            }
        }
        weakest
    }

    fn spread_theta(&mut self, course: CourseId) {
        let (theta, (spread, cells)) = (&self.assignment.tallied.theta, &mut self.theta);
        let earlier = spread.replace(course);
        if earlier != Some(course) {
            earlier.iter().flat_map(|&id| theta.row(id)).for_each(|&(other, _)| cells[other] = 0);
            theta.row(course).iter().for_each(|&(other, students)| cells[other] = students);
        }
    }

    #[inline]
    fn claim(&self, section: SectionId, votes: u32, shared: u64) -> Claim {
        match self.tie_breaker {
            Some(tie_breaker) => tie_breaker.claim(section, votes.into(), shared),
            None => Claim::firm(votes.into()),
        }
    }
}
