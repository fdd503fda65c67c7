//! The cost of a timetable for an ITC-2019 problem, counted slowly and plainly. It scores solutions,
//! and it is what the checking mode holds the search's running cost against.

use aula_model::{Place, Places, RoomId, SectionId, Timetable};
use itertools::Itertools;

use crate::problem::{Cost, Problem, Rule};

/// A hard constraint on places that a timetable breaks.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Breach {
    NotOffered(SectionId),
    RoomUnavailable(SectionId, RoomId),
    RoomShared([SectionId; 2], RoomId),
    Rule(usize),
}

/// The parts of the cost, before their weights.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct Recount {
    pub unplaced: usize,
    pub time: Cost,
    pub room: Cost,
    pub rule: Cost,
    pub clash: Cost,
    pub breaches: Vec<Breach>,
    /// The rules' penalties with their weights.
    weighted_rules: Cost,
}

impl Recount {
    pub(crate) fn new(problem: &Problem, Timetable { places, seats }: &Timetable) -> Self {
        let mut count = Self::default();
        for (section, place) in places.iter_enumerated() {
            match place {
                Some(place) => count.add_place(problem, section, *place),
                None => count.unplaced += 1,
            }
        }
        count.add_shared_rooms(problem, places);
        for (index, rule) in problem.rules.iter().enumerate() {
            let breaches = breaches(problem, rule, places);
            match rule.penalty {
                Some(penalty) => {
                    let cost = rule.kind.cost(penalty, breaches, problem.weeks) as Cost;
                    count.rule += cost;
                    count.weighted_rules =
                        cost.saturating_mul(rule.weight).saturating_add(count.weighted_rules);
                }
                None if breaches > 0 => count.breaches.push(Breach::Rule(index)),
                None => {}
            }
        }
        for held in seats {
            let pairs = held.iter().filter_map(|&section| places[section]).array_combinations();
            count.clash += pairs.filter(|&[a, b]| problem.clash(a, b)).count() as Cost;
        }
        count
    }

    pub(crate) fn cost(&self, problem: &Problem) -> Cost {
        let weights = problem.weights;
        [
            (weights.time, self.time),
            (weights.room, self.room),
            (1, self.weighted_rules),
            (weights.clash, self.clash),
        ]
        .into_iter()
        .fold(0, |cost, (weight, part)| part.saturating_mul(weight).saturating_add(cost))
    }

    fn add_place(&mut self, problem: &Problem, id: SectionId, place: Place) {
        let section = &problem.sections[id];
        let time = section.times.iter().find(|offer| offer.time == place.time);
        let room = problem.room_sets[section.room_set].iter().find(|(room, _)| *room == place.room);
        let Some((time, &(_, room))) = time.zip(room) else {
            return self.breaches.push(Breach::NotOffered(id));
        };
        self.time += time.penalty;
        self.room += room;
        if let Some(room) = place.room.filter(|&room| !problem.is_open(room, place.time)) {
            self.breaches.push(Breach::RoomUnavailable(id, room));
        }
    }

    fn add_shared_rooms(&mut self, problem: &Problem, places: &Places) {
        let in_rooms = places
            .iter_enumerated()
            .filter_map(|(section, place)| {
                place.and_then(|place| Some((place.room?, section, place.time)))
            })
            .sorted_unstable()
            .collect_vec();
        for in_room in in_rooms.chunk_by(|a, b| a.0 == b.0) {
            for [&(room, a, first), &(_, b, second)] in in_room.iter().array_combinations() {
                if problem.meetings[first].overlaps(&problem.meetings[second]) {
                    self.breaches.push(Breach::RoomShared([a, b], room));
                }
            }
        }
    }
}

fn breaches(problem: &Problem, rule: &Rule, places: &Places) -> u64 {
    let places = rule.sections.iter().filter_map(|&section| places[section]);
    rule.kind.breaches(places, |time| problem.meetings[time], |a, b| problem.travel(a, b))
}
