//! Ejection chains, which make way for a section: it takes a place, and whatever it displaces takes
//! another. A beam search finds them by estimates, and each is then priced exactly.

use aula_model::{Place, SectionId, TimeId};
use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};

use crate::Spot;
use crate::evaluator::{Evaluator, Moves};
use crate::price::Price;

/// For each move of a chain but its last, how many displacing places are followed up.
pub(crate) type Beam = &'static [usize];

/// Two moves, through the few most promising rooms: cheap enough for every time of an explanation.
pub(crate) const SHALLOW: &[Beam] = &[&[8]];

/// Two moves through any room, and three, as many as a person will weigh, through the most
/// promising.
pub(crate) const DEEP: &[Beam] = &[&[usize::MAX], &[12, 8]];

/// Where a group has used up its share, this many of its smallest sections are asked to leave it.
const SHARERS_TRIED: usize = 8;

/// Moves that keep every hard constraint when they are made together.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Chain {
    pub steps: Vec<Step>,
    pub price: Price,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Step {
    pub section: String,
    /// Unset if it was unplaced.
    pub from: Option<Spot>,
    pub to: Spot,
}

impl Evaluator<'_> {
    /// The cheapest chains found that bring a section to a time. A longer chain is offered only if
    /// it is cheaper than every shorter one. The places are left as they were.
    pub(crate) fn chains(
        &mut self,
        section: SectionId,
        time: TimeId,
        beams: &[Beam],
        most: usize,
    ) -> Vec<Chain> {
        if self.tallied.options[section].at(time).is_none() {
            return Vec::new();
        }
        let mut search = Search { evaluator: self, time, made: Vec::new(), found: Vec::new() };
        search.without(&[section], |search| {
            beams.iter().for_each(|beam| search.extend(&[section], beam));
        });
        let priced = search.found.into_iter().unique().map(|moves| (self.price(&moves), moves));
        let mut shortest = usize::MAX;
        priced
            .sorted_by_key(|(price, moves)| (price.totals.cost, moves.len()))
            .filter(|(_, moves)| {
                shortest = shortest.min(moves.len());
                moves.len() == shortest
            })
            .take(most)
            .map(|(price, moves)| Chain { steps: self.steps(&moves), price })
            .collect()
    }

    fn steps(&self, moves: &Moves) -> Vec<Step> {
        let step = |&(section, place): &(SectionId, Place)| Step {
            section: self.term.section_names[section].into(),
            from: self.start.places[section].map(|from| Spot::new(self.term, from)),
            to: Spot::new(self.term, place),
        };
        moves.iter().map(step).collect()
    }

    /// Each set of sections whose leaving would let this one take the place.
    fn ejections(&self, id: SectionId, place: Place) -> Vec<Vec<SectionId>> {
        let (term, section) = (self.term, &self.term.sections[id]);
        let mut displaced = self.occupancy.holders(id, place).collect_vec();
        let taught = section.instructors.iter().flat_map(|&who| &term.teaching[who]);
        displaced.extend(
            taught.filter(|&&other| self.place(other).is_some_and(|at| term.clash(place, at))),
        );
        for &rule in section.rules.iter().filter(|&&rule| term.rules[rule].penalty.is_none()) {
            displaced.extend(self.at_odds(rule, id, place));
        }
        let set = |more| displaced.iter().copied().chain(more).sorted_unstable().dedup().collect();
        let Some(quota) = self.occupancy.policy_against(id, place) else { return vec![set(None)] };
        let (quota, policies) = (&term.quotas()[quota], term.policies());
        let counts =
            |&it: &SectionId| self.place(it).is_some_and(|at| policies[quota.policy].covers(at));
        // A policy that allows nothing stays in the way whoever leaves.
        let sharers = if quota.allowed == 0 { &[] } else { &quota.sections[..] };
        let sharers = sharers.iter().copied().filter(counts);
        let size = |&it: &SectionId| (!displaced.contains(&it), self.enrolled(it), it);
        sharers.k_smallest_by_key(SHARERS_TRIED, size).map(|sharer| set(Some(sharer))).collect()
    }
}

struct Search<'b, 'a> {
    evaluator: &'b mut Evaluator<'a>,
    /// The time of the first move.
    time: TimeId,
    made: Moves,
    found: Vec<Moves>,
}

impl Search<'_, '_> {
    /// Finds places for the `waiting` sections, which have none for now.
    fn extend(&mut self, waiting: &[SectionId], beam: &[usize]) {
        let Some((&section, rest)) = waiting.split_first() else {
            return self.found.push(self.made.clone());
        };
        let (&width, deeper) = beam.split_first().unwrap_or((&0, &[]));
        let times = match self.made.is_empty() {
            true => vec![self.time],
            false => self.evaluator.tallied.options[section].times.iter().map(|o| o.time).collect(),
        };
        let free = times.iter().flat_map(|&time| self.evaluator.free_places(section, time));
        let free = free.min_by_key(|&(_, cost)| cost);
        let mut tries = free.map(|(place, _)| (place, Vec::new())).into_iter().collect_vec();
        if beam.len() > rest.len() {
            tries.extend(self.displacing(section, &times, beam.len() - rest.len()).take(width));
        }
        for (place, displaced) in tries {
            self.without(&displaced, |search| {
                if search.evaluator.occupancy.obstacle(section, place).is_none() {
                    search.evaluator.occupancy.set(section, Some(place));
                    search.made.push((section, place));
                    search.extend(&[rest, &displaced].concat(), deeper);
                    search.made.pop();
                    search.evaluator.occupancy.set(section, None);
                }
            });
        }
    }

    /// The places that displace from one to `most` unmoved sections, the most promising first.
    fn displacing(
        &self,
        section: SectionId,
        times: &[TimeId],
        most: usize,
    ) -> std::vec::IntoIter<(Place, Vec<SectionId>)> {
        let evaluator = &*self.evaluator;
        let kind = |place: Place| (place.time, evaluator.kind_of_room(section, place.room));
        let (mut seen, mut costs) = (FxHashSet::default(), FxHashMap::default());
        times
            .iter()
            .flat_map(|&time| evaluator.places_at(section, time))
            .filter(|place| {
                place.room.is_none_or(|room| evaluator.term.room_is_open(room, place.time))
            })
            .flat_map(|place| {
                evaluator.ejections(section, place).into_iter().map(move |it| (place, it))
            })
            .filter(|(_, displaced)| (1..=most).contains(&displaced.len()))
            .filter(|(_, displaced)| self.made.iter().all(|(moved, _)| !displaced.contains(moved)))
            .filter(|(place, displaced)| seen.insert((kind(*place), displaced.clone())))
            .sorted_by_cached_key(|(place, displaced)| {
                let cost = costs
                    .entry(kind(*place))
                    .or_insert_with(|| evaluator.estimate(section, *place));
                // Small sections are the easiest to find another place for.
                (
                    *cost,
                    displaced.len(),
                    displaced.iter().map(|&s| evaluator.enrolled(s)).sum::<u32>(),
                )
            })
    }

    /// Runs `work` with some unmoved sections taken out of their places.
    fn without(&mut self, sections: &[SectionId], work: impl FnOnce(&mut Self)) {
        sections.iter().for_each(|&section| self.evaluator.occupancy.set(section, None));
        work(self);
        for &section in sections {
            self.evaluator.occupancy.set(section, self.evaluator.start.places[section]);
        }
    }
}
