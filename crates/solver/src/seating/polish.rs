//! The last word on the seats: a descent that also ends every conflict and settles ties.
//!
//! Afterwards no request has a better way with free seats, and none that is unmet can be given one
//! at a gain. Where the cost is equal, turned-away requests are shared out, then students sit at the
//! times that they voted for, and then siblings are evenly filled.

use aula_model::{CourseId, IndexVec, SectionId, StudentId};

use super::ways::{WaySearch, Worth};
use super::{PROHIBITIVE, Pricing, Rates, Request, Seating};
use crate::problem::Cost;
use crate::rng::Rng;

/// The classmates whom a student looks at for an exchange of seats, and of those the ones who are
/// asked. Where an exchange helps at all, many of them can make it.
const MAX_PARTNERS_SEEN: usize = 64;
const MAX_PARTNERS_ASKED: usize = 12;

/// A guard against weights of 0, under which moves of equal cost could go round. A large term needs
/// a few dozen.
const MAX_PASSES: usize = 1000;

/// When each thing last changed, counted in moves.
struct Stamps {
    now: u32,
    students: IndexVec<StudentId, u32>,
    /// When a full section of each course last freed a seat, and when any of them did.
    openings: IndexVec<CourseId, u32>,
    vacancies: IndexVec<CourseId, u32>,
}

/// What a request found when it was last looked at. It needs another look only if its student's
/// seats have changed since, or what it waits for has.
#[derive(Clone, Copy, Default)]
struct Visit {
    time: u32,
    /// It would rather have a section that is full.
    awaits_an_opening: bool,
    /// It would as soon have another section, were that the emptier.
    awaits_a_vacancy: bool,
}

/// Scratch, so that no move allocates.
#[derive(Default)]
struct Scratch {
    search: WaySearch,
    ways: [Vec<SectionId>; 2],
}

impl Seating<'_> {
    /// Says whether any seat changed. If it `ignores_baseline`, losing an earlier seat costs nothing.
    pub(crate) fn polish(&mut self, rng: &mut Rng, ignores_baseline: bool) -> bool {
        let (requests, problem) = (self.requests, self.requests.problem);
        let flat = if requests.may_turn_away() { PROHIBITIVE } else { 0 };
        self.pricing = Pricing { rates: Rates::all(requests.full_rate()), flat, ignores_baseline };
        let never = || problem.courses.iter().map(|_| 0).collect();
        let students = problem.requests.iter().map(|_| 1).collect();
        let mut stamps = Stamps { now: 1, students, openings: never(), vacancies: never() };
        let (mut visits, mut scratch) =
            (vec![Visit::default(); requests.flexible.len()], Scratch::default());
        for _ in 0..MAX_PASSES {
            let before = stamps.now;
            for (request, visit) in requests.flexible.iter().zip(&mut visits) {
                let is_changed = stamps.students[request.student] > visit.time;
                if is_changed
                    || (visit.awaits_an_opening && stamps.openings[request.course] > visit.time)
                    || (visit.awaits_a_vacancy && stamps.vacancies[request.course] > visit.time)
                {
                    visit.time = stamps.now;
                    let rng = is_changed.then_some(&mut *rng);
                    let is_improved = match self.is_seated(request) {
                        true => self.improve_seated(request, visit, rng, &mut scratch),
                        false => self.improve_unseated(request, visit, rng, &mut scratch),
                    };
                    if is_improved {
                        self.stamp(&mut stamps);
                    }
                    self.conclude(is_improved);
                }
            }
            if stamps.now == before {
                break;
            }
        }
        stamps.now > 1
    }

    fn stamp(&self, stamps: &mut Stamps) {
        stamps.now += 1;
        for &(request, _, left) in &self.journal {
            stamps.students[request.student] = stamps.now;
            let leavers = self.journal.iter().filter(|change| change.2 == left).count() as u32;
            if left != self.requests.vacant && self.spare[left] > 0 {
                stamps.vacancies[request.course] = stamps.now;
                if self.spare[left] <= leavers {
                    stamps.openings[request.course] = stamps.now;
                }
            }
            // A reserved seat that changes hands changes what each classmate's is worth.
            if !self.requests.cohorts_of(request.slots().start).is_empty() {
                stamps.openings[request.course] = stamps.now;
            }
        }
    }

    /// These two make one move that helps a request, if there is one, and leave it in the journal.
    /// They try exchanges only if they are given an `rng`.
    fn improve_unseated(
        &mut self,
        request: &Request,
        visit: &mut Visit,
        rng: Option<&mut Rng>,
        scratch: &mut Scratch,
    ) -> bool {
        visit.awaits_an_opening = self.could_use_a_seat(request);
        if !visit.awaits_an_opening {
            return false;
        }
        let delta = self.requests.may_turn_away().then(|| self.admit(request)).flatten();
        if delta.is_some_and(|delta| delta < 0 || (delta == 0 && self.has_met_more())) {
            return true;
        }
        self.conclude(false);
        rng.is_some_and(|rng| self.find_a_partner(request, |_| true, rng, &mut scratch.ways))
    }

    fn improve_seated(
        &mut self,
        request: &Request,
        visit: &mut Visit,
        rng: Option<&mut Rng>,
        scratch: &mut Scratch,
    ) -> bool {
        let Scratch { search, ways } = scratch;
        let has_classmates = !self.requests.classmates[request.course].is_empty();
        let swap_price = self.requests.swap_price(request);
        if has_classmates || swap_price.is_some() {
            let held = self.search_for_better(request, rng.is_some(), search, &mut ways[0]);
            if search.best.is_some_and(|best| best < held) {
                self.take_way(request, &search.sections);
                return true;
            }
            visit.awaits_a_vacancy = search.equals > 1;
            if let Some(rng) = rng {
                visit.awaits_an_opening = !search.coveted.is_empty();
                let is_coveted = |section| search.coveted.contains(&section);
                if visit.awaits_an_opening && self.find_a_partner(request, is_coveted, rng, ways) {
                    return true;
                }
                // Only a conflict is reason enough to lose a course. For an alternate, less will do.
                if swap_price.is_some_and(|price| price < held.cost) {
                    let unmet = self.standing(request.student).unmet;
                    if self.turn_away(request) < 0 && self.standing(request.student).unmet == unmet
                    {
                        return true;
                    }
                    self.conclude(false);
                }
            }
        }
        self.requests.may_turn_away() && self.has_conflict(request) && self.turn_away(request) < 0
    }

    /// Searches the ways that are no worse than a request's own, and returns what that is worth.
    fn search_for_better(
        &mut self,
        request: &Request,
        tries_the_full: bool,
        search: &mut WaySearch,
        own: &mut Vec<SectionId>,
    ) -> Worth {
        own.clear();
        own.extend_from_slice(&self.slots[request.slots()]);
        let cost = -self.vacate(request);
        let tie = own.iter().map(|&section| self.seat_tie(request, section)).sum();
        let held = Worth {
            cost,
            tie,
            crowding: own.iter().map(|&section| self.crowding(section, 0)).sum(),
        };
        search.start(Some(held), tries_the_full);
        self.search_ways(request, search);
        self.conclude(false);
        held
    }

    fn find_a_partner(
        &mut self,
        request: &Request,
        is_coveted: impl Fn(SectionId) -> bool,
        rng: &mut Rng,
        ways: &mut [Vec<SectionId>; 2],
    ) -> bool {
        let classmates = &self.requests.classmates[request.course];
        let (first, stride) =
            (rng.below(classmates.len()), (classmates.len() / MAX_PARTNERS_SEEN).max(1));
        let positions = if self.is_seated(request) { request.slots().len() } else { 1 };
        // In a small class everyone is asked.
        let mut left_to_ask = if stride > 1 { MAX_PARTNERS_ASKED } else { usize::MAX };
        for partner in classmates[first..].iter().chain(&classmates[..first]).step_by(stride) {
            for position in 0..positions {
                let [mine, theirs] =
                    [request, partner].map(|it| self.slots[it.slots().start + position]);
                if mine == theirs || !is_coveted(theirs) || left_to_ask == 0 {
                    continue;
                }
                left_to_ask -= 1;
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
            if left_to_ask == 0 {
                break;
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
