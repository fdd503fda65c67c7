//! A number for each criterion: how much of it there is, or what it weighs.

use std::iter::zip;
use std::ops::AddAssign;

use super::Scope;
use crate::table::Tables;
use crate::{CRITERIA, Criterion, Objective, SectionId, TalliedTerm, TimeOption};

/// Each criterion's count. Those by the day are over all dates, and not yet for an average week.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Counts(pub(super) [u64; CRITERIA.len()]);

impl Counts {
    pub fn iter(&self) -> impl Iterator<Item = (&'static Criterion, u64)> + use<> {
        zip(CRITERIA.iter().copied(), self.0)
    }

    /// The figures that these counts make in a term of so many weeks.
    pub fn figures(mut self, weeks: u32) -> Self {
        zip(CRITERIA, &mut self.0).for_each(|(it, count)| *count /= it.scope().divisor(weeks));
        self
    }

    pub fn of(&self, criterion: &Criterion) -> u64 {
        self.0[criterion.position()]
    }

    /// These counts, with `old`, which is a part of them, replaced by `new`.
    pub fn replacing(mut self, old: &Self, new: &Self) -> Self {
        zip(&mut self.0, old.0).for_each(|(count, old)| *count = count.saturating_sub(old));
        self += *new;
        self
    }
}

impl AddAssign for Counts {
    fn add_assign(&mut self, other: Self) {
        zip(&mut self.0, other.0).for_each(|(count, more)| *count = count.saturating_add(more));
    }
}

impl Scope {
    /// How much of a count makes one unit of its figure.
    pub fn divisor(self, weeks: u32) -> u64 {
        match self {
            Self::Day { per, .. } => per * u64::from(weeks),
            _ => 1,
        }
    }
}

/// Each criterion's weight.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Weighting([u32; CRITERIA.len()]);

impl Weighting {
    pub(crate) fn new(tables: &Tables) -> Self {
        Self(std::array::from_fn(|position| tables.weight(CRITERIA[position])))
    }

    pub fn defaults(objective: Objective) -> Self {
        Self(std::array::from_fn(|position| CRITERIA[position].default_weight(objective)))
    }

    pub fn iter(&self) -> impl Iterator<Item = (&'static Criterion, u32)> + use<> {
        zip(CRITERIA.iter().copied(), self.0)
    }

    /// What a section's time costs it, whatever its room and its students.
    pub fn of_time(&self, tallied: &TalliedTerm, section: SectionId, option: &TimeOption) -> u64 {
        self.iter().fold(0, |sum, (criterion, weight)| match criterion.scope() {
            Scope::Time(count) => sum + u64::from(weight) * count(tallied, section, option),
            _ => sum,
        })
    }

    /// What a clash costs, where it is allowed.
    pub fn of_clash(&self) -> u64 {
        let pairs = self.iter().filter(|(criterion, _)| matches!(criterion.scope(), Scope::Pair));
        pairs.map(|(_, weight)| u64::from(weight)).sum()
    }

    /// The weighted sum of the figures that are part of `cost`.
    pub fn cost(&self, figures: &Counts) -> u64 {
        self.weigh(figures, |criterion| !criterion.is_change())
    }

    /// The weighted sum of the figures that `counts`.
    pub fn weigh(&self, figures: &Counts, counts: impl Fn(&Criterion) -> bool) -> u64 {
        let counted = zip(self.iter(), figures.0).filter(|((criterion, _), _)| counts(criterion));
        counted.fold(0, |sum, ((_, weight), figure)| {
            figure.saturating_mul(weight.into()).saturating_add(sum)
        })
    }
}
