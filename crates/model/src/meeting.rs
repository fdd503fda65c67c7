//! When a class meets, and the notation for it.

use std::fmt;
use std::str::FromStr;

use itertools::Itertools;

/// Text that is not in the notation of a term's files.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum NotationError {
    #[error("`{0}` is not a set of days; use the letters MTWRFSU, as in `TR`")]
    Days(String),
    #[error("`{0}` is not a time of day; write it as HH:MM, as in `09:30`")]
    Clock(String),
    #[error("`{0}` is not a list of weeks from 1 to {max}; write it as in `1-7;9`", max = Weeks::MAX)]
    Weeks(String),
}

/// Days of the week. Bit 0 is Monday.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Days(pub u8);

impl Days {
    pub(crate) const ALL: Self = Self(0x7f);
    const LETTERS: &str = "MTWRFSU";

    /// The days in the set, with Monday as 0.
    pub fn iter(self) -> impl Iterator<Item = u8> {
        (0..7).filter(move |day| self.0 >> day & 1 == 1)
    }
}

impl FromStr for Days {
    type Err = NotationError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        text.chars()
            .try_fold(0, |days, letter| Some(days | 1 << Self::LETTERS.find(letter)?))
            .filter(|&days| days != 0)
            .map(Self)
            .ok_or_else(|| NotationError::Days(text.to_owned()))
    }
}

impl fmt::Display for Days {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.iter().map(usize::from).try_for_each(|day| f.write_str(&Self::LETTERS[day..=day]))
    }
}

/// Weeks of a term. Bit 0 is week 1, which holds the first day.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Weeks(pub u64);

impl Weeks {
    /// The longest term: a year and a summer fit, and the set stays one machine word.
    pub const MAX: u32 = u64::BITS;

    /// Weeks 1 to `count`.
    pub fn first(count: u32) -> Self {
        Self(u64::MAX.checked_shr(Self::MAX.saturating_sub(count)).unwrap_or(0))
    }

    /// The weeks in the set, numbered from 1.
    pub fn iter(self) -> impl Iterator<Item = u32> {
        (1..=Self::MAX).filter(move |week| self.0 >> (week - 1) & 1 == 1)
    }

    /// The number of the last week in the set, or 0 if it is empty.
    pub fn last(self) -> u32 {
        Self::MAX - self.0.leading_zeros()
    }
}

impl FromStr for Weeks {
    type Err = NotationError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let span = |span: &str| {
            let (first, last) = span.split_once('-').unwrap_or((span, span));
            let (first, last): (u32, u32) = (first.trim().parse().ok()?, last.trim().parse().ok()?);
            (1 <= first && first <= last && last <= Self::MAX)
                .then(|| Self::first(last).0 & !Self::first(first - 1).0)
        };
        text.split(';')
            .filter(|part| !part.trim().is_empty())
            .try_fold(0, |weeks, part| Some(weeks | span(part)?))
            .filter(|&weeks| weeks != 0)
            .map(Self)
            .ok_or_else(|| NotationError::Weeks(text.to_owned()))
    }
}

impl fmt::Display for Weeks {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let spans = self
            .iter()
            .map(|week| (week, week))
            .coalesce(|a, b| if a.1 + 1 == b.0 { Ok((a.0, b.1)) } else { Err((a, b)) })
            .map(|(from, to)| if from == to { from.to_string() } else { format!("{from}-{to}") });
        write!(f, "{}", spans.format(";"))
    }
}

/// A time of day, in minutes after midnight.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Clock(pub u16);

impl Clock {
    /// 24:00, the latest that a class may end.
    pub const END_OF_DAY: Self = Self(24 * 60);

    /// Reads a start and a later end, as in `11:30-14:00`.
    pub(crate) fn span(text: &str) -> Option<(Self, Self)> {
        let (start, end) = text.split_once('-')?;
        Some((start.parse().ok()?, end.parse().ok()?)).filter(|(start, end)| start < end)
    }
}

impl FromStr for Clock {
    type Err = NotationError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let read = || {
            let (hours, minutes) =
                text.split_once(':').filter(|(_, minutes)| minutes.len() == 2)?;
            let (hours, minutes): (u8, u8) = (hours.parse().ok()?, minutes.parse().ok()?);
            let clock = Self(u16::from(hours) * 60 + u16::from(minutes));
            (minutes < 60 && clock <= Self::END_OF_DAY).then_some(clock)
        };
        read().ok_or_else(|| NotationError::Clock(text.to_owned()))
    }
}

impl fmt::Display for Clock {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:02}:{:02}", self.0 / 60, self.0 % 60)
    }
}

/// A weekly meeting, from `start` up to but not including `end`.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Meeting {
    pub days: Days,
    pub weeks: Weeks,
    pub start: Clock,
    pub end: Clock,
}

impl Meeting {
    /// Whether the two ever fall on one date.
    #[inline]
    pub fn shares_a_date(&self, other: &Self) -> bool {
        (self.days.0 & other.days.0 != 0) & (self.weeks.0 & other.weeks.0 != 0)
    }

    /// The minutes from the end of the earlier to the start of the later, whatever their dates.
    /// Negative where their hours cross.
    #[inline]
    pub fn gap(&self, other: &Self) -> i32 {
        i32::from(self.start.max(other.start).0) - i32::from(self.end.min(other.end).0)
    }

    /// Whether on some date fewer than `minutes` separate the two.
    #[inline]
    pub fn within(&self, minutes: u16, other: &Self) -> bool {
        self.shares_a_date(other) & (self.gap(other) < i32::from(minutes))
    }

    #[inline]
    pub fn overlaps(&self, other: &Self) -> bool {
        self.within(0, other)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn notation_reads_back_as_written() {
        assert_eq!("FMW".parse::<Days>().unwrap().to_string(), "MWF");
        assert_eq!("9; 1-6;7;64".parse::<Weeks>().unwrap().to_string(), "1-7;9;64");
        assert_eq!("9:05".parse::<Clock>().unwrap().to_string(), "09:05");
        assert_eq!("24:00".parse(), Ok(Clock::END_OF_DAY));
    }

    #[test]
    fn nonsense_is_refused() {
        for text in ["", "MX", "é"] {
            assert_eq!(text.parse::<Days>(), Err(NotationError::Days(text.into())));
        }
        for text in ["", "0", "7-1", "1-65", "1,2"] {
            assert_eq!(text.parse::<Weeks>(), Err(NotationError::Weeks(text.into())));
        }
        for text in ["", "9", "9:5", "09:60", "24:01"] {
            assert_eq!(text.parse::<Clock>(), Err(NotationError::Clock(text.into())));
        }
    }
}
