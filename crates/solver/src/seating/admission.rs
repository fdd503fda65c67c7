//! Moves that change which of a student's requests are met: admitting, turning away, and alternates.

use std::cell::Cell;

use aula_model::{CourseId, Outcome, SectionId, StudentId};

use super::{Request, Seating};
use crate::problem::{Cost, MAX_CHARGE};

/// One move asks about the same few sets of one student's courses again and again.
const OUTCOMES_REMEMBERED: usize = 256;

/// What the search needs of an [`Outcome`].
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Standing {
    cost: Cost,
    pub unmet: u32,
    needless: Option<CourseId>,
}

/// A student, and a bit for each of the student's requests that is seated.
type Holding = (StudentId, u128);

#[derive(Clone)]
pub(super) struct RecentOutcomes(Vec<Cell<Option<(Holding, Standing)>>>);

impl Default for RecentOutcomes {
    fn default() -> Self {
        Self(vec![Cell::new(None); OUTCOMES_REMEMBERED])
    }
}

impl<'a> Seating<'a> {
    /// Unset for an ITC-2019 problem.
    pub(super) fn outcome(&self, student: StudentId) -> Option<Outcome> {
        let own = self.requests.of(student);
        let is_held = |course| own.iter().any(|it| it.course == course && self.is_seated(it));
        Some(self.requests.criteria?.context.ballot(student).outcome(is_held))
    }

    pub(super) fn standing(&self, student: StudentId) -> Standing {
        let Some(criteria) = self.requests.criteria else { return Standing::default() };
        let own = self.requests.of(student);
        let held = own.iter().fold(0, |held, it| held << 1 | u128::from(self.is_seated(it)));
        let line =
            &self.recent_outcomes.0[(held as usize * 31 + student.index()) % OUTCOMES_REMEMBERED];
        if let Some((holding, standing)) = line.get()
            && holding == (student, held)
            && own.len() <= u128::BITS as usize
        {
            return standing;
        }
        let outcome = self.outcome(student).unwrap_or_default();
        let standing = Standing {
            cost: criteria.outcome(student, &outcome).min(MAX_CHARGE),
            unmet: outcome.unmet_count(),
            needless: outcome.needless_alternate(),
        };
        line.set(Some(((student, held), standing)));
        standing
    }

    /// What a student's unmet requests and alternates cost.
    pub(super) fn outcome_cost(&self, student: StudentId) -> Cost {
        let is_priced = self.requests.criteria.is_some_and(|criteria| criteria.prices_outcomes());
        if is_priced { self.standing(student).cost } else { 0 }
    }

    pub(super) fn holds_an_alternate(&self, student: StudentId) -> bool {
        self.requests.of(student).iter().any(|it| it.is_alternate && self.is_seated(it))
    }

    /// An alternate that the student holds, and that meets no request.
    pub(super) fn needless_alternate(&self, student: StudentId) -> Option<&'a Request> {
        let course =
            self.holds_an_alternate(student).then(|| self.standing(student).needless)??;
        self.requests.of(student).iter().find(|request| request.course == course)
    }

    /// Whether a seat could do an unseated request any good. An alternate needs a request to meet.
    #[inline]
    pub(super) fn could_use_a_seat(&self, request: &Request) -> bool {
        let is_missing = |other: &Request| !other.is_alternate && !self.is_seated(other);
        !request.is_alternate || self.requests.of(request.student).iter().any(is_missing)
    }

    /// Sets a student's alternates right after a request gained or lost its seats: gives up any that
    /// is now needless, and takes the best for what is unmet. Returns the change in the seats' cost.
    pub(super) fn settle_alternates(&mut self, student: StudentId) -> Cost {
        let mut delta = 0;
        while let Some(needless) = self.needless_alternate(student) {
            delta += self.vacate(needless);
        }
        if self.standing(student).unmet == 0 {
            return delta;
        }
        let mut best: Option<(Cost, &Request)> = None;
        for alternate in self.requests.of(student).iter().filter(|request| request.is_alternate) {
            if self.is_seated(alternate) {
                continue;
            }
            let (mark, before) = (self.mark(), self.outcome_cost(student));
            let change = self
                .take_best_way(alternate)
                .filter(|_| self.needless_alternate(student).is_none());
            let change = change.map(|change| change + self.outcome_cost(student) - before);
            if let Some(change) =
                change.filter(|&change| change < best.map_or(0, |(least, _)| least))
            {
                best = Some((change, alternate));
            }
            self.roll_back(mark);
        }
        delta + best.and_then(|(_, alternate)| self.take_best_way(alternate)).unwrap_or(0)
    }

    /// Takes a request's seats away, and returns the change in cost.
    pub(super) fn turn_away(&mut self, request: &Request) -> Cost {
        let before = self.outcome_cost(request.student);
        let delta = self.vacate(request) + self.settle_alternates(request.student);
        delta + self.outcome_cost(request.student) - before
    }

    /// Seats an unseated request in free seats. One other of the student's courses may make way, by
    /// changing its sections or by going. Returns the change in cost, or nothing if the course is full.
    pub(super) fn admit(&mut self, request: &Request) -> Option<Cost> {
        if !self.could_use_a_seat(request) || !self.has_room(request) {
            return None;
        }
        let (own, mut best) = (self.requests.of(request.student), None);
        // With nothing unmet, an alternate can only replace another.
        let is_a_switch = request.is_alternate && self.standing(request.student).unmet == 0;
        for other in [None].into_iter().chain(own.iter().map(Some)) {
            if other.is_some_and(|other| !self.is_seated(other))
                || (is_a_switch && !other.is_some_and(|other| other.is_alternate))
            {
                continue;
            }
            let mark = self.mark();
            let delta = self.admit_in_place_of(request, other);
            self.roll_back(mark);
            if let Some(delta) = delta.filter(|&delta| best.is_none_or(|(least, _)| delta < least))
            {
                best = Some((delta, other));
                if other.is_none() && delta < 0 {
                    break;
                }
            }
        }
        self.admit_in_place_of(request, best?.1)
    }

    fn admit_in_place_of(&mut self, request: &Request, other: Option<&Request>) -> Option<Cost> {
        let (student, before) = (request.student, self.outcome_cost(request.student));
        let is_valid = |seating: &Self| seating.needless_alternate(student).is_none();
        let delta =
            other.map_or(0, |other| self.vacate(other)) + self.take_best_way(request)? - before;
        let without = is_valid(self).then(|| delta + self.outcome_cost(student));

        let mark = self.mark();
        let back = other.and_then(|other| self.take_best_way(other)).filter(|_| is_valid(self));
        let with = back.map(|back| delta + back + self.outcome_cost(student));
        if with.is_some_and(|with| without.is_none_or(|without| with <= without)) {
            return with;
        }
        self.roll_back(mark);
        without
    }

    /// Whether the slots that have changed since the last commit seat more of what students asked for.
    pub(super) fn has_met_more(&self) -> bool {
        let vacant: SectionId = self.requests.vacant;
        let first_slots = self
            .journal
            .iter()
            .filter(|(it, slot, _)| !it.is_alternate && *slot == it.slots().start);
        let mut seen = Vec::new();
        let changes = first_slots.filter_map(|&(request, slot, was)| {
            let is_first = !seen.contains(&slot);
            seen.push(slot);
            is_first.then(|| i32::from(self.is_seated(&request)) - i32::from(was != vacant))
        });
        changes.sum::<i32>() > 0
    }
}
