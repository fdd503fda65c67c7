//! The dates on which something meets.

use aula_model::{Days, Weeks};
use itertools::Itertools;

#[derive(Debug, Clone, PartialEq, Eq)]
pub(in crate::import) struct Season {
    /// The weeks in which it meets on each day, from Monday.
    by_day: [u64; 7],
    /// The weeks that its dates touch, whether or not it meets in the first and the last.
    pub touched: Weeks,
    /// The part of the term, if the weeks are only a placeholder for it.
    pub session: String,
}

impl Season {
    pub(super) fn new(days: Days, on_day: impl Fn(u8) -> Weeks, touched: Weeks) -> Self {
        let mut by_day = [0; 7];
        days.iter().for_each(|day| by_day[usize::from(day)] = on_day(day).0);
        // The dates of a part of the term may miss every day of a class in it.
        if by_day == [0; 7] {
            days.iter().for_each(|day| by_day[usize::from(day)] = touched.0);
        }
        Self { by_day, touched, session: String::new() }
    }

    pub(super) fn weekly(days: Days, weeks: Weeks, session: &str) -> Self {
        Self { session: session.into(), ..Self::new(days, |_| weeks, weeks) }
    }

    /// A season for each set of days that share their weeks.
    pub(super) fn split(self) -> Vec<Self> {
        let sharing = |weeks| {
            Days(self.by_day.iter().positions(|&own| own == weeks).map(|day| 1 << day).sum())
        };
        let distinct = self.by_day.into_iter().filter(|&weeks| weeks != 0).unique();
        distinct.map(|weeks| Self::weekly(sharing(weeks), Weeks(weeks), "")).collect()
    }

    pub(in crate::import) fn days(&self) -> Days {
        Days(self.by_day.iter().positions(|&weeks| weeks != 0).map(|day| 1 << day).sum())
    }

    /// The weeks in which it meets on any day.
    pub(in crate::import) fn weeks(&self) -> Weeks {
        Weeks(self.by_day.iter().fold(0, |all, weeks| all | weeks))
    }

    pub(in crate::import) fn on_day(&self, day: u8) -> Weeks {
        Weeks(self.by_day[usize::from(day)])
    }

    /// The weeks in which it meets on some of its days, and not on others.
    pub(in crate::import) fn part_weeks(&self) -> Weeks {
        let whole = self
            .by_day
            .iter()
            .filter(|&&weeks| weeks != 0)
            .fold(u64::MAX, |all, weeks| all & weeks);
        Weeks(self.weeks().0 & !whole)
    }

    pub(in crate::import) fn shares_a_date(&self, other: &Self) -> bool {
        self.by_day.iter().zip(other.by_day).any(|(own, other)| own & other != 0)
    }

    pub(in crate::import) fn add(&mut self, other: &Self) {
        self.by_day.iter_mut().zip(other.by_day).for_each(|(own, other)| *own |= other);
        self.touched.0 |= other.touched.0;
    }

    pub(in crate::import) fn add_on_day(&mut self, day: u8, weeks: Weeks) {
        self.by_day[usize::from(day)] |= weeks.0;
        self.touched.0 |= weeks.0;
    }

    pub(in crate::import) fn remove(&mut self, weeks: Weeks) {
        self.by_day.iter_mut().for_each(|own| *own &= !weeks.0);
        self.touched.0 &= !weeks.0;
    }
}
