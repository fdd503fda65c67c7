//! The paper's mechanism: a stable matching of sections to places, and then seats for the students.

mod board;
mod clones;
mod crowding;
mod departure;
mod exchange;
mod indifference;
mod offers;
mod overlap;
mod pareto;
mod proposals;
mod seating;
mod settings;
mod settle;
mod ties;

use std::cmp::Reverse;

use aula_model::{Places, RoomPin, SectionId, TalliedTerm, Timetable};
use itertools::Itertools;

use board::Board;
use clones::Clones;
pub use departure::Departure;
use offers::Offers;
use proposals::Round;
pub use seating::seat;
pub use settings::{Proposer, Remedy, Settings, Stability, Ties};
use ties::TieBreaker;

/// The bookkeeping, lent to the lab so that its baselines are no slower for want of it. It is no
/// part of the API, and may change in any release.
#[doc(hidden)]
pub mod internals {
    pub use crate::board::Board;
    pub use crate::crowding::ONE_STUDENT;
}

/// Why there is no timetable of the stability asked for.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum NoMatching {
    #[error("no matching of this term has {0} stability; weak stability is always possible")]
    NoneExists(Stability),
    /// The term is outside the paper's setting, which is bad usage and no verdict on the term.
    #[error(
        "strong and super-stability are defined only in the paper's setting, but {0}; \
         use weak stability"
    )]
    OutsideSetting(Departure),
}

/// Matches the sections to places and seats the students, within every hard constraint.
pub fn match_term(
    tallied: &TalliedTerm,
    settings: &Settings,
    seed: u64,
) -> Result<Timetable, NoMatching> {
    let departure = Departure::of(&tallied.term);
    let mut board = Board::new(tallied);
    match (settings.stability, departure) {
        (Stability::Weak, None) => {
            defer(&mut board, settings, seed);
            pareto::improve(&mut board, &Clones::new(tallied));
        }
        (Stability::Weak, Some(_)) => {
            defer(&mut board, settings, seed);
            settle::settle(&mut board);
        }
        (stability, None) => {
            indifference::place(&mut board, &Clones::new(tallied), stability, settings.proposer)
                .ok_or(NoMatching::NoneExists(stability))?;
            let sections = &tallied.term.sections;
            let is_online = |&id: &SectionId| sections[id].pinned_room == Some(RoomPin::Online);
            Round::new(&mut board, None).run(sections.indices().filter(is_online));
        }
        (_, Some(departure)) => return Err(NoMatching::OutsideSetting(departure)),
    }
    if let Some(threshold) = settings.overlap_threshold {
        overlap::sub_rounds(&mut board, threshold);
    }
    let places = board.into_places();
    Ok(Timetable { seats: seat(tallied, &places), places })
}

/// The first step of [`match_term`] alone, for comparing with others' algorithms. It follows the
/// settings' proposer, ties and remedy.
pub fn deferred_acceptance(tallied: &TalliedTerm, settings: &Settings, seed: u64) -> Places {
    let mut board = Board::new(tallied);
    defer(&mut board, settings, seed);
    board.into_places()
}

fn defer(board: &mut Board, settings: &Settings, seed: u64) {
    let (tallied, double_book) = (board.tallied, settings.remedy == Remedy::Exchange);
    let tie_breaker = &TieBreaker::new(tallied, settings.ties, seed);
    // Nothing ousts a pinned section, so they go first. The fewest places, and then the most
    // students, go next: any order is stable, but this one seldom places a section only to oust it.
    let urgency = |&id: &SectionId| {
        let (options, course) = (&tallied.options[id], tallied.term.sections[id].course);
        (options.times.len() * options.rooms.len(), Reverse(tallied.requests.demand(course)))
    };
    let (pinned, others): (Vec<_>, Vec<_>) =
        (tallied.options.indices().sorted_by_cached_key(urgency))
            .partition(|&section| tallied.term.sections[section].is_pinned());
    Round::new(board, Some(tie_breaker)).run(pinned);
    match settings.proposer {
        Proposer::Instructors => {
            Round::new(board, Some(tie_breaker)).double_booking(double_book).run(others);
        }
        Proposer::Students => {
            Offers { clones: &Clones::new(tallied), tie_breaker, double_book }.run(board, &others);
        }
    }
    if double_book {
        let unplaced = exchange::part_double_bookings(board);
        Round::new(board, Some(tie_breaker)).run(unplaced);
    }
}
