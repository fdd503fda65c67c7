//! The seating as the sections see it: who sits in each, and what moving it would cost them.

use aula_model::{IndexVec, Place, RoomId, SectionId, StudentId, TimeId};
use itertools::Itertools;

use super::{Request, Seating};
use crate::problem::Cost;

/// Each section's students, as they were when it was last [filled](Rosters::fill).
#[derive(Clone)]
pub(crate) struct Rosters {
    /// Each with the request and the slot that hold the section.
    seats: IndexVec<SectionId, Vec<(Request, u32)>>,
    /// The students whom a section's place can keep from a seat by more than its time: those of its
    /// own who have needs or teach, and any who teaches it.
    obstructable: IndexVec<SectionId, Vec<StudentId>>,
    /// What those students' obstructed seats cost, beyond the prices of their times.
    obstructions: IndexVec<StudentId, Cost>,
    /// What the stake of a forbidden seat is multiplied by.
    rate: Cost,
    /// What a move that is being tried has replaced.
    former_places: Vec<(SectionId, Option<Place>)>,
    former_obstructions: Vec<(StudentId, Cost)>,
}

impl Rosters {
    pub(crate) fn new(seating: &Seating) -> Self {
        let (problem, count) = (seating.requests.problem, seating.venues.len());
        Self {
            seats: vec![Vec::new(); count].into(),
            obstructable: vec![Vec::new(); count].into(),
            obstructions: problem.requests.iter().map(|_| 0).collect(),
            rate: 0,
            former_places: Vec::new(),
            former_obstructions: Vec::new(),
        }
    }

    /// Returns all that the seating costs but for its clashes and the prices of its seats' times.
    pub(crate) fn fill(&mut self, seating: &Seating, rate: Cost) -> Cost {
        let requests = seating.requests;
        self.rate = rate;
        self.seats.iter_mut().for_each(Vec::clear);
        self.obstructable.iter_mut().for_each(Vec::clear);
        let mut cost = seating.days.as_ref().map_or(0, |days| days.cost());
        for request in &requests.all {
            for slot in request.slots() {
                cost += requests.loss(slot, seating.slots[slot]);
                if seating.slots[slot] != requests.vacant {
                    self.seats[seating.slots[slot]].push((*request, slot as u32));
                }
            }
        }
        let Some(criteria) = requests.criteria else { return cost };
        let prices_outcomes = criteria.prices_outcomes();
        for student in requests.problem.requests.indices() {
            cost += if prices_outcomes { seating.outcome_cost(student) } else { 0 };
            if criteria.prices_seats()
                && requests.of(student).first().is_some_and(|it| it.can_be_obstructed)
            {
                for &section in
                    seating.held_by(student).iter().chain(criteria.context.teaching(student))
                {
                    self.obstructable[section].push(student);
                }
                self.obstructions[student] = self.obstruction(seating, student);
                cost += self.obstructions[student];
            }
        }
        cost + (0..requests.cohorts.len())
            .map(|cohort| seating.shortfall_cost(cohort))
            .sum::<Cost>()
    }

    /// Each seat of a section, as its request and its slot.
    #[inline]
    pub(crate) fn of(
        &self,
        section: SectionId,
    ) -> impl ExactSizeIterator<Item = (&Request, usize)> {
        self.seats[section].iter().map(|(request, slot)| (request, *slot as usize))
    }

    fn obstruction(&self, seating: &Seating, student: StudentId) -> Cost {
        let Some(table) = &seating.requests.seat_prices else { return 0 };
        let of_slot = |request: &Request, slot: usize| {
            let section = seating.slots[slot];
            let obstructed = seating.obstructed_price(request, section)?;
            let plain = table.get(request, seating.venues[section].column);
            let conflicts = Cost::from(obstructed.is_forbidden) - Cost::from(plain.is_forbidden);
            Some(
                obstructed.cost - plain.cost + conflicts * seating.requests.stake(slot) * self.rate,
            )
        };
        let requests = seating.requests.of(student).iter();
        requests.flat_map(|it| it.slots().filter_map(move |slot| of_slot(it, slot))).sum()
    }

    /// The most that moving a section could save by ending obstructions.
    #[inline]
    pub(crate) fn gain_bound(&self, section: SectionId) -> Cost {
        self.obstructable[section].iter().map(|&student| self.obstructions[student].max(0)).sum()
    }

    /// About what a room would cost those of a section's students whose needs it lacks.
    #[inline]
    pub(crate) fn access_price(
        &self,
        seating: &Seating,
        section: SectionId,
        room: Option<RoomId>,
    ) -> Cost {
        let Some(criteria) =
            seating.requests.criteria.filter(|_| !self.obstructable[section].is_empty())
        else {
            return 0;
        };
        let price = |&student: &StudentId| {
            let mut slots = seating.requests.slots_of(student);
            let slot = slots.find(|&slot| seating.slots[slot] == section)?;
            criteria
                .context
                .lacks_a_need(student, room)
                .then(|| seating.requests.stake(slot) * self.rate)
        };
        self.obstructable[section].iter().filter_map(price).sum()
    }

    /// Sets `prices` to what a section's seats would cost at each of `times`, and returns what they
    /// would cost with no time. `sums` is scratch.
    pub(crate) fn price_times(
        &self,
        seating: &Seating,
        section: SectionId,
        times: impl Iterator<Item = TimeId>,
        prices: &mut [Cost],
        sums: &mut Vec<Cost>,
    ) -> Cost {
        let Some(table) = &seating.requests.seat_prices else { return 0 };
        sums.clear();
        for (request, slot) in self.of(section) {
            table.add_row(request, seating.requests.stake(slot) * self.rate, sums);
        }
        let sum = |time| sums.get(table.column(section, time) as usize).copied().unwrap_or(0);
        prices.iter_mut().zip(times).for_each(|(price, time)| *price = sum(Some(time)));
        sum(None)
    }

    /// Sets `estimates` to what a section would add to its students' days at each of `places`, with
    /// every other section where it now is.
    pub(crate) fn estimate_days(
        &self,
        seating: &mut Seating,
        section: SectionId,
        places: impl Iterator<Item = Place>,
        estimates: &mut [Cost],
    ) {
        let Seating { requests, days: Some(days), slots, venues, .. } = seating else { return };
        let candidates = places.map(|place| requests.venue(section, Some(place))).collect_vec();
        estimates.fill(0);
        for (&Request { student, .. }, _) in self.of(section) {
            let held = &slots[requests.slots_of(student)];
            days.add_estimates(
                requests,
                (student, section),
                (held, venues),
                &candidates,
                estimates,
            );
        }
    }

    /// What the criteria that break ties would hold against a section's seats at a time.
    pub(crate) fn tie(&self, seating: &Seating, section: SectionId, time: TimeId) -> Cost {
        let Some(criteria) = seating.requests.criteria else { return 0 };
        let seats = self.of(section).filter_map(|(request, _)| seating.seat(request, section));
        seats
            .map(|seat| criteria.seat_tie(aula_model::scope::Seat { time: Some(time), ..seat }))
            .sum()
    }

    /// Moves sections for the time being, and returns what that changes in the students' days and
    /// obstructions. Call [`Self::conclude`] next.
    pub(crate) fn try_moves(
        &mut self,
        seating: &mut Seating,
        moves: impl Iterator<Item = (SectionId, Option<Place>)>,
    ) -> Cost {
        let (requests, mut delta) = (seating.requests, 0);
        for (section, place) in moves {
            let old = seating.venues[section];
            self.former_places.push((section, seating.places[section]));
            seating.place(section, place);
            let new = seating.venues[section];
            let Seating { days: Some(days), slots, venues, .. } = seating else { continue };
            if (old.key, old.meeting.days) != (new.key, new.meeting.days) {
                for &(Request { student, .. }, _) in &self.seats[section] {
                    delta += days.change(
                        requests,
                        student,
                        [&old, &new],
                        &slots[requests.slots_of(student)],
                        venues,
                    );
                }
            }
        }
        for &(section, _) in &self.former_places {
            for &student in &self.obstructable[section] {
                let cost = self.obstruction(seating, student);
                let former = std::mem::replace(&mut self.obstructions[student], cost);
                self.former_obstructions.push((student, former));
                delta += cost - former;
            }
        }
        delta
    }

    pub(crate) fn conclude(&mut self, seating: &mut Seating, is_kept: bool) {
        seating.conclude(is_kept);
        let (places, obstructions) =
            (self.former_places.drain(..), self.former_obstructions.drain(..));
        if !is_kept {
            places.for_each(|(section, place)| seating.place(section, place));
            obstructions.rev().for_each(|(student, cost)| self.obstructions[student] = cost);
        }
    }
}
