//! The 19 distribution rules of ITC-2019, with their arguments in minutes.

mod notation;

use itertools::Itertools;

pub use notation::RuleError;

use crate::{Meeting, Place, RoomId, TimeId};

/// What a rule asks of its sections.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum RuleKind {
    SameStart,
    /// The hours of one lie within the other's.
    SameTime,
    DifferentTime,
    /// The days of one are among the other's.
    SameDays,
    DifferentDays,
    /// The weeks of one are among the other's.
    SameWeeks,
    DifferentWeeks,
    Overlap,
    NotOverlap,
    SameRoom,
    DifferentRoom,
    /// One person can attend them all, travel included.
    SameAttendees,
    /// Their first meetings come in the order listed.
    Precedence,
    /// At most `span` from the first start to the last end on any date.
    WorkDay {
        span: u16,
    },
    MinGap {
        gap: u16,
    },
    MaxDays {
        days: u16,
    },
    MaxDayLoad {
        load: u16,
    },
    /// At most `breaks` pauses longer than `gap` on any date.
    MaxBreaks {
        breaks: u16,
        gap: u16,
    },
    /// No run of meetings at most `gap` apart lasts longer than `length`.
    MaxBlock {
        length: u16,
        gap: u16,
    },
}

use RuleKind::*;

/// Each kind with sample arguments, which show how to write it.
const EXAMPLES: [RuleKind; 19] = [
    SameStart,
    SameTime,
    DifferentTime,
    SameDays,
    DifferentDays,
    SameWeeks,
    DifferentWeeks,
    Overlap,
    NotOverlap,
    SameRoom,
    DifferentRoom,
    SameAttendees,
    Precedence,
    WorkDay { span: 360 },
    MinGap { gap: 30 },
    MaxDays { days: 3 },
    MaxDayLoad { load: 180 },
    MaxBreaks { breaks: 1, gap: 30 },
    MaxBlock { length: 180, gap: 10 },
];

impl RuleKind {
    /// One rule of each kind.
    pub fn examples() -> [Self; 19] {
        EXAMPLES
    }

    /// Whether the rule judges each pair of its sections, and not the whole set at once.
    pub fn is_pairwise(self) -> bool {
        !matches!(self, MaxDays { .. } | MaxDayLoad { .. } | MaxBreaks { .. } | MaxBlock { .. })
    }

    /// How often the rule is broken among `places`, which are in the order of its sections.
    pub fn breaches(
        self,
        places: impl Iterator<Item = Place>,
        meeting: impl Fn(TimeId) -> Meeting,
        travel: impl Fn(Option<RoomId>, Option<RoomId>) -> u16,
    ) -> u64 {
        if !self.is_pairwise() {
            return self.excess(&mut places.map(|place| meeting(place.time)).collect_vec());
        }
        let breaks = |[a, b]: &[Place; 2]| {
            self.pair_breaks(
                &meeting(a.time),
                &meeting(b.time),
                a.room == b.room,
                travel(a.room, b.room),
            )
        };
        places.array_combinations().filter(breaks).count() as u64
    }

    /// Whether a pair, in the order listed, breaks the rule. Never true unless it is pairwise.
    #[inline]
    pub fn pair_breaks(self, a: &Meeting, b: &Meeting, same_room: bool, travel: u16) -> bool {
        let nested = |a: u64, b: u64| a & b == a || a & b == b;
        let first_date = |m: &Meeting| (m.weeks.0.trailing_zeros(), m.days.0.trailing_zeros());
        match self {
            SameStart => a.start != b.start,
            SameTime => {
                (a.start < b.start && a.end < b.end) || (b.start < a.start && b.end < a.end)
            }
            DifferentTime => a.gap(b) < 0,
            SameDays => !nested(a.days.0.into(), b.days.0.into()),
            DifferentDays => a.days.0 & b.days.0 != 0,
            SameWeeks => !nested(a.weeks.0, b.weeks.0),
            DifferentWeeks => a.weeks.0 & b.weeks.0 != 0,
            Overlap => !a.overlaps(b),
            NotOverlap => a.overlaps(b),
            SameRoom => !same_room,
            DifferentRoom => same_room,
            SameAttendees => a.within(travel, b),
            Precedence => (first_date(a), a.end) > (first_date(b), b.start),
            WorkDay { span } => {
                a.shares_a_date(b) && a.end.max(b.end).0 - a.start.min(b.start).0 > span
            }
            MinGap { gap } => a.within(gap, b),
            MaxDays { .. } | MaxDayLoad { .. } | MaxBreaks { .. } | MaxBlock { .. } => false,
        }
    }

    /// How far the whole set exceeds the rule: in days for `MaxDays`, and otherwise in minutes,
    /// breaks or blocks, summed over every date. Zero if it is pairwise. Reorders `meetings`.
    pub fn excess(self, meetings: &mut [Meeting]) -> u64 {
        let days = meetings.iter().fold(0, |days, meeting| days | meeting.days.0);
        if let MaxDays { days: most } = self {
            return days.count_ones().saturating_sub(most.into()).into();
        }
        meetings.sort_unstable_by_key(|meeting| meeting.start);
        let mut total = 0;
        for day in (0..7).map(|day| 1 << day).filter(|day| days & day != 0) {
            let on_day = || meetings.iter().filter(|meeting| meeting.days.0 & day != 0);
            let mut weeks_left = on_day().fold(0, |weeks, meeting| weeks | meeting.weeks.0);
            while weeks_left != 0 {
                // Weeks that hold the same meetings are judged once.
                let week = 1 << weeks_left.trailing_zeros();
                let alike = on_day().fold(weeks_left, |alike, Meeting { weeks, .. }| {
                    alike & if weeks.0 & week != 0 { weeks.0 } else { !weeks.0 }
                });
                let on_date = on_day().filter(|meeting| meeting.weeks.0 & week != 0);
                total += u64::from(alike.count_ones()) * self.excess_on_date(on_date);
                weeks_left &= !alike;
            }
        }
        total
    }

    fn excess_on_date<'a>(self, by_start: impl Iterator<Item = &'a Meeting>) -> u64 {
        match self {
            MaxDayLoad { load } => {
                let minutes: u64 = by_start.map(|m| u64::from(m.end.0 - m.start.0)).sum();
                minutes.saturating_sub(load.into())
            }
            MaxBreaks { breaks, gap } => {
                (blocks(by_start, gap).count() as u64).saturating_sub(u64::from(breaks) + 1)
            }
            // Meetings that all start together count as one, and one alone is never too long.
            MaxBlock { length, gap } => blocks(by_start, gap)
                .filter(|block| block.last_start > block.start && block.end - block.start > length)
                .count() as u64,
            _ => 0,
        }
    }

    /// What `breaches` cost. Rules that are judged date by date are averaged over the term's weeks.
    #[inline]
    pub fn cost(self, penalty: u32, breaches: u64, weeks: u32) -> u64 {
        let total = u64::from(penalty).saturating_mul(breaches);
        match self {
            MaxDayLoad { .. } | MaxBreaks { .. } | MaxBlock { .. } => total / u64::from(weeks),
            _ => total,
        }
    }
}

struct Block {
    start: u16,
    last_start: u16,
    end: u16,
}

fn blocks<'a>(
    by_start: impl Iterator<Item = &'a Meeting>,
    gap: u16,
) -> impl Iterator<Item = Block> {
    by_start.map(|m| Block { start: m.start.0, last_start: m.start.0, end: m.end.0 }).coalesce(
        move |a, b| {
            if b.start <= a.end.saturating_add(gap) {
                Ok(Block { start: a.start, last_start: b.start, end: a.end.max(b.end) })
            } else {
                Err((a, b))
            }
        },
    )
}
