//! Why a section is where it is.

use std::cmp::Reverse;

use aula_model::{Place, SectionId, TalliedTerm, TimeId, Timetable, UnplacedReason};
use itertools::Itertools;
use serde::{Deserialize, Serialize};

use crate::chains::{Beam, Chain, DEEP, SHALLOW};
use crate::evaluator::Evaluator;
use crate::price::Price;
use crate::{Barrier, Finding, Reader, Spot, UnknownName};

/// Enough to choose from, and few enough to read.
const CHAINS_OFFERED: usize = 3;

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Explanation {
    pub section: String,
    pub course: String,
    pub instructors: Vec<String>,
    pub enrolled: u32,
    /// The rooms that suit it.
    pub rooms: u32,
    pub standing: Standing,
    /// By the instructors' rank, and then by votes.
    pub alternatives: Vec<Alternative>,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum Standing {
    /// An arranged section counts as placed: see [`Spot::is_arranged`].
    Placed {
        place: Spot,
        /// Unset if the time is not of its pattern.
        rank: Option<u32>,
        votes: u32,
    },
    Unplaced {
        #[serde(flatten)]
        reason: UnplacedReason,
        /// Why not everything can be placed. Without it, a place was only not found.
        proof: Option<Finding>,
    },
}

/// Another time for a section.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Alternative {
    pub time: String,
    /// Unset if the time is not of the section's pattern.
    pub rank: Option<u32>,
    pub votes: u32,
    /// Whether the section and the time are a blocking pair.
    pub blocking: bool,
    pub verdict: Verdict,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum Verdict {
    /// It could move to `room`, the cheapest that is free.
    Free { room: String, price: Price },
    Barred {
        /// What bars the room that comes nearest to being free.
        barrier: Barrier,
        /// The cheapest ways round that were found. Unset if none was looked for.
        chains: Option<Vec<Chain>>,
    },
}

/// What stands between a section and each time that its instructors or its voters prefer. Where it
/// could outvote a room's holder, this also prices making way for it.
///
/// Given a `time`, it prices that one alone, with the cheapest short chains of moves if it is barred.
pub fn explain(
    tallied: &TalliedTerm,
    timetable: &Timetable,
    section: &str,
    time: Option<&str>,
    reader: Reader,
) -> Result<Explanation, UnknownName> {
    let term = &tallied.term;
    let id = UnknownName::find("section", section, &term.section_names)?;
    let time = time.map(|time| UnknownName::find("time", time, &term.time_names)).transpose()?;
    let evaluator = Evaluator::new(tallied, timetable, reader);
    let mut subject = Subject { evaluator, id, place: timetable.places[id], ranks: term.ranks(id) };
    let mut alternatives = Vec::new();
    for other in time.map_or_else(|| subject.preferred_times(), |time| vec![time]) {
        let search = match time {
            Some(_) => Some((DEEP, CHAINS_OFFERED)),
            None => subject.blocks(other).then_some((SHALLOW, 1)),
        };
        alternatives.push(subject.alternative(other, search));
    }
    Ok(subject.explanation(alternatives))
}

/// The section being explained.
struct Subject<'a> {
    evaluator: Evaluator<'a>,
    id: SectionId,
    place: Option<Place>,
    /// For each time of its pattern, even those that are ruled out.
    ranks: Vec<u32>,
}

impl Subject<'_> {
    fn blocks(&self, time: TimeId) -> bool {
        self.evaluator.occupancy.blocks(self.id, time)
    }

    fn rank(&self, time: TimeId) -> Option<u32> {
        let times = self.evaluator.term.times_of_pattern(self.id);
        times.iter().position(|&other| other == time).map(|at| self.ranks[at])
    }

    fn votes(&self, time: TimeId) -> u32 {
        self.evaluator.tallied.votes(self.id, time)
    }

    fn preferred_times(&self) -> Vec<TimeId> {
        let term = self.evaluator.term;
        let components = &term.courses[term.sections[self.id].course].components;
        let of_course = components.iter().flat_map(|&id| &term.components[id].sections);
        let of_course = of_course.flat_map(|&id| term.times_of_pattern(id)).unique().collect_vec();
        let order = |time| self.rank(time).unwrap_or(u32::MAX);
        let is_preferred = |&time: &TimeId| match (self.place, self.rank(time)) {
            (None, rank) => rank.is_some() && !term.is_arranged(self.id),
            // Votes for the pattern of another section of the course are that section's affair.
            (Some(_), None) if of_course.contains(&&time) => false,
            (Some(own), _) => {
                order(time) < order(own.time) || self.votes(time) > self.votes(own.time)
            }
        };
        let preferred = term.times.indices().filter(is_preferred);
        preferred.sorted_by_key(|&time| (order(time), Reverse(self.votes(time)))).collect()
    }

    fn alternative(&mut self, time: TimeId, search: Option<(&[Beam], usize)>) -> Alternative {
        let term = self.evaluator.term;
        let verdict = match self.evaluator.best_place(self.id, time, &[]) {
            Ok(place) => Verdict::Free {
                room: term.room_name(place.room).into(),
                price: self.evaluator.price(&[(self.id, place)]),
            },
            Err(barrier) => Verdict::Barred {
                barrier,
                chains: search
                    .map(|(beams, most)| self.evaluator.chains(self.id, time, beams, most)),
            },
        };
        Alternative {
            time: term.time_names[time].into(),
            rank: self.rank(time),
            votes: self.votes(time),
            blocking: self.blocks(time),
            verdict,
        }
    }

    fn standing(&self) -> Standing {
        let Evaluator { tallied, term, start, .. } = self.evaluator;
        let name = &term.section_names[self.id];
        let Some(place) = Spot::of(term, self.id, self.place) else {
            let mut unplaced = aula_model::unplaced(tallied, &start.places).into_iter();
            let unplaced = unplaced.find(|unplaced| unplaced.section == name);
            let mut proofs = crate::diagnose::proofs(tallied).into_iter();
            return Standing::Unplaced {
                reason: unplaced.expect("every section without a place is listed").reason,
                proof: proofs.find(|proof| proof.sections().iter().any(|section| section == name)),
            };
        };
        let time = self.place.map(|place| place.time);
        let (rank, votes) =
            (time.and_then(|it| self.rank(it)), time.map_or(0, |it| self.votes(it)));
        Standing::Placed { place, rank, votes }
    }

    fn explanation(&self, alternatives: Vec<Alternative>) -> Explanation {
        let (term, section) = (self.evaluator.term, &self.evaluator.term.sections[self.id]);
        let instructors = section.instructors.iter().map(|&who| term.instructor_names[who].into());
        Explanation {
            section: term.section_names[self.id].into(),
            course: term.course_names[section.course].into(),
            instructors: instructors.collect(),
            enrolled: self.evaluator.enrolled(self.id),
            rooms: self.evaluator.tallied.options[self.id].rooms.len() as u32,
            standing: self.standing(),
            alternatives,
        }
    }
}
