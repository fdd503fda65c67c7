//! A quick estimate of what a place costs a section, to choose the few places worth pricing.
//!
//! It covers the criteria that add up over places, groups, pairs and seats. It leaves out those
//! that judge a student's whole day or ballot, and it reseats nobody. No estimate is ever shown.

use aula_model::scope::{Group, Scope};
use aula_model::{IndexVec, Place, RoomId, RuleKind, SectionId};
use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::Reader;
use crate::evaluator::Evaluator;

/// What the estimates for one section draw on.
pub(crate) struct Estimator<'a> {
    /// Each scope that has a weight, but for the groups.
    scopes: Vec<(Scope, u64)>,
    /// The groups that the section is in, with their criterion's weight.
    groups: Vec<(Group<'a>, u64)>,
    /// The sections that share students with it, and what a clash with each would cost.
    neighbours: Vec<(SectionId, u64)>,
    kinds: IndexVec<RoomId, RoomKind>,
}

/// Rooms of one kind are interchangeable for a section, so only one of them needs trying.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(crate) struct RoomKind {
    /// Equal for rooms that are as far from everywhere, and lack the same students' needs.
    pub for_students: usize,
    /// Equal for rooms that also cost the same, fall under the same policies, and keep the same
    /// other places from being used.
    otherwise: usize,
}

impl<'a> Evaluator<'a> {
    /// The part of the cost that depends on a section's place, with the others where they now are.
    pub(crate) fn estimate(&self, section: SectionId, place: Place) -> i64 {
        let (tallied, term, context) = (self.tallied, self.term, &self.context);
        let Estimator { scopes, groups, neighbours, .. } = self.estimator(section);
        let with = |at| move |other| if other == section { at } else { self.place(other) };
        let option = tallied.options[section].at(place.time);

        let by_scope = scopes.iter().map(|&(scope, weight)| {
            weight.saturating_mul(match scope {
                Scope::Time(count) => option.map_or(0, |option| count(tallied, section, option)),
                Scope::Room(count) => place.room.map_or(0, |room| count(tallied, section, room)),
                Scope::Place(count) => count(context, section, Some(place)),
                Scope::Seat { count, .. } => (self.students[section].iter())
                    .map(|&who| count(context, context.seat(who, section, with(Some(place)))))
                    .sum(),
                _ => 0,
            })
        });
        let clashes = neighbours.iter().filter_map(|&(other, cost)| {
            self.place(other).is_some_and(|at| term.clash(place, at)).then_some(cost)
        });
        let by_group = groups.iter().map(|&(group, weight)| {
            let penalty = |at| group.penalty(term, with(at));
            weight.saturating_mul(match group {
                // A quota may hold thousands of sections, and most places leave it as it is.
                Group::Quota(quota) if !term.policies()[quota.policy].covers(place) => 0,
                Group::Quota(_) => penalty(Some(place)) - penalty(None),
                Group::Rule(_) => penalty(Some(place)),
            })
        });
        let total = by_scope.chain(clashes).chain(by_group).fold(0, u64::saturating_add);
        total.try_into().unwrap_or(i64::MAX)
    }

    pub(crate) fn kind_of_room(&self, section: SectionId, room: Option<RoomId>) -> RoomKind {
        room.map(|room| self.estimator(section).kinds[room]).unwrap_or_default()
    }

    fn estimator(&self, section: SectionId) -> &Estimator<'a> {
        self.estimators[section].get_or_init(|| {
            let (mut scopes, mut groups) = (Vec::new(), Vec::new());
            for (scope, weight) in self.weighted_scopes() {
                let Scope::Group(all) = scope else {
                    scopes.push((scope, weight));
                    continue;
                };
                let own = all(self.term).into_iter().filter(|it| it.sections().contains(&section));
                groups.extend(own.map(|group| (group, weight)));
            }
            let (neighbours, kinds) =
                (self.neighbours(section, &scopes), self.room_kinds(section, &scopes));
            Estimator { scopes, groups, neighbours, kinds }
        })
    }

    /// A seat that cannot be attended may cost its student the course, so it is given the
    /// heaviest weight that there is.
    fn weighted_scopes(&self) -> impl Iterator<Item = (Scope, u64)> {
        let heaviest = self.criteria().map(|(_, weight)| weight).max().unwrap_or(0).max(1);
        self.criteria().map(move |(criterion, weight)| {
            let is_hard = criterion.is_hard(self.term.objective());
            (criterion.scope(), u64::from(if is_hard { heaviest } else { weight }))
        })
    }

    fn neighbours(&self, section: SectionId, scopes: &[(Scope, u64)]) -> Vec<(SectionId, u64)> {
        let pairs = scopes.iter().filter(|(scope, _)| matches!(scope, Scope::Pair));
        let weight: u64 = pairs.map(|&(_, weight)| weight).sum();
        let held = self.students[section].iter().flat_map(|&student| &self.start.seats[student]);
        let others = held.copied().filter(|&other| other != section).sorted_unstable();
        others.dedup_with_count().map(|(shared, other)| (other, shared as u64 * weight)).collect()
    }

    fn room_kinds(&self, id: SectionId, scopes: &[(Scope, u64)]) -> IndexVec<RoomId, RoomKind> {
        let (term, context) = (self.term, &self.context);
        let tells_rooms_apart = scopes.iter().any(|(scope, _)| matches!(scope, Scope::Place(_)))
            || term.sections[id].rules.iter().any(|&rule| is_about_rooms(term.rules[rule].kind));
        let mut with_needs = self.students[id].clone();
        with_needs
            .retain(|&who| self.reader == Reader::Registrar && context.can_be_obstructed(who));

        let mut kinds = IndexVec::from_vec(vec![RoomKind::default(); term.rooms.len()]);
        let (mut for_students, mut otherwise) = (FxHashMap::default(), FxHashMap::default());
        for &room in self.tallied.options[id].rooms.iter().flatten() {
            let lacking = with_needs.iter().map(|&who| context.lacks_a_need(who, Some(room)));
            let counts = scopes.iter().filter_map(|&(scope, _)| match scope {
                Scope::Room(count) => Some(count(self.tallied, id, room)),
                _ => None,
            });
            let policies = term.quotas_of(id).iter().map(|&quota| term.quotas()[quota].policy);
            let covered = policies.map(|policy| term.policies()[policy].covers_room(Some(room)));
            let unique = (tells_rooms_apart || !term.adjoining(room).is_empty()).then_some(room);
            let key = (counts.collect_vec(), covered.collect_vec(), term.turnaround(room), unique);
            kinds[room] = RoomKind {
                for_students: intern(&mut for_students, (term.site(room), lacking.collect_vec())),
                otherwise: intern(&mut otherwise, key),
            };
        }
        kinds
    }
}

/// Whether a rule asks which room a section is in, and not only how far away that is.
pub(crate) fn is_about_rooms(kind: RuleKind) -> bool {
    matches!(kind, RuleKind::SameRoom | RuleKind::DifferentRoom)
}

fn intern<K: Eq + std::hash::Hash>(numbers: &mut FxHashMap<K, usize>, key: K) -> usize {
    let next = numbers.len();
    *numbers.entry(key).or_insert(next)
}
