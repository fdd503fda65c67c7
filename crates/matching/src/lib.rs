//! The paper's mechanism: a stable matching of sections to places, and then seats for the students.
//!
//! A *place* is a room at a time. Sections prefer places by their instructors' ranks, and a place
//! prefers the section whose course has more votes for its time. A matching is *stable* if no
//! section and place would both rather have each other.
//!
//! Deferred acceptance (Gale and Shapley) finds one. Each section proposes to the best place that
//! has not refused it. The place keeps the stronger of the proposer and its holder, and the loser
//! proposes again further down its list. A place only ever trades up, so a refusal stays justified,
//! and when nobody is left to propose nothing blocks. Between equal votes a place keeps the section
//! that shares fewer students with those already at its time.
//!
//! That proof needs places that are independent of each other, which is *the paper's setting*.
//! There, `pareto` goes on to trade places while somebody gains and nobody loses, and
//! `indifference` offers the stricter kinds of stability. Outside it, as when one instructor has
//! two sections, a refusal can lapse, so `settle` lets the sections that block propose again.
//!
//! ```
//! use aula_model::{BallotRow, Ballots, Term, samples};
//!
//! // Two courses want the only room at the only time. The one with a vote gets it.
//! let nine = "M 09:00-09:50";
//! let sections = vec![samples::section("Prose", &[]), samples::section("Poetry", &[])];
//! let catalogue = samples::catalogue(vec![samples::time(nine)], vec![samples::room("R")], sections);
//! let term = Term::new(catalogue).unwrap();
//! let ballot = term.resolve_ballot([BallotRow { course: "Poetry", time: nine, rank: 1 }]);
//! let tallied = aula_tally::count(term.into(), &Ballots::from_iter([("s1", ballot)]));
//!
//! let timetable = aula_matching::match_term(&tallied, &Default::default(), 0).unwrap();
//! assert!(timetable.places[0].is_none() && timetable.places[1].is_some());
//! ```

mod assignment;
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

use assignment::Assignment;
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
    pub use crate::assignment::Assignment;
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
    let mut assignment = Assignment::new(tallied);
    match (settings.stability, departure) {
        (Stability::Weak, None) => {
            defer(&mut assignment, settings, seed);
            pareto::improve(&mut assignment, &Clones::new(tallied));
        }
        (Stability::Weak, Some(_)) => {
            defer(&mut assignment, settings, seed);
            settle::settle(&mut assignment);
        }
        (stability, None) => {
            indifference::place(
                &mut assignment,
                &Clones::new(tallied),
                stability,
                settings.proposer,
            )
            .ok_or(NoMatching::NoneExists(stability))?;
            let sections = &tallied.term.sections;
            let is_online = |&id: &SectionId| sections[id].pinned_room == Some(RoomPin::Online);
            Round::new(&mut assignment, None).run(sections.indices().filter(is_online));
        }
        (_, Some(departure)) => return Err(NoMatching::OutsideSetting(departure)),
    }
    if let Some(threshold) = settings.overlap_threshold {
        overlap::sub_rounds(&mut assignment, threshold);
    }
    let places = assignment.into_places();
    Ok(Timetable { seats: seat(tallied, &places), places })
}

/// The first step of [`match_term`] alone, for comparing with others' algorithms. It follows the
/// settings' proposer, ties and remedy.
pub fn deferred_acceptance(tallied: &TalliedTerm, settings: &Settings, seed: u64) -> Places {
    let mut assignment = Assignment::new(tallied);
    defer(&mut assignment, settings, seed);
    assignment.into_places()
}

fn defer(assignment: &mut Assignment, settings: &Settings, seed: u64) {
    let (tallied, double_book) = (assignment.tallied, settings.remedy == Remedy::Exchange);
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
    Round::new(assignment, Some(tie_breaker)).run(pinned);
    match settings.proposer {
        Proposer::Instructors => {
            Round::new(assignment, Some(tie_breaker)).double_booking(double_book).run(others);
        }
        Proposer::Students => {
            Offers { clones: &Clones::new(tallied), tie_breaker, double_book }
                .run(assignment, &others);
        }
    }
    if double_book {
        let unplaced = exchange::part_double_bookings(assignment);
        Round::new(assignment, Some(tie_breaker)).run(unplaced);
    }
}
