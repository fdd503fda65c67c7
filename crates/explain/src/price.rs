//! What moves do to a timetable's figures.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use aula_model::{CourseId, Place, SectionId};
use itertools::Itertools;
use serde::{Deserialize, Serialize};

use crate::board::Board;

/// The change in each figure, with every student keeping their seats. Below zero is better.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Price {
    pub cost: i64,
    pub unplaced: i64,
    pub clash: i64,
    pub vote: i64,
    pub rank: i64,
    pub rule: i64,
    /// `clash` by the other course, from the most added to the most removed.
    pub clashes: Vec<ClashChange>,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct ClashChange {
    pub course: String,
    pub change: i64,
}

impl Board<'_> {
    /// The price of giving each of some distinct sections a place, against the starting timetable.
    pub(crate) fn price(&self, moves: &[(SectionId, Place)]) -> Price {
        let term = self.term;
        let moved: BTreeMap<SectionId, Place> = moves.iter().copied().collect();
        let before = |section: SectionId| self.start.places[section];
        let after = |section| moved.get(&section).copied().or(before(section));

        let mut price = Price::default();
        let mut clashes: BTreeMap<CourseId, i64> = BTreeMap::new();
        for &(section, place) in moves {
            let (was, now) = (before(section), Some(place));
            for &(other, students) in self.neighbours(section) {
                // A pair that both move is counted once.
                if other > section || !moved.contains_key(&other) {
                    let change = self.clash(now, after(other)) - self.clash(was, before(other));
                    *clashes.entry(term.sections[other].course).or_default() += change * students;
                }
            }
            let [(vote_was, rank_was), (vote, rank)] = [was, now].map(|at| self.loss(section, at));
            price.unplaced -= i64::from(was.is_none());
            price.vote += vote - vote_was;
            price.rank += rank - rank_was;
        }
        let rules = moves.iter().flat_map(|&(section, _)| &term.sections[section].rules).unique();
        price.rule = rules
            .map(|&rule| term.rule_cost(rule, after) as i64 - term.rule_cost(rule, before) as i64)
            .sum();
        price.clash = clashes.values().sum();
        price.cost = self.weigh([price.clash, price.vote, price.rank, price.rule]);
        price.clashes = clashes
            .into_iter()
            .filter(|&(_, change)| change != 0)
            .sorted_by_key(|&(_, change)| Reverse(change))
            .map(|(course, change)| ClashChange {
                course: term.course_names[course].into(),
                change,
            })
            .collect();
        price
    }

    /// The part of the cost that depends on a section's place, with the others where they now are.
    pub(crate) fn cost_at(&self, section: SectionId, place: Place) -> i64 {
        let neighbours = self.neighbours(section).iter();
        let clash = neighbours.map(|&(other, n)| n * self.clash(Some(place), self.place(other)));
        let (vote, rank) = self.loss(section, Some(place));
        let moved = |other| if other == section { Some(place) } else { self.place(other) };
        let rules = self.term.sections[section].rules.iter();
        let rule = rules.map(|&rule| self.term.rule_cost(rule, moved) as i64);
        self.weigh([clash.sum(), vote, rank, rule.sum()])
    }

    fn clash(&self, a: Option<Place>, b: Option<Place>) -> i64 {
        a.zip(b).is_some_and(|(a, b)| self.term.clash(a, b)).into()
    }

    /// What a section adds to `vote` and to `rank`.
    fn loss(&self, section: SectionId, place: Option<Place>) -> (i64, i64) {
        let option = place.and_then(|place| self.tallied.options[section].at(place.time));
        option.map_or((0, 0), |option| (option.votes_lost.into(), (option.rank - 1).into()))
    }

    fn weigh(&self, figures: [i64; 4]) -> i64 {
        let weights = self.term.settings().weights;
        std::iter::zip([weights.clash, weights.vote, weights.rank, weights.rule], figures)
            .fold(0, |cost, (weight, figure)| {
                figure.saturating_mul(weight.into()).saturating_add(cost)
            })
    }
}
