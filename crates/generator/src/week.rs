//! The times on offer.

use aula_model::catalogue::{Hours, TimeRow};
use aula_model::{Clock, Days, Meeting, Weeks};

pub(crate) const TERM_WEEKS: u32 = 14;

const M: u8 = 1;
const T: u8 = 1 << 1;
const W: u8 = 1 << 2;
const R: u8 = 1 << 3;
const F: u8 = 1 << 4;
pub(crate) const WEEKDAYS: &[u8] = &[M, T, W, R, F];

/// A way of meeting: `starts` times on each set of days, `step` minutes apart.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Pattern {
    pub name: &'static str,
    days: &'static [u8],
    first_hour: u16,
    starts: u16,
    step: u16,
    minutes: u16,
    /// Whether it meets in one half of the term.
    half_term: bool,
}

const HOURLY: Pattern = Pattern {
    name: "1x50",
    days: WEEKDAYS,
    first_hour: 8,
    starts: 10,
    step: 60,
    minutes: 50,
    half_term: false,
};
pub(crate) const THRICE: Pattern =
    Pattern { name: "3x50", days: &[M | W | F], starts: 12, ..HOURLY };
pub(crate) const TWICE: Pattern =
    Pattern { name: "2x75", days: &[T | R, M | W], starts: 8, step: 90, minutes: 75, ..HOURLY };
pub(crate) const HALF_TERM: Pattern =
    Pattern { name: "2x75 half", days: &[T | R], starts: 6, half_term: true, ..TWICE };
pub(crate) const EVENING: Pattern = Pattern {
    name: "1x170",
    days: &[M, T, W, R],
    first_hour: 18,
    starts: 1,
    minutes: 170,
    ..HOURLY
};
pub(crate) const LAB: Pattern =
    Pattern { name: "1x110", starts: 6, step: 120, minutes: 110, ..HOURLY };
pub(crate) const TUTORIAL: Pattern = HOURLY;

/// The patterns of a term with campuses, from the hardest to fit into a room's week to the easiest.
pub(crate) const CAMPUS_PATTERNS: [&Pattern; 6] =
    [&EVENING, &THRICE, &TWICE, &HALF_TERM, &LAB, &TUTORIAL];

/// Two durations over a full week, with no two times overlapping.
pub(crate) const PAPER_PATTERNS: [&Pattern; 2] = [
    &Pattern { days: &[M, W, F], ..HOURLY },
    &Pattern { name: "1x80", days: &[T, R], starts: 7, step: 90, minutes: 80, ..HOURLY },
];

impl Pattern {
    /// What it takes of a room's week.
    pub(crate) fn weekly_minutes(&self) -> u32 {
        self.days[0].count_ones() * u32::from(self.minutes) / if self.half_term { 2 } else { 1 }
    }

    fn times(&self) -> Vec<TimeRow> {
        let first_half = Weeks::first(TERM_WEEKS / 2);
        let halves = [Some(first_half), Some(Weeks(Weeks::first(TERM_WEEKS).0 & !first_half.0))];
        let spans = if self.half_term { &halves[..] } else { &[None] };
        let time = |(&weeks, &days, start): (&Option<Weeks>, _, u16)| {
            let (days, start) = (Days(days), Clock(self.first_hour * 60 + start * self.step));
            let end = Clock(start.0 + self.minutes);
            let span = weeks.map(|weeks| format!(" weeks {weeks}")).unwrap_or_default();
            TimeRow {
                time: format!("{days} {start}-{end}{span}"),
                hours: Hours { days, start, end, weeks },
                pattern: self.name.into(),
            }
        };
        itertools::iproduct!(spans, self.days, 0..self.starts).map(time).collect()
    }
}

/// The rows of the times table, with what the simulation asks about them.
#[derive(Debug, Clone)]
pub(crate) struct Week {
    pub rows: Vec<TimeRow>,
    pub meetings: Vec<Meeting>,
}

impl Week {
    pub(crate) fn new(patterns: &[&Pattern]) -> Self {
        let rows: Vec<_> = patterns.iter().flat_map(|pattern| pattern.times()).collect();
        Self { meetings: rows.iter().map(|row| meeting(row.hours)).collect(), rows }
    }

    /// The positions of a pattern's times.
    pub(crate) fn times_of(&self, pattern: &str) -> Vec<usize> {
        (0..self.rows.len()).filter(|&time| self.rows[time].pattern == pattern).collect()
    }

    /// Whether the time uses a room's days as its neighbours do, and so wastes none of its week.
    pub(crate) fn packs_well(&self, time: usize) -> bool {
        self.meetings[time].days != Days(M | W)
    }
}

pub(crate) fn meeting(Hours { days, start, end, weeks }: Hours) -> Meeting {
    Meeting { days, start, end, weeks: weeks.unwrap_or(Weeks::first(TERM_WEEKS)) }
}
