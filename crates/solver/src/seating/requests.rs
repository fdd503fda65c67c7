//! The requests laid out for speed. They never change, and all threads share them.

use std::ops::Range;

use aula_model::scope::Class;
use aula_model::{CourseId, IndexVec, Place, SectionId, StudentId};
use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::seat_prices::SeatPrices;
use super::{Venue, days};
use crate::grid::Grid;
use crate::problem::{Component, Cost, MAX_CHARGE, Problem};
use crate::term::StudentCriteria;

/// Under `week`, the rate at which a conflict costs its whole stake.
const FULL_STAKE: Cost = 32;

/// The highest rate, as a multiple of the full one, at which charges must stay within bounds.
const MAX_OVERCHARGE: Cost = 64;

/// One student's request for one course, or one of the student's alternates.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Request {
    pub student: StudentId,
    pub course: CourseId,
    first_slot: u32,
    /// Where its seat prices start.
    pub(super) row: u32,
    width: u16,
    pub(super) is_alternate: bool,
    pub(super) can_be_obstructed: bool,
}

impl Request {
    #[inline]
    pub(crate) fn slots(&self) -> Range<usize> {
        self.first_slot as usize..self.first_slot as usize + usize::from(self.width)
    }
}

/// Where a section stands in its course.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Position {
    pub configuration: usize,
    pub component: usize,
    /// Whether every student of the course must take it.
    is_compulsory: bool,
}

pub(crate) struct Requests<'a> {
    pub problem: &'a Problem,
    /// Unset for an ITC-2019 problem, in which students only clash.
    pub criteria: Option<&'a StudentCriteria<'a>>,
    /// One past the last section: it stands for no seat, and never meets.
    pub vacant: SectionId,
    /// Student by student.
    pub(super) all: Vec<Request>,
    /// Each student's first request and first slot, and then the numbers of both.
    firsts: Vec<(u32, u32)>,
    /// The requests that have a choice of seats, compete for too few, or may be turned away.
    pub(super) flexible: Vec<Request>,
    /// Each course's requests, unless there is nothing to exchange.
    pub(super) classmates: IndexVec<CourseId, Vec<Request>>,
    /// Each course's sections that a student could do without.
    pub(super) choices: IndexVec<CourseId, Vec<SectionId>>,
    pub(super) positions: IndexVec<SectionId, Position>,
    /// From site to site, where 0 is no distance from anywhere.
    pub(super) trips: Grid<u16>,
    pub(super) longest_trip: u16,

    /// The most that one seat, day or conflict may cost.
    pub max_price: Cost,
    /// By slot. With none, every stake is 1.
    stakes: Vec<Cost>,
    /// By slot too.
    swap_prices: Vec<Option<Cost>>,
    pub(super) seat_prices: Option<SeatPrices>,
    /// In a re-solve, the section that each slot held, and what losing that costs.
    former: Vec<(SectionId, Cost)>,
    /// The seats that each cohort is due, and the price of each that it is short.
    pub(super) cohorts: Vec<(u32, Cost)>,
    /// By a request's first slot.
    cohorts_of: FxHashMap<usize, Vec<usize>>,
}

impl<'a> Requests<'a> {
    pub(crate) fn new(problem: &'a Problem, criteria: Option<&'a StudentCriteria<'a>>) -> Self {
        let (all, firsts) = lay_out(problem, criteria);
        let (positions, choices) = positions(problem);
        let sites = problem.rooms.iter().map(|room| room.site + 2).max().unwrap_or(1);
        let mut trips = Grid::new(sites, sites, 0);
        for (from, to) in (1..sites).cartesian_product(1..sites) {
            trips[(from, to)] = problem.travel[(from - 1, to - 1)];
        }
        let mut requests = Self {
            problem,
            criteria,
            vacant: problem.sections.next_idx(),
            all,
            firsts,
            flexible: Vec::new(),
            classmates: problem.courses.iter().map(|_| Vec::new()).collect(),
            choices,
            positions,
            longest_trip: trips.cells().iter().copied().max().unwrap_or(0),
            trips,
            max_price: 0,
            stakes: Vec::new(),
            swap_prices: Vec::new(),
            seat_prices: None,
            former: Vec::new(),
            cohorts: Vec::new(),
            cohorts_of: FxHashMap::default(),
        };
        requests.max_price = MAX_CHARGE / requests.most_pairs_of_a_course();
        if let Some(criteria) = criteria {
            requests.seat_prices = SeatPrices::new(criteria, &mut requests.all, requests.max_price);
            requests.add_stakes(criteria);
            requests.add_former_seats(criteria);
            requests.add_cohorts(criteria);
        }
        requests.find_the_flexible();
        requests
    }

    /// How many pairs of seats the students of any one course can have with it.
    fn most_pairs_of_a_course(&self) -> Cost {
        let mut pairs: IndexVec<CourseId, usize> = self.problem.courses.iter().map(|_| 1).collect();
        self.all.iter().for_each(|it| pairs[it.course] += self.slots_of(it.student).len());
        pairs.iter().max().map_or(1, |&pairs| pairs as Cost)
    }

    fn find_the_flexible(&mut self) {
        self.all.iter().for_each(|request| self.classmates[request.course].push(*request));
        for (course, requests) in self.classmates.iter_mut_enumerated() {
            let components = self.problem.courses[course].configurations.iter().flatten();
            let seats_all = (components.flat_map(|component| &component.sections))
                .all(|&section| self.problem.sections[section].limit as usize >= requests.len());
            if seats_all && self.choices[course].is_empty() {
                *requests = Vec::new();
            }
        }
        let is_flexible =
            |it: &&Request| self.may_turn_away() || !self.classmates[it.course].is_empty();
        self.flexible = self.all.iter().filter(is_flexible).copied().collect();
    }

    /// A stake estimates what being rid of a conflict would cost. Overstating it freezes the large
    /// sections early, so it allows for what would soften the loss.
    fn add_stakes(&mut self, criteria: &StudentCriteria) {
        if !criteria.may_turn_away {
            return;
        }
        let tallied = criteria.context.tallied;
        let is_overfull =
            |course| tallied.capacity(course) < tallied.requests.demand(course).into();
        let is_overfull: IndexVec<CourseId, bool> =
            self.problem.courses.indices().map(is_overfull).collect();
        for request in &self.all {
            let (student, ballot) = (request.student, criteria.context.ballot(request.student));
            // An alternate is held only for want of a request, so it is at stake for that one.
            let lost = ballot.stands_for(request.course).next().unwrap_or(request.course);
            let cost_with = |alternate: Option<CourseId>| {
                let holds =
                    |it| Some(it) == alternate || (it != lost && ballot.courses().contains(&it));
                criteria.outcome(student, &ballot.outcome(holds))
            };
            let alternate = ballot.alternates().find(|&it| ballot.stands_for(it).contains(&lost));
            let swap_price = alternate.map(|it| cost_with(Some(it)));
            // An alternate may not fit, so its price is only the lower end.
            let stake = swap_price.map_or(cost_with(None), |price| price.midpoint(cost_with(None)));
            // A seat in a course that turns students away would go to one of them.
            let stake = if is_overfull[request.course] { stake / 2 } else { stake };
            let stake = stake.max(criteria.scale).min(self.max_price / MAX_OVERCHARGE) / FULL_STAKE;
            for _ in request.slots() {
                self.stakes.push(stake.max(1));
                self.swap_prices.push(swap_price.filter(|_| !request.is_alternate));
            }
        }
    }

    fn add_former_seats(&mut self, criteria: &StudentCriteria) {
        for request in self.all.iter().filter(|_| criteria.context.baseline.is_some()) {
            let held = criteria.context.former_seats(request.student);
            for component in &self.problem.courses[request.course].configurations[0] {
                let seat = held.iter().copied().find(|seat| component.sections.contains(seat));
                let price = |seat| (seat, criteria.lost_seat(request.student, seat));
                self.former.push(seat.map_or((self.vacant, 0), price));
            }
        }
    }

    fn add_cohorts(&mut self, criteria: &StudentCriteria) {
        for (cohort, price) in criteria.cohorts() {
            for &student in &cohort.students {
                let own = self.of(student).iter().find(|request| request.course == cohort.course);
                if let Some(slot) = own.map(|request| request.slots().start) {
                    self.cohorts_of.entry(slot).or_default().push(self.cohorts.len());
                }
            }
            self.cohorts.push((cohort.due, price));
        }
    }

    pub(crate) fn may_turn_away(&self) -> bool {
        self.criteria.is_some_and(|criteria| criteria.may_turn_away)
    }

    /// How many of the search's units make one of the cost.
    pub(crate) fn scale(&self) -> Cost {
        self.criteria.map_or(1, |criteria| criteria.scale)
    }

    /// What a conflict's stake is truly multiplied by.
    pub(crate) fn full_rate(&self) -> Cost {
        if self.may_turn_away() {
            FULL_STAKE
        } else {
            self.problem.weights.clash.min(self.max_price)
        }
    }

    /// A rate at which no move is worth a conflict, unless the objective allows conflicts.
    pub(crate) fn final_rate(&self) -> Cost {
        self.full_rate() * if self.may_turn_away() { MAX_OVERCHARGE } else { 1 }
    }

    /// About what one conflict costs.
    pub(crate) fn typical_conflict(&self) -> Cost {
        let mean = self.stakes.iter().sum::<Cost>().checked_div(self.stakes.len() as Cost);
        self.full_rate() * mean.unwrap_or(1)
    }

    #[inline]
    pub(crate) fn stake(&self, slot: usize) -> Cost {
        self.stakes.get(slot).copied().unwrap_or(1)
    }

    /// What a re-solve pays for a slot that holds `section`.
    #[inline]
    pub(super) fn loss(&self, slot: usize, section: SectionId) -> Cost {
        self.former.get(slot).map_or(0, |&(held, price)| price * Cost::from(held != section))
    }

    #[inline]
    pub(super) fn cohorts_of(&self, slot: usize) -> &[usize] {
        if self.cohorts.is_empty() {
            &[]
        } else {
            self.cohorts_of.get(&slot).map_or(&[], Vec::as_slice)
        }
    }

    pub(crate) fn flexible_count(&self) -> usize {
        self.flexible.len()
    }

    /// The share of the requests that have a choice of seats, or compete for too few.
    pub(crate) fn share_with_a_choice(&self) -> f64 {
        self.classmates.iter().map(Vec::len).sum::<usize>() as f64 / self.all.len().max(1) as f64
    }

    pub(crate) fn slot_count(&self) -> usize {
        self.firsts.last().map_or(0, |&(_, slots)| slots as usize)
    }

    #[inline]
    pub(super) fn of(&self, student: StudentId) -> &[Request] {
        &self.all
            [self.firsts[student.index()].0 as usize..self.firsts[student.index() + 1].0 as usize]
    }

    #[inline]
    pub(crate) fn slots_of(&self, student: StudentId) -> Range<usize> {
        self.firsts[student.index()].1 as usize..self.firsts[student.index() + 1].1 as usize
    }

    /// The sections of a component that have this parent.
    #[inline]
    pub(super) fn children<'c>(
        &self,
        component: &'c Component,
        parent: Option<SectionId>,
    ) -> &'c [SectionId] {
        let (sections, parent_of) =
            (&component.sections, |&id: &SectionId| self.problem.sections[id].parent);
        if parent.is_none() {
            return sections;
        }
        let from = &sections[sections.partition_point(|id| parent_of(id) < parent)..];
        &from[..from.partition_point(|id| parent_of(id) == parent)]
    }

    /// The sections of a component that go with the sections held above it.
    #[inline]
    pub(super) fn under<'c>(
        &self,
        component: &'c Component,
        held: &[SectionId],
    ) -> impl Iterator<Item = SectionId> + Clone + use<'c> {
        self.children(component, component.parent.map(|above| held[above])).iter().copied()
    }

    /// About the least that losing a request's seats costs its student.
    pub(super) fn least_loss(&self, request: &Request) -> Cost {
        let stake =
            if request.is_alternate { 0 } else { self.stake(request.slots().start) * FULL_STAKE };
        self.swap_price(request).unwrap_or(stake)
    }

    /// About what taking an alternate in place of a request costs, if the ballot names one for it.
    #[inline]
    pub(super) fn swap_price(&self, request: &Request) -> Option<Cost> {
        self.swap_prices.get(request.slots().start).copied().flatten()
    }

    pub(super) fn venue(&self, section: SectionId, place: Option<Place>) -> Venue {
        let column =
            self.seat_prices.as_ref().map_or(0, |it| it.column(section, place.map(|at| at.time)));
        let is_compulsory = self.positions[section].is_compulsory;
        let Some(Place { time, room }) = place else {
            let is_arranged = self.criteria.is_some_and(|it| it.context.term.is_arranged(section));
            return Venue { column, is_unplaced: !is_arranged, is_compulsory, ..Venue::default() };
        };
        let meeting = self.problem.meetings[time];
        Venue {
            meeting,
            site: room.map_or(0, |room| self.problem.rooms[room].site as u16 + 1),
            column,
            key: days::key(Class::new(&meeting, room.is_some())),
            is_unplaced: false,
            is_compulsory,
        }
    }
}

fn lay_out(
    problem: &Problem,
    criteria: Option<&StudentCriteria>,
) -> (Vec<Request>, Vec<(u32, u32)>) {
    let (mut all, mut firsts, mut first_slot) = (Vec::new(), vec![(0, 0)], 0);
    for (student, courses) in problem.requests.iter_enumerated() {
        let wanted =
            criteria.map_or(courses.len(), |it| it.context.ballot(student).courses().len());
        let can_be_obstructed = criteria.is_some_and(|it| it.context.can_be_obstructed(student));
        for (position, &course) in courses.iter().enumerate() {
            let width =
                problem.courses[course].configurations.iter().map(Vec::len).max().unwrap_or(0);
            let (width, is_alternate) = (width as u16, position >= wanted);
            all.push(Request {
                student,
                course,
                first_slot,
                row: 0,
                width,
                is_alternate,
                can_be_obstructed,
            });
            first_slot += u32::from(width);
        }
        firsts.push((all.len() as u32, first_slot));
    }
    (all, firsts)
}

fn positions(
    problem: &Problem,
) -> (IndexVec<SectionId, Position>, IndexVec<CourseId, Vec<SectionId>>) {
    let mut positions: IndexVec<_, _> =
        problem.sections.iter().map(|_| Position::default()).collect();
    let choices = problem.courses.iter().map(|course| {
        let mut own = Vec::new();
        for (configuration, components) in course.configurations.iter().enumerate() {
            for (component, Component { sections, .. }) in components.iter().enumerate() {
                let is_compulsory = sections.len() == 1 && course.configurations.len() == 1;
                sections.iter().for_each(|&id| {
                    positions[id] = Position { configuration, component, is_compulsory }
                });
                if sections.len() > 1 || (component == 0 && course.configurations.len() > 1) {
                    own.extend(sections);
                }
            }
        }
        own
    });
    let choices = choices.collect();
    (positions, choices)
}
