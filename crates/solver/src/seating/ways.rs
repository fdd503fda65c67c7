//! The *ways* through a course: a section of each component that goes with those above it.

use aula_model::{Seats, SectionId};

use super::{Request, Seating};
use crate::problem::{Component, Cost};
use crate::rng::Rng;

/// The ways multiply with a course's components. This is sixteen sections of each of three.
const MAX_WAYS_TRIED: usize = 4096;

/// What a way is worth. Less is better, field by field.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Worth {
    pub cost: Cost,
    /// By the criteria that break ties.
    pub tie: Cost,
    /// How full its sections are, which spreads students evenly.
    pub crowding: Cost,
}

/// A search of every way for a request whose slots are vacant.
#[derive(Clone, Default)]
pub(super) struct WaySearch {
    /// The way that the request had. With one, ties are counted, and worse ways are passed over.
    held: Option<Worth>,
    tries_the_full: bool,
    tried: usize,
    /// The best way that has free seats, and its sections.
    pub best: Option<Worth>,
    pub sections: Vec<SectionId>,
    /// How many ways differ from the one held only in how full they are, itself included.
    pub equals: usize,
    /// The sections of the better ways that are full.
    pub coveted: Vec<SectionId>,
}

impl WaySearch {
    pub(super) fn start(&mut self, held: Option<Worth>, tries_the_full: bool) {
        (self.held, self.tries_the_full) = (held, tries_the_full);
        (self.tried, self.best, self.equals) = (0, None, 0);
        self.coveted.clear();
    }

    /// The cost above which a way is of no interest.
    fn limit(&self) -> Cost {
        self.held.or(self.best).map_or(Cost::MAX, |worth| worth.cost)
    }
}

impl Seating<'_> {
    /// Seats requests as `wished` where they can be, and then the rest in any free seats.
    pub(super) fn seat_as_wished(&mut self, wished: &Seats) {
        let (requests, mut way) = (self.requests, Vec::new());
        let mut left: Vec<&Request> = Vec::new();
        for request in &requests.all {
            let held = wished.get(request.student).map_or(&[][..], Vec::as_slice);
            if !self.seat_in(request, |section| held.contains(&section), &mut way) {
                left.extend((!request.is_alternate).then_some(request));
            }
        }
        for request in left {
            // A re-solve leaves a student who had an alternate with that.
            if !self.holds_an_alternate(request.student) {
                self.seat_in(request, |_| true, &mut way);
            }
        }
        for student in requests.problem.requests.indices().filter(|_| requests.may_turn_away()) {
            while let Some(needless) = self.needless_alternate(student) {
                needless.slots().for_each(|slot| self.assign(needless, slot, requests.vacant));
            }
        }
    }

    /// Seats a request in the emptiest `allowed` sections. Limits nest, so no choice here can cost
    /// a later request its seat.
    fn seat_in(
        &mut self,
        request: &Request,
        allowed: impl Fn(SectionId) -> bool,
        way: &mut Vec<SectionId>,
    ) -> bool {
        let requests = self.requests;
        let has_room = |section: SectionId| self.spare[section] > 0 && allowed(section);
        let found =
            requests.problem.courses[request.course].configurations.iter().any(|components| {
                way.clear();
                components.iter().all(|component| {
                    let usable = requests
                        .under(component, way)
                        .filter(|&id| self.can_complete(components, id, &has_room));
                    let section = usable.max_by_key(|&section| self.spare[section]);
                    let section =
                        section.or(self.is_excused(component, way).then_some(requests.vacant));
                    way.extend(section);
                    section.is_some()
                })
            });
        if found {
            request
                .slots()
                .zip(way)
                .for_each(|(slot, section)| self.assign(request, slot, *section));
        }
        found
    }

    /// Whether a student who holds `above` needs no section of a component.
    #[inline]
    fn is_excused(&self, component: &Component, above: &[SectionId]) -> bool {
        !self.requests.problem.needs_every_component
            && self.requests.under(component, above).next().is_none()
    }

    /// Whether a section has room, and so does some section of each component that it needs beneath it.
    fn can_complete(
        &self,
        components: &[Component],
        section: SectionId,
        has_room: &impl Fn(SectionId) -> bool,
    ) -> bool {
        let (problem, own) = (self.requests.problem, self.requests.positions[section].component);
        has_room(section)
            && components.iter().filter(|below| below.parent == Some(own)).all(|below| {
                let mut children = self.requests.children(below, Some(section)).iter().peekable();
                (children.peek().is_none() && !problem.needs_every_component)
                    || children.any(|&child| self.can_complete(components, child, has_room))
            })
    }

    /// Whether a course has a free seat.
    pub(super) fn has_room(&self, request: &Request) -> bool {
        let has_room = |section: SectionId| self.spare[section] > 0;
        self.requests.problem.courses[request.course].configurations.iter().any(|components| {
            let mut roots = components.iter().filter(|component| component.parent.is_none());
            roots.all(|root| {
                root.sections.iter().any(|&id| self.can_complete(components, id, &has_room))
            })
        })
    }

    /// Moves a seated request to a random other section with free seats, and to whatever else that
    /// takes. Returns the change in cost, or nothing if it gives up.
    #[inline]
    pub(super) fn shift(
        &mut self,
        request: &Request,
        rng: &mut Rng,
        way: &mut Vec<SectionId>,
    ) -> Option<Cost> {
        let (requests, vacant) = (self.requests, self.requests.vacant);
        let target = rng.pick(&requests.choices[request.course])?;
        let (position, held) = (requests.positions[target], &self.slots[request.slots()]);
        if self.spare[target] == 0 || held[0] == vacant || held[position.component] == target {
            return None;
        }
        way.clear();
        way.extend_from_slice(held);
        if requests.positions[held[0]].configuration != position.configuration {
            way.fill(vacant);
        }
        let sections = &requests.problem.sections;
        for section in std::iter::successors(Some(target), |&section| sections[section].parent) {
            way[requests.positions[section].component] = section;
        }
        let components =
            &requests.problem.courses[request.course].configurations[position.configuration];
        for (at, component) in components.iter().enumerate() {
            let own = way[at];
            if own == vacant || sections[own].parent != component.parent.map(|above| way[above]) {
                let mut open =
                    requests.under(component, way).filter(|&section| self.spare[section] > 0);
                let section = open.nth(rng.below(open.clone().count()));
                way[at] = section.or_else(|| self.is_excused(component, way).then_some(vacant))?;
            } else if own != held[at] && self.spare[own] == 0 {
                return None;
            }
        }
        Some(self.take_way(request, way))
    }

    #[inline]
    pub(super) fn take_way(&mut self, request: &Request, way: &[SectionId]) -> Cost {
        request.slots().zip(way).map(|(slot, &section)| self.set(request, slot, section)).sum()
    }

    pub(super) fn vacate(&mut self, request: &Request) -> Cost {
        request.slots().map(|slot| self.set(request, slot, self.requests.vacant)).sum()
    }

    /// Gives an unseated request its cheapest way with free seats, and returns the change in cost.
    pub(super) fn take_best_way(&mut self, request: &Request) -> Option<Cost> {
        let mut search = std::mem::take(&mut self.way_search);
        search.start(None, false);
        self.search_ways(request, &mut search);
        let delta = search.best.map(|_| self.take_way(request, &search.sections));
        self.way_search = search;
        delta
    }

    /// Prices the ways for an unseated request, and leaves it unseated.
    pub(super) fn search_ways(&mut self, request: &Request, search: &mut WaySearch) {
        for components in &self.requests.problem.courses[request.course].configurations {
            self.extend(search, request, components, 0, 0, true);
        }
    }

    /// Fills the slots from the component `at` on. Those before it have cost `so_far`.
    fn extend(
        &mut self,
        search: &mut WaySearch,
        request: &Request,
        components: &[Component],
        at: usize,
        so_far: Cost,
        is_free: bool,
    ) {
        let (requests, slots) = (self.requests, request.slots());
        let Some(component) = components.get(at) else {
            return self.record(search, request, so_far, is_free);
        };
        let parent = component.parent.map(|above| self.slots[slots.start + above]);
        let (slot, sections) = (slots.start + at, requests.children(component, parent));
        if sections.is_empty() && !requests.problem.needs_every_component {
            return self.extend(search, request, components, at + 1, so_far, is_free);
        }
        let floor = so_far - self.gain_bound(request);
        for &section in sections {
            let is_free = is_free && self.spare[section] > 0;
            let is_spent = search.tried >= MAX_WAYS_TRIED && (search.best.is_some() || !is_free);
            if is_spent || !(is_free || search.tries_the_full) {
                continue;
            }
            let price = self.price(request, slot, section);
            if floor + price <= search.limit() {
                let mark = self.mark();
                let delta = price - self.price(request, slot, requests.vacant)
                    + self.replace(request, slot, section);
                self.extend(search, request, components, at + 1, so_far + delta, is_free);
                self.roll_back(mark);
            }
        }
    }

    /// Notes the way that a request now holds.
    fn record(&self, search: &mut WaySearch, request: &Request, cost: Cost, is_free: bool) {
        search.tried += 1;
        if cost > search.limit() {
            return;
        }
        let (way, mut worth) = (&self.slots[request.slots()], Worth { cost, ..Worth::default() });
        if let Some(held) = search.held {
            worth.tie = way.iter().map(|&section| self.seat_tie(request, section)).sum();
            search.equals += usize::from((cost, worth.tie) == (held.cost, held.tie));
            if !is_free && (cost, worth.tie) < (held.cost, held.tie) {
                search.coveted.extend(way);
            }
        }
        if is_free {
            worth.crowding = way.iter().map(|&section| self.crowding(section, 1)).sum();
            if search.best.is_none_or(|best| worth < best) {
                search.best = Some(worth);
                way.clone_into(&mut search.sections);
            }
        }
    }

    pub(super) fn seat_tie(&self, request: &Request, section: SectionId) -> Cost {
        let seat = self.requests.criteria.zip(self.seat(request, section));
        seat.map_or(0, |(criteria, seat)| criteria.seat_tie(seat))
    }

    /// What a student adds to a section's enrolment squared over its limit, a sum that is least when
    /// siblings are equally full. `seated` is 1 if the student is in it already.
    pub(super) fn crowding(&self, section: SectionId, seated: Cost) -> Cost {
        let limit =
            self.requests.problem.sections.get(section).map_or(0, |it| Cost::from(it.limit));
        if limit == 0 {
            0
        } else {
            ((2 * (limit - Cost::from(self.spare[section]) - seated) + 1) << 20) / limit
        }
    }
}
