//! The paper's mechanism: a stable matching of sections to places, and then seats for the students.

mod board;
mod crowding;
mod departure;
mod proposals;
mod rescue;
mod seating;
mod settings;
mod ties;

use aula_model::{SectionId, TalliedTerm, Timetable};
use itertools::Itertools;

use board::Board;
pub use departure::Departure;
use proposals::Round;
pub use seating::seat;
pub use settings::{Proposer, Remedy, Settings, Stability, Ties};
use ties::TieBreaker;

/// Why there is no timetable of the stability asked for.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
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
    let mut board = Board::new(tallied);
    let tie_breaker = TieBreaker::new(tallied, settings.ties, seed);
    Round::new(&mut board, Some(&tie_breaker)).run(pinned_first(tallied));
    if Departure::of(&tallied.term).is_some() {
        proposals::settle(&mut board);
        rescue::rescue(&mut board);
    }
    let places = board.into_places();
    Ok(Timetable { seats: seat(tallied, &places), places })
}

/// Nothing ousts a pinned section, so among them those with the fewest places choose first.
fn pinned_first(tallied: &TalliedTerm) -> impl Iterator<Item = SectionId> {
    tallied.options.indices().sorted_by_key(|&section| {
        let options = &tallied.options[section];
        (!tallied.term.sections[section].is_pinned(), options.times.len() * options.rooms.len())
    })
}
