//! Short chains of moves that make way for a section: it takes a place, and whatever it displaces
//! takes another.

use aula_model::{Place, SectionId, TimeId};
use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};

use crate::board::Board;
use crate::{Price, Spot};

/// For each move of a chain but its last, how many displacing places are followed up.
pub(crate) type Breadth = &'static [usize];

/// Two moves, through the few most promising rooms: cheap enough for every time of an explanation.
pub(crate) const GLANCE: &[Breadth] = &[&[8]];

/// Two moves through any room, and three, as many as a person will weigh, through the most
/// promising.
pub(crate) const THOROUGH: &[Breadth] = &[&[usize::MAX], &[12, 8]];

/// Moves that keep every hard constraint when they are made together.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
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

type Moves = Vec<(SectionId, Place)>;

impl Board<'_> {
    /// The cheapest chains found that bring a section to a time. A longer chain is offered only if
    /// it is cheaper than every shorter one. The board is left as it was.
    pub(crate) fn chains(
        &mut self,
        section: SectionId,
        time: TimeId,
        effort: &[Breadth],
        most: usize,
    ) -> Vec<Chain> {
        if self.tallied.options[section].at(time).is_none() {
            return Vec::new();
        }
        let mut search = Search { board: self, time, made: Vec::new(), found: Vec::new() };
        search.without(&[section], |search| {
            effort.iter().for_each(|breadth| search.extend(&[section], breadth));
        });
        let priced = search.found.into_iter().unique().map(|moves| (self.price(&moves), moves));
        let mut shortest = usize::MAX;
        priced
            .sorted_by_key(|(price, moves)| (price.cost, moves.len()))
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

    /// The sections that cannot stay if this one takes the place.
    fn displaced(&self, id: SectionId, place: Place) -> Vec<SectionId> {
        let (term, section) = (self.term, &self.term.sections[id]);
        let mut displaced = self.occupancy.holders(id, place).collect_vec();
        let taught = section.instructors.iter().flat_map(|&who| &term.teaching[who]);
        displaced.extend(
            taught.filter(|&&other| self.place(other).is_some_and(|at| term.clash(place, at))),
        );
        for &rule in section.rules.iter().filter(|&&rule| term.rules[rule].penalty.is_none()) {
            displaced.extend(term.rules[rule].sections.iter().filter(|&&other| {
                let pair =
                    |s| if s == id { Some(place) } else { self.place(s).filter(|_| s == other) };
                other != id && term.breaches(rule, pair) > 0
            }));
        }
        displaced.sort_unstable();
        displaced.dedup();
        displaced
    }
}

struct Search<'b, 'a> {
    board: &'b mut Board<'a>,
    /// The time of the first move.
    time: TimeId,
    made: Moves,
    found: Vec<Moves>,
}

impl Search<'_, '_> {
    /// Finds places for the `waiting` sections, which are off the board.
    fn extend(&mut self, waiting: &[SectionId], breadth: &[usize]) {
        let Some((&section, rest)) = waiting.split_first() else {
            return self.found.push(self.made.clone());
        };
        let (&width, deeper) = breadth.split_first().unwrap_or((&0, &[]));
        let times = match self.made.is_empty() {
            true => vec![self.time],
            false => self.board.tallied.options[section].times.iter().map(|o| o.time).collect(),
        };
        let free = times.iter().filter_map(|&time| self.board.cheapest_free(section, time));
        let free = free.min_by_key(|&(_, cost)| cost);
        let mut tries = free.map(|(place, _)| (place, Vec::new())).into_iter().collect_vec();
        if breadth.len() > rest.len() {
            tries.extend(self.displacing(section, &times, breadth.len() - rest.len()).take(width));
        }
        for (place, displaced) in tries {
            self.without(&displaced, |search| {
                if search.board.occupancy.obstacle(section, place).is_none() {
                    search.board.occupancy.set(section, Some(place));
                    search.made.push((section, place));
                    search.extend(&[rest, &displaced].concat(), deeper);
                    search.made.pop();
                    search.board.occupancy.set(section, None);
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
        let board = &*self.board;
        let kind = |place: Place| (place.time, board.kind_of_room(section, place.room));
        let (mut seen, mut costs) = (FxHashSet::default(), FxHashMap::default());
        times
            .iter()
            .flat_map(|&time| board.places_at(section, time))
            .filter(|place| place.room.is_none_or(|room| board.term.room_is_open(room, place.time)))
            .map(|place| (place, board.displaced(section, place)))
            .filter(|(_, displaced)| (1..=most).contains(&displaced.len()))
            .filter(|(_, displaced)| self.made.iter().all(|(moved, _)| !displaced.contains(moved)))
            .filter(|(place, displaced)| seen.insert((kind(*place), displaced.clone())))
            .sorted_by_cached_key(|(place, displaced)| {
                let cost =
                    costs.entry(kind(*place)).or_insert_with(|| board.cost_at(section, *place));
                // Small sections are the easiest to find another place for.
                (*cost, displaced.len(), displaced.iter().map(|&s| board.enrolled(s)).sum::<u32>())
            })
    }

    /// Runs `work` with some unmoved sections off the board.
    fn without(&mut self, sections: &[SectionId], work: impl FnOnce(&mut Self)) {
        sections.iter().for_each(|&section| self.board.occupancy.set(section, None));
        work(self);
        for &section in sections {
            self.board.occupancy.set(section, self.board.start.places[section]);
        }
    }
}
