//! Folds all that depends on one section's place alone into the prices of its times and rooms.

use aula_model::scope::{Context, Scope};
use aula_model::{Place, PolicyId, RoomId, SectionId, TimeId, TimeOption};
use indexmap::IndexSet;
use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::Weighted;
use crate::problem::{Cost, Section, TimeOffer};

type RoomSet = Vec<(Option<RoomId>, Cost)>;

/// What a section pays wherever a policy covers. With no price, it is barred there.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Surcharge {
    pub policy: PolicyId,
    pub price: Option<Cost>,
}

pub(super) struct Offers<'a> {
    context: &'a Context<'a>,
    priced: Vec<(Scope, Cost)>,
    sets: IndexSet<RoomSet, FxBuildHasher>,
    /// What some surcharges make of a set, since many sections and times share both.
    surcharged: FxHashMap<(usize, Vec<Surcharge>), (usize, Cost)>,
}

impl<'a> Offers<'a> {
    pub(super) fn new(context: &'a Context<'a>, weighted: &[Weighted]) -> Self {
        let priced =
            weighted.iter().filter(|it| it.price > 0).map(|it| (it.criterion.scope(), it.price));
        let is_of_places =
            |it: &(Scope, _)| matches!(it.0, Scope::Time(_) | Scope::Room(_) | Scope::Place(_));
        let priced = priced.filter(is_of_places).collect();
        Self { context, priced, sets: IndexSet::default(), surcharged: FxHashMap::default() }
    }

    pub(super) fn into_room_sets(self) -> Vec<RoomSet> {
        self.sets.into_iter().collect()
    }

    pub(super) fn section(&mut self, id: SectionId, surcharges: &[Surcharge]) -> Section {
        let (tallied, policies) = (self.context.tallied, self.context.term.policies());
        let options = &tallied.options[id];
        let rooms = options.rooms.iter().map(|&room| {
            let count = |scope| match (scope, room) {
                (Scope::Room(count), Some(room)) => count(tallied, id, room),
                _ => 0,
            };
            (room, self.total(count))
        });
        let (own, least) = self.intern(rooms.collect());

        let covers = |surcharge: &Surcharge, time| policies[surcharge.policy].covers_time(time);
        let (always, at_times): (Vec<_>, Vec<_>) = surcharges
            .iter()
            .partition(|it| options.times.iter().all(|option| covers(it, option.time)));
        let (room_set, for_policies) = self.surcharge(own, always);
        let times = options.times.iter().map(|option: &TimeOption| {
            let then = at_times.iter().filter(|it| covers(it, option.time)).copied().collect();
            let (set, for_hours) = self.surcharge(room_set, then);
            let (set, for_place) = self.price_places(id, option.time, set);
            let for_time = self.total(|scope| match scope {
                Scope::Time(count) => count(tallied, id, option),
                _ => 0,
            });
            let parts = [least, for_policies, for_hours, for_place, for_time];
            let penalty = parts.into_iter().fold(0, Cost::saturating_add);
            TimeOffer { time: option.time, penalty, room_set: set }
        });
        let (times, parent) = (times.collect(), tallied.term.sections[id].parent);
        Section { times, room_set, limit: options.limit, parent }
    }

    fn total(&self, count: impl Fn(Scope) -> u64) -> Cost {
        let prices =
            self.priced.iter().map(|&(scope, price)| price.saturating_mul(count(scope) as Cost));
        prices.fold(0, Cost::saturating_add)
    }

    /// Takes out what every room costs, which is returned apart, so that more sections share a set.
    fn intern(&mut self, mut set: RoomSet) -> (usize, Cost) {
        let least = set.iter().map(|&(_, price)| price).min().unwrap_or(0);
        set.iter_mut().for_each(|(_, price)| *price -= least);
        (self.sets.insert_full(set).0, least)
    }

    fn surcharge(&mut self, set: usize, surcharges: Vec<Surcharge>) -> (usize, Cost) {
        if surcharges.is_empty() {
            return (set, 0);
        }
        let key = (set, surcharges);
        if let Some(&known) = self.surcharged.get(&key) {
            return known;
        }
        let policies = self.context.term.policies();
        let rooms = self.sets[set].iter().filter_map(|&(room, price)| {
            let mut due = key.1.iter().filter(|it| policies[it.policy].covers_room(room));
            Some((room, due.try_fold(price, |sum, it| Some(sum.saturating_add(it.price?)))?))
        });
        let found = self.intern(rooms.collect());
        *self.surcharged.entry(key).or_insert(found)
    }

    /// Adds the criteria that look at a time and a room together.
    fn price_places(&mut self, id: SectionId, time: TimeId, set: usize) -> (usize, Cost) {
        if !self.priced.iter().any(|(scope, _)| matches!(scope, Scope::Place(_))) {
            return (set, 0);
        }
        let price = |room| {
            self.total(|scope| match scope {
                Scope::Place(count) => count(self.context, id, Some(Place { time, room })),
                _ => 0,
            })
        };
        let rooms = &self.sets[set];
        if let Ok(same) = rooms.iter().map(|&(room, _)| price(room)).all_equal_value() {
            return (set, same);
        }
        self.intern(
            rooms.iter().map(|&(room, own)| (room, own.saturating_add(price(room)))).collect(),
        )
    }
}
