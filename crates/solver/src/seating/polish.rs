//! The last word on the seats: a descent that also ends every conflict and settles ties.
//!
//! Afterwards no request has a better way with free seats, and none that is unmet can be given one
//! at a gain. Where the cost is equal, turned-away requests are shared out, then students sit at the
//! times that they voted for, and then siblings are evenly filled.

use aula_model::{CourseId, IndexVec, SectionId, StudentId};

use super::ways::Worth;
use super::{PROHIBITIVE, Pricing, Request, Seating};
use crate::problem::Cost;
use crate::rng::Rng;

/// The classmates whom a student asks to exchange seats. Where an exchange helps at all, many of
/// them can make it.
const MAX_PARTNERS: usize = 32;

/// A guard against weights of 0, under which moves of equal cost could go round. A term of 100,000
/// students needs a few dozen.
const MAX_PASSES: usize = 1000;

/// When each thing last changed, counted in moves, so that a request is looked at again only if
/// something that bears on it has.
struct Stamps {
    now: u64,
    students: IndexVec<StudentId, u64>,
    courses: IndexVec<CourseId, u64>,
}

impl Seating<'_> {
    /// Says whether any seat changed. If it `ignores_baseline`, losing an earlier seat costs nothing.
    pub(crate) fn polish(&mut self, rng: &mut Rng, ignores_baseline: bool) -> bool {
        let (requests, problem) = (self.requests, self.requests.problem);
        let flat = if requests.may_turn_away() { PROHIBITIVE } else { 0 };
        self.pricing = Pricing { rate: requests.full_rate(), flat, ignores_baseline };
        let mut stamps = Stamps {
            now: 1,
            students: problem.requests.iter().map(|_| 1).collect(),
            courses: problem.courses.iter().map(|_| 1).collect(),
        };
        let (mut visited, mut ways) = (vec![0; requests.flexible.len()], [Vec::new(), Vec::new()]);
        for _ in 0..MAX_PASSES {
            let before = stamps.now;
            for (request, visited) in requests.flexible.iter().zip(&mut visited) {
                let is_changed = stamps.students[request.student] > *visited;
                let has_vacancies = stamps.courses[request.course] > *visited
                    || self.could_switch_to_an_alternate(request, &stamps, *visited);
                if is_changed || has_vacancies {
                    *visited = stamps.now;
                    let is_improved = self.improve(request, is_changed, rng, &mut ways);
                    self.stamp(is_improved, &mut stamps);
                }
            }
            if stamps.now == before {
                break;
            }
        }
        stamps.now > 1
    }

    fn could_switch_to_an_alternate(&self, request: &Request, stamps: &Stamps, since: u64) -> bool {
        let own = self.requests.of(request.student).iter().rev();
        own.take_while(|it| it.is_alternate).any(|it| stamps.courses[it.course] > since)
    }

    fn stamp(&mut self, is_improved: bool, stamps: &mut Stamps) {
        if is_improved {
            stamps.now += 1;
            for (request, ..) in &self.journal {
                stamps.students[request.student] = stamps.now;
            }
            // An exchange frees no seat, and so gives the course's other students nothing new.
            for &(request, _, left) in self.journal.iter().filter(|it| it.2 != self.requests.vacant)
            {
                let taken = self.journal.iter().filter(|it| self.slots[it.1] == left).count();
                if taken == 0 {
                    stamps.courses[request.course] = stamps.now;
                }
            }
        }
        self.conclude(is_improved);
    }

    /// Makes one move that helps a request, if there is one, and leaves it in the journal.
    fn improve(
        &mut self,
        request: &Request,
        may_exchange: bool,
        rng: &mut Rng,
        ways: &mut [Vec<SectionId>; 2],
    ) -> bool {
        let may_turn_away = self.requests.may_turn_away();
        let has_classmates = !self.requests.classmates[request.course].is_empty();
        if !self.is_seated(request) {
            if !self.could_use_a_seat(request) {
                return false;
            }
            let delta = may_turn_away.then(|| self.admit(request)).flatten();
            return delta.is_some_and(|delta| delta < 0 || (delta == 0 && self.has_met_more()))
                || (!self.conclude(false)
                    && may_exchange
                    && self.find_a_partner(request, rng, ways));
        }
        if has_classmates {
            let (has_moved, envies) = self.take_a_better_way(request, may_exchange, &mut ways[0]);
            if has_moved || (envies && self.find_a_partner(request, rng, ways)) {
                return true;
            }
        }
        // Only a conflict is reason enough to lose a course. An alternate may do for less.
        let has_alternates =
            self.requests.of(request.student).last().is_some_and(|it| it.is_alternate);
        may_turn_away && (has_alternates || self.has_conflict(request)) && {
            let (has_conflict, unmet) = (self.has_conflict(request), self.unmet(request.student));
            self.turn_away(request) < 0 && (has_conflict || self.unmet(request.student) == unmet)
        }
    }

    fn unmet(&self, student: StudentId) -> u32 {
        self.outcome(student).map_or(0, |outcome| outcome.unmet_count())
    }

    /// Says whether the request moved, and if not whether it would rather have a way that is full.
    fn take_a_better_way(
        &mut self,
        request: &Request,
        tries_the_full: bool,
        own: &mut Vec<SectionId>,
    ) -> (bool, bool) {
        own.clear();
        own.extend_from_slice(&self.slots[request.slots()]);
        let cost = -self.vacate(request);
        let tie = own.iter().map(|&section| self.seat_tie(request, section)).sum();
        let held =
            Worth { cost, tie, crowding: own.iter().map(|&section| self.crowding(section)).sum() };
        let found = self.search_ways(request, tries_the_full, true);
        self.conclude(false);
        if found.best.is_some_and(|best| best < held) {
            self.take_way(request, &found.sections);
            return (true, false);
        }
        (false, tries_the_full && found.ideal.is_some_and(|it| (it.cost, it.tie) < (cost, tie)))
    }

    fn find_a_partner(
        &mut self,
        request: &Request,
        rng: &mut Rng,
        ways: &mut [Vec<SectionId>; 2],
    ) -> bool {
        let classmates = &self.requests.classmates[request.course];
        let first = rng.below(classmates.len());
        let stride = (classmates.len() / MAX_PARTNERS).max(1);
        let partners = classmates[first..].iter().chain(&classmates[..first]).step_by(stride);
        let positions = if self.is_seated(request) { request.slots().len() } else { 1 };
        for partner in partners {
            for position in 0..positions {
                let pair = [request, partner];
                match self.exchange(pair, position, 0, ways) {
                    Some(..0) => return true,
                    Some(0) => {
                        let after = self.ties(pair);
                        self.conclude(false);
                        if after < self.ties(pair) {
                            return self.exchange(pair, position, 0, ways).is_some();
                        }
                    }
                    _ => _ = self.conclude(false),
                }
            }
        }
        false
    }

    /// What the criteria that break ties hold against two classmates.
    fn ties(&self, pair: [&Request; 2]) -> Cost {
        let Some(criteria) = self.requests.criteria else { return 0 };
        let is_handover = pair.iter().any(|request| !self.is_seated(request));
        let of = |request: &Request| {
            let own = if is_handover {
                self.requests.of(request.student)
            } else {
                std::slice::from_ref(request)
            };
            let seats = own
                .iter()
                .flat_map(|it| it.slots().map(move |slot| self.seat_tie(it, self.slots[slot])));
            let outcome = is_handover.then(|| self.outcome(request.student)).flatten();
            seats.sum::<Cost>() + outcome.map_or(0, |it| criteria.outcome_tie(request.student, &it))
        };
        pair.into_iter().map(of).sum()
    }
}
