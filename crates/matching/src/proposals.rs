//! Deferred acceptance with the sections proposing.

use std::cmp::Reverse;
use std::collections::VecDeque;

use aula_model::{CourseId, IndexVec, Place, SectionId, TimeOption};

use crate::board::{Board, Sitter};
use crate::ties::{Claim, TieBreaker};

/// One run of deferred acceptance, from the board as it stands. It ends because a section never
/// goes back to a time that refused it, nor to a place that it lost.
pub(crate) struct Round<'r, 'a> {
    board: &'r mut Board<'a>,
    /// Without one, a holder keeps its place against equal votes.
    tie_breaker: Option<&'r TieBreaker>,
    double_book: bool,
    suitors: IndexVec<SectionId, Option<Suitor>>,
    /// The proposer's row of Θ, spread out so that a tie costs no search.
    theta: IndexVec<CourseId, u32>,
}

struct Suitor {
    /// The times that have not refused it, with the best rank last.
    times: Vec<TimeOption>,
    lost: Vec<Place>,
}

impl<'r, 'a> Round<'r, 'a> {
    pub(crate) fn new(board: &'r mut Board<'a>, tie_breaker: Option<&'r TieBreaker>) -> Self {
        let term = &board.tallied.term;
        let suitors = term.sections.iter().map(|_| None).collect();
        let theta = term.courses.iter().map(|_| 0).collect();
        Self { board, tie_breaker, double_book: false, suitors, theta }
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
            let occupancy = self.board.occupancy();
            let ousted = match self.board.sitting(place) {
                Some(holder) => vec![holder],
                None if occupancy.is_vacant(section, place) => Vec::new(),
                None => occupancy.holders(section, place).collect(),
            };
            for holder in ousted {
                let mut suitor = self.take_suitor(holder);
                suitor.lost.extend(self.board.places()[holder]);
                self.suitors[holder] = Some(suitor);
                self.board.set(holder, None);
                waiting.push_back(holder);
            }
            self.board.set(section, Some(place));
        }
    }

    fn take_suitor(&mut self, section: SectionId) -> Suitor {
        self.suitors[section].take().unwrap_or_else(|| {
            let mut times = self.board.tallied.options[section].times.clone();
            times.sort_by_key(|option| Reverse(option.rank));
            Suitor { times, lost: Vec::new() }
        })
    }

    /// Goes down the section's ranking to the first place that accepts it.
    fn propose(&mut self, section: SectionId) -> Option<Place> {
        let tallied = self.board.tallied;
        let row = tallied.theta.row(tallied.term.sections[section].course);
        row.iter().for_each(|&(course, students)| self.theta[course] = students);

        let mut suitor = self.take_suitor(section);
        let own_rank = self.board.rank(section);
        let (mut accepted, mut sorted_rank) = (None, 0);
        while accepted.is_none()
            && let Some(&TimeOption { rank, .. }) = suitor.times.last()
            && rank < own_rank
        {
            if rank != sorted_rank {
                let worse = suitor.times.partition_point(|option| option.rank > rank);
                suitor.times[worse..]
                    .sort_by_cached_key(|option| Reverse(self.board.price(section, option)));
                sorted_rank = rank;
            }
            suitor.times.pop_if(|option| {
                accepted = self.accepting_place(section, option, &suitor.lost);
                accepted.is_none()
            });
        }
        self.suitors[section] = Some(suitor);

        row.iter().for_each(|&(course, _)| self.theta[course] = 0);
        accepted
    }

    /// The smallest free room at the time, or else the room of the weakest claim that the section
    /// beats. Identical rooms thus act as one place, which drops its weakest holder.
    fn accepting_place(
        &self,
        section: SectionId,
        &TimeOption { time, votes, .. }: &TimeOption,
        lost: &[Place],
    ) -> Option<Place> {
        let (board, occupancy) = (&*self.board, self.board.occupancy());
        let may_take =
            |place| !lost.contains(&place) && board.may_take(section, place, self.double_book);
        let sitters = board.sitters(time);
        let mut weakest = None;
        let mut to_beat = self.claim(section, votes, board.crowding.at(section, time));
        for &room in board.tallied.options[section].rooms.iter() {
            let place = Place { time, room };
            let claim = match room.and_then(|room| sitters[room]) {
                Some(sitter) if !to_beat.could_beat(sitter.votes.into()) || sitter.is_pinned => {
                    continue;
                }
                // The holder's sum counts the proposer, just as the proposer's counts the holder.
                // Comparing the two therefore leaves both contenders out.
                Some(Sitter { section: holder, votes, .. }) => {
                    let with_proposer = board.crowding.between(section, holder, &self.theta);
                    self.claim(holder, votes, board.crowding.at(holder, time) + with_proposer)
                }
                None if occupancy.is_vacant(section, place) => match may_take(place) {
                    true => return Some(place),
                    false => continue,
                },
                None => Claim::firm(occupancy.votes_to_beat(section, place).unwrap_or(u64::MAX)),
            };
            if claim < to_beat && may_take(place) {
                (weakest, to_beat) = (Some(place), claim);
            }
        }
        weakest
    }

    #[inline]
    fn claim(&self, section: SectionId, votes: u32, shared: u64) -> Claim {
        match self.tie_breaker {
            Some(tie_breaker) => tie_breaker.claim(section, votes.into(), shared),
            None => Claim::firm(votes.into()),
        }
    }
}
