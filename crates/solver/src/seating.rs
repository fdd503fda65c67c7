//! Which section of each component each student sits in.
//!
//! A request has a *slot* for each component of its course, and a slot holds a section. Every change
//! to a slot is priced as it is made and written to a journal, so a move is simply tried, and rolled
//! back if it costs too much.
//!
//! A *conflict* is a clash, or a seat that the objective forbids. Under `week` a timetable may have
//! none, but dropping a request to be rid of one would hide from the search that two sections ought
//! to be apart. So until the end of a run a conflict is only priced, at a share of its *stake*: about
//! what dropping the cheaper of the requests in it would cost.

mod admission;
mod anneal;
mod days;
mod exchange;
mod polish;
mod rates;
mod requests;
mod rosters;
mod seat_prices;
mod ways;

use aula_model::scope::Seat;
use aula_model::{Clock, IndexVec, Meeting, Place, Seats, SectionId, StudentId};

pub(crate) use rates::Rates;
pub(crate) use requests::{Request, Requests};
pub(crate) use rosters::Rosters;

use crate::problem::Cost;
use crate::term::SeatPrice;
use admission::RecentOutcomes;
use days::Days;
use ways::WaySearch;

/// More than any seats can cost, for what must be avoided at any price.
const PROHIBITIVE: Cost = 1 << 48;

/// When and where a section meets, laid out for pricing one student's seats.
#[derive(Debug, Clone, Copy, Default)]
struct Venue {
    /// On no days, if the section has no place.
    meeting: Meeting,
    /// In the table of trips, where 0 is no distance from anywhere.
    site: u16,
    /// In its students' rows of seat prices.
    column: u32,
    /// What it adds to the key of a day that it meets on.
    key: u64,
    is_unplaced: bool,
    /// Whether every student of its course must take it.
    is_compulsory: bool,
}

impl Venue {
    /// Whether fewer than `minutes` separate the two on some weekday, whatever their weeks.
    #[inline(always)]
    fn is_near(&self, other: &Self, minutes: u16) -> bool {
        let (own, theirs) = (&self.meeting, &other.meeting);
        let room =
            |from: Clock, to: Clock| i32::from(to.0) - i32::from(from.0) - i32::from(minutes);
        let shared_days = -i32::from(own.days.0 & theirs.days.0);
        room(own.end, theirs.start) & room(theirs.end, own.start) & shared_days < 0
    }
}

/// Every request's seats. It never exceeds a limit.
#[derive(Clone)]
pub(crate) struct Seating<'a> {
    pub requests: &'a Requests<'a>,
    /// A request's slots hold a section for each component that it needs of one configuration, and
    /// otherwise [`Requests::vacant`]. Its first slot is vacant only if it is unseated.
    slots: Vec<SectionId>,
    /// The seats that each section has left. The vacant section never runs out.
    spare: IndexVec<SectionId, u32>,
    venues: IndexVec<SectionId, Venue>,
    places: IndexVec<SectionId, Option<Place>>,
    days: Option<Days>,
    /// How many of each cohort are seated.
    cohort_sizes: Vec<u32>,
    pricing: Pricing,
    /// Each request and slot that has changed since the last commit, with what it held.
    journal: Vec<(Request, usize, SectionId)>,
    /// Scratch, so that no move allocates.
    way_search: WaySearch,
    recent_outcomes: RecentOutcomes,
}

/// What a change of seats is charged for.
#[derive(Debug, Clone, Copy, Default)]
struct Pricing {
    /// A conflict costs its stake times its rate, and `flat` on top.
    rates: Rates,
    flat: Cost,
    ignores_baseline: bool,
}

/// A point in the journal to roll back to.
#[derive(Clone, Copy)]
struct Mark {
    slots: usize,
    days: usize,
}

impl<'a> Seating<'a> {
    /// Keeps each request's seats in `wished` where they are whole and fit, and seats the rest
    /// anywhere. Every section starts unplaced.
    pub(crate) fn new(requests: &'a Requests<'a>, wished: &Seats) -> Self {
        let sections = &requests.problem.sections;
        let venues = sections.indices().map(|section| requests.venue(section, None));
        let mut seating = Self {
            requests,
            slots: vec![requests.vacant; requests.slot_count()],
            spare: sections.iter().map(|section| section.limit).chain([u32::MAX / 2]).collect(),
            venues: venues.chain([Venue::default()]).collect(),
            places: sections.iter().map(|_| None).chain([None]).collect(),
            days: Days::new(requests),
            cohort_sizes: vec![0; requests.cohorts.len()],
            pricing: Pricing::default(),
            journal: Vec::new(),
            way_search: WaySearch::default(),
            recent_outcomes: RecentOutcomes::default(),
        };
        seating.seat_as_wished(wished);
        seating
    }

    pub(crate) fn slots(&self) -> &[SectionId] {
        &self.slots
    }

    /// Takes the slots of another seating of the same requests. Call [`Self::place_all`] next.
    pub(crate) fn restore(&mut self, slots: &[SectionId]) {
        for request in &self.requests.all {
            request.slots().for_each(|slot| self.assign(request, slot, slots[slot]));
        }
    }

    /// Tells the seating where every section meets.
    pub(crate) fn place_all(&mut self, place_of: impl Fn(SectionId) -> Option<Place>) {
        for section in self.requests.problem.sections.indices() {
            self.place(section, place_of(section));
        }
        if let Some(days) = &mut self.days {
            days.recount(self.requests, &self.slots, &self.venues);
        }
    }

    fn place(&mut self, section: SectionId, place: Option<Place>) {
        if std::mem::replace(&mut self.places[section], place) != place {
            self.venues[section] = self.requests.venue(section, place);
        }
    }

    pub(crate) fn seats(&self) -> Seats {
        let held = |student| {
            let mut held: Vec<_> = self.held_by(student).to_vec();
            held.retain(|&section| section != self.requests.vacant);
            held.sort_unstable();
            held
        };
        self.requests.problem.requests.indices().map(held).collect()
    }

    /// What all the conflicts cost at some rates.
    pub(crate) fn conflicts(&self, rates: Rates) -> Cost {
        let mut cost = 0;
        for request in &self.requests.all {
            let first = self.requests.slots_of(request.student).start;
            for slot in request.slots() {
                let section = self.slots[slot];
                cost += self.clashes(slot, section, first..slot, rates).1;
                if self.seat_price(request, section).is_forbidden {
                    cost += self.requests.stake(slot) * rates.other;
                }
            }
        }
        cost
    }

    /// Whether every student of a section's course must take it.
    #[inline]
    pub(crate) fn is_compulsory(&self, section: SectionId) -> bool {
        self.venues[section].is_compulsory
    }

    #[inline]
    fn held_by(&self, student: StudentId) -> &[SectionId] {
        &self.slots[self.requests.slots_of(student)]
    }

    #[inline]
    fn is_seated(&self, request: &Request) -> bool {
        self.slots[request.slots().start] != self.requests.vacant
    }

    /// Puts a section in a slot, and returns the change in all that is priced seat by seat. What a
    /// student's unmet requests cost is for the caller to count, once its move is whole.
    #[inline]
    fn set(&mut self, request: &Request, slot: usize, section: SectionId) -> Cost {
        let left = self.slots[slot];
        if left == section {
            return 0;
        }
        self.price(request, slot, section) - self.price(request, slot, left)
            + self.replace(request, slot, section)
    }

    /// As [`Self::set`], but returns only the change in the days and the cohorts.
    #[inline]
    fn replace(&mut self, request: &Request, slot: usize, section: SectionId) -> Cost {
        let left = self.slots[slot];
        self.journal.push((*request, slot, left));
        let mut delta = -self.cohort_cost(slot);
        self.assign(request, slot, section);
        delta += self.cohort_cost(slot);
        if let Some(days) = &mut self.days {
            let held = &self.slots[self.requests.slots_of(request.student)];
            let change = [&self.venues[left], &self.venues[section]];
            delta += days.change(self.requests, request.student, change, held, &self.venues);
        }
        delta
    }

    #[inline]
    fn assign(&mut self, request: &Request, slot: usize, section: SectionId) {
        let left = std::mem::replace(&mut self.slots[slot], section);
        // Halfway through an exchange, a section may be over its limit.
        self.spare[left] = self.spare[left].wrapping_add(1);
        self.spare[section] = self.spare[section].wrapping_sub(1);
        let vacant = self.requests.vacant;
        if (left == vacant) != (section == vacant) && slot == request.slots().start {
            for &cohort in self.requests.cohorts_of(slot) {
                let size = &mut self.cohort_sizes[cohort];
                *size = if left == vacant { *size + 1 } else { *size - 1 };
            }
        }
    }

    #[inline]
    fn cohort_cost(&self, slot: usize) -> Cost {
        self.requests.cohorts_of(slot).iter().map(|&cohort| self.shortfall_cost(cohort)).sum()
    }

    /// The most that filling a request's vacant slots could save.
    #[inline]
    fn gain_bound(&self, request: &Request) -> Cost {
        let losses = request.slots().map(|slot| self.requests.loss(slot, self.slots[slot]));
        let days = self.days.as_ref().map_or(0, |days| days.cost_to(request.student));
        losses.sum::<Cost>() + days + self.cohort_cost(request.slots().start)
    }

    fn shortfall_cost(&self, cohort: usize) -> Cost {
        let (due, price) = self.requests.cohorts[cohort];
        Cost::from(due.saturating_sub(self.cohort_sizes[cohort])) * price
    }

    #[inline]
    fn mark(&self) -> Mark {
        Mark { slots: self.journal.len(), days: self.days.as_ref().map_or(0, Days::mark) }
    }

    #[inline]
    fn roll_back(&mut self, mark: Mark) {
        while self.journal.len() > mark.slots
            && let Some((request, slot, section)) = self.journal.pop()
        {
            self.assign(&request, slot, section);
        }
        self.days.iter_mut().for_each(|days| days.roll_back(mark.days));
    }

    /// Keeps or undoes everything since the last time, and says which.
    #[inline]
    fn conclude(&mut self, is_kept: bool) -> bool {
        if is_kept {
            self.journal.clear();
            self.days.iter_mut().for_each(Days::commit);
        } else {
            self.roll_back(Mark { slots: 0, days: 0 });
        }
        is_kept
    }

    /// What a section would cost in a slot, beside the student's other seats, but for the days.
    #[inline]
    fn price(&self, request: &Request, slot: usize, section: SectionId) -> Cost {
        let Pricing { rates, flat, ignores_baseline } = self.pricing;
        let loss = if ignores_baseline { 0 } else { self.requests.loss(slot, section) };
        if section == self.requests.vacant {
            return loss;
        }
        let (count, clashes) =
            self.clashes(slot, section, self.requests.slots_of(request.student), rates);
        let SeatPrice { cost, is_forbidden } = self.seat_price(request, section);
        let mut price = loss + cost + count * flat + clashes;
        if is_forbidden {
            price += flat + self.requests.stake(slot) * rates.other;
        } else if self.venues[section].is_unplaced && self.requests.criteria.is_some() {
            // A section that never meets clashes with nothing, which must not draw students to it.
            price += PROHIBITIVE;
        }
        price
    }

    /// How many of the slots `among`, but for its own, a section clashes with, and what that costs.
    #[inline(always)]
    fn clashes(
        &self,
        slot: usize,
        section: SectionId,
        among: std::ops::Range<usize>,
        rates: Rates,
    ) -> (Cost, Cost) {
        let (venue, requests) = (&self.venues[section], self.requests);
        let (mut count, mut cost) = (0, 0);
        for first in among.clone().step_by(u64::BITS as usize) {
            // Few of a student's seats are near each other, and which ones cannot be predicted.
            // So they are found without a branch.
            let mut near = 0;
            for &held in self.slots[first..among.end.min(first + u64::BITS as usize)].iter().rev() {
                near =
                    near << 1 | u64::from(venue.is_near(&self.venues[held], requests.longest_trip));
            }
            near &= !1u64.unbounded_shl(slot.wrapping_sub(first) as u32);
            while near != 0 {
                let other = first + near.trailing_zeros() as usize;
                near &= near - 1;
                let theirs = &self.venues[self.slots[other]];
                let trip = requests.trips[(venue.site.into(), theirs.site.into())];
                let clashes = Cost::from(venue.meeting.within(trip, &theirs.meeting));
                let rate = rates.of_clash(venue.is_compulsory & theirs.is_compulsory);
                count += clashes;
                cost += clashes * rate * requests.stake(slot).min(requests.stake(other));
            }
        }
        (count, cost)
    }

    #[inline]
    fn seat_price(&self, request: &Request, section: SectionId) -> SeatPrice {
        match &self.requests.seat_prices {
            Some(table) if section != self.requests.vacant => {
                let obstructed =
                    request.can_be_obstructed.then(|| self.obstructed_price(request, section));
                obstructed
                    .flatten()
                    .unwrap_or_else(|| table.get(request, self.venues[section].column))
            }
            _ => SeatPrice::default(),
        }
    }

    /// Unset unless the seat's room lacks a need, or its student teaches then.
    fn obstructed_price(&self, request: &Request, section: SectionId) -> Option<SeatPrice> {
        let (criteria, seat) = (self.requests.criteria?, self.seat(request, section)?);
        let price = seat.is_obstructed.then(|| criteria.seat(seat))?;
        Some(SeatPrice { cost: price.cost.min(self.requests.max_price), ..price })
    }

    /// A seat as the criteria see it. Unset for an ITC-2019 problem, and for no seat.
    fn seat(&self, request: &Request, section: SectionId) -> Option<Seat> {
        let context = self.requests.criteria.filter(|_| section != self.requests.vacant)?.context;
        if request.can_be_obstructed {
            return Some(context.seat(request.student, section, |id| self.places[id]));
        }
        let time = self.places[section].map(|place| place.time);
        Some(Seat { student: request.student, course: request.course, time, is_obstructed: false })
    }

    /// Whether any seat of a request is in a conflict.
    #[inline]
    fn has_conflict(&self, request: &Request) -> bool {
        request.slots().any(|slot| {
            let section = self.slots[slot];
            self.clashes(slot, section, self.requests.slots_of(request.student), Rates::default()).0
                > 0
                || self.seat_price(request, section).is_forbidden
        })
    }
}
