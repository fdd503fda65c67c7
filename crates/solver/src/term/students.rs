//! The criteria that look at students, gathered by scope and weighted.

use aula_model::scope::{Class, Cohort, Context, Scope, Seat, for_each_date};
use aula_model::{CRITERIA, Criterion, Objective, Outcome, RoomId, SectionId, StudentId};

use super::Weighted;
use crate::problem::Cost;

/// Each criterion that breaks ties outweighs the next by this many bits.
const TIE_BITS: u32 = 20;

/// What a seat costs, and whether the objective forbids it.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct SeatPrice {
    pub cost: Cost,
    pub is_forbidden: bool,
}

pub(crate) struct StudentCriteria<'a> {
    pub context: &'a Context<'a>,
    /// How many of the search's units make one of the cost.
    pub scale: Cost,
    /// Whether a request may go unmet while seats are free, so that no student has a conflict.
    pub may_turn_away: bool,
    /// Of the scope [`Scope::Seat`], with no price where the objective holds one to 0.
    seats: Vec<(Scope, Option<Cost>)>,
    /// Of every other scope of students, if they have a price.
    others: Vec<(Scope, Cost)>,
    ties: Vec<(Scope, Cost)>,
}

impl<'a> StudentCriteria<'a> {
    pub(super) fn new(context: &'a Context<'a>, scale: Cost, weighted: &[Weighted]) -> Self {
        let objective = context.term.objective();
        let (mut seats, mut others) = (Vec::new(), Vec::new());
        for &Weighted { criterion, price } in weighted {
            let (scope, is_hard) = (criterion.scope(), criterion.is_hard(objective));
            match scope {
                Scope::Seat { concerns, .. } => {
                    let matters = is_hard || price > 0;
                    if matters
                        && context.tallied.requests.students().any(|id| concerns(context, id))
                    {
                        seats.push((scope, Some(price).filter(|_| !is_hard)));
                    }
                }
                Scope::Time(_) | Scope::Room(_) | Scope::Place(_) | Scope::Group(_) => {}
                _ => others.extend((price > 0 && !is_hard).then_some((scope, price))),
            }
        }
        let last = CRITERIA.iter().filter_map(|criterion| criterion.tie_break()).max().unwrap_or(0);
        let tie = |criterion: &&Criterion| {
            Some((criterion.scope(), 1 << (TIE_BITS * u32::from(last - criterion.tie_break()?))))
        };
        let ties = CRITERIA.iter().filter_map(tie).collect();
        Self { context, scale, may_turn_away: objective == Objective::Week, seats, others, ties }
    }

    pub(crate) fn prices_seats(&self) -> bool {
        !self.seats.is_empty()
    }

    pub(crate) fn prices_days(&self) -> bool {
        self.others.iter().any(|(scope, _)| matches!(scope, Scope::Day { .. }))
    }

    pub(crate) fn prices_outcomes(&self) -> bool {
        self.others.iter().any(|(scope, _)| matches!(scope, Scope::Student(_)))
    }

    /// What a clash costs, where the objective allows one.
    pub(crate) fn clash_price(&self) -> Cost {
        total(&self.others, |scope| matches!(scope, Scope::Pair).into())
    }

    /// Whether any seat of a student's can cost anything.
    pub(crate) fn concerns(&self, student: StudentId) -> bool {
        self.seats.iter().any(|&(scope, _)| {
            matches!(scope, Scope::Seat { concerns, .. } if concerns(self.context, student))
        })
    }

    pub(crate) fn seat(&self, seat: Seat) -> SeatPrice {
        let mut sum = SeatPrice::default();
        for &(scope, price) in &self.seats {
            let count = self.count_seat(scope, seat) as Cost;
            sum.cost = sum.cost.saturating_add(count.saturating_mul(price.unwrap_or(0)));
            sum.is_forbidden |= count > 0 && price.is_none();
        }
        sum
    }

    pub(crate) fn lost_seat(&self, student: StudentId, section: SectionId) -> Cost {
        total(&self.others, |scope| match scope {
            Scope::LostSeat(count) => count(self.context, student, section),
            _ => 0,
        })
    }

    /// What a student's classes on one weekday cost over the term. They must be sorted.
    pub(crate) fn day(&self, classes: &[Class]) -> Cost {
        let mut cost = 0;
        for_each_date(classes, |classes, dates| {
            cost += total(&self.others, |scope| match scope {
                Scope::Day { count, .. } => dates * count(self.context.term, classes),
                _ => 0,
            });
        });
        cost
    }

    pub(crate) fn outcome(&self, student: StudentId, outcome: &Outcome) -> Cost {
        total(&self.others, |scope| self.count_outcome(scope, student, outcome))
    }

    /// Each cohort, with the price of each seat that it is short.
    pub(crate) fn cohorts(&self) -> impl Iterator<Item = (Cohort, Cost)> {
        self.others.iter().flat_map(|&(scope, price)| {
            let cohorts =
                if let Scope::Cohort(cohorts) = scope { cohorts(self.context) } else { Vec::new() };
            cohorts.into_iter().map(move |cohort| (cohort, price))
        })
    }

    /// What counts against a seat where the cost is equal.
    pub(crate) fn seat_tie(&self, seat: Seat) -> Cost {
        total(&self.ties, |scope| self.count_seat(scope, seat))
    }

    /// The same for the requests that a student is left with.
    pub(crate) fn outcome_tie(&self, student: StudentId, outcome: &Outcome) -> Cost {
        total(&self.ties, |scope| self.count_outcome(scope, student, outcome))
    }

    /// The same for a room.
    pub(crate) fn room_tie(&self, section: SectionId, room: RoomId) -> Cost {
        total(&self.ties, |scope| match scope {
            Scope::Room(count) => count(self.context.tallied, section, room),
            _ => 0,
        })
    }

    #[inline]
    fn count_seat(&self, scope: Scope, seat: Seat) -> u64 {
        if let Scope::Seat { count, .. } = scope { count(self.context, seat) } else { 0 }
    }

    fn count_outcome(&self, scope: Scope, student: StudentId, outcome: &Outcome) -> u64 {
        if let Scope::Student(count) = scope { count(self.context, student, outcome) } else { 0 }
    }
}

#[inline]
fn total(priced: &[(Scope, Cost)], count: impl Fn(Scope) -> u64) -> Cost {
    let prices = priced.iter().map(|&(scope, price)| price.saturating_mul(count(scope) as Cost));
    prices.fold(0, Cost::saturating_add)
}
