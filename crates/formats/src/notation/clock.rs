//! Times of day: `0930`, `9:30 AM`, `4:00 p.m.`, `13:20:00`, and spans such as `1130-1PM`.

use aula_model::{Clock, NotationError};

use super::{DASHES, Misspelt};

const DAWN: u16 = 7 * 60;
const NOON: u16 = 12 * 60;

/// A time of day as written, which may leave its half of the day to the other end of its span.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Reading {
    minutes: u16,
    half: Half,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Half {
    /// By `AM` or `PM`.
    Marked,
    /// By the 24-hour clock, as in `13:00` and `01:00`.
    Implied,
    /// As in `1:00`.
    Open,
}

impl Reading {
    pub(crate) fn new(text: &str) -> Result<Self, Misspelt> {
        Self::parse(&without_empty_date(text).to_lowercase())
            .ok_or_else(|| NotationError::Clock(text.into()).into())
    }

    fn parse(text: &str) -> Option<Self> {
        let (digits, suffix) =
            text.split_at(text.rfind(|c: char| c.is_ascii_digit()).map_or(0, |last| last + 1));
        let suffix = suffix.replace(['.', ' '], "");
        let (hours, minutes) = match (digits, suffix.as_str()) {
            ("", "noon") => (12, 0),
            _ => hours_and_minutes(digits.trim_start())?,
        };
        let on_dial = hours % 12 * 60 + minutes;
        let (minutes, half) = match (suffix.as_str(), hours) {
            ("am" | "a", 0..=12) => (on_dial, Half::Marked),
            ("pm" | "p", 1..=23) | ("noon", 12) => (on_dial + NOON, Half::Marked),
            ("" | "h", 1..=12) if !digits.starts_with('0') => (hours * 60 + minutes, Half::Open),
            ("" | "h", _) => (hours * 60 + minutes, Half::Implied),
            _ => return None,
        };
        (minutes <= Clock::END_OF_DAY.0).then_some(Self { minutes, half })
    }

    /// The start and the end. An `AM` or `PM` on one of them settles the other: the shorter span
    /// is meant, as in `11-1PM`.
    pub(crate) fn until(self, end: Self) -> (Clock, Clock) {
        let (mut from, mut to) = (self.minutes, end.minutes);
        if end.half == Half::Marked && to == 0 {
            to = Clock::END_OF_DAY.0;
        }
        if end.half == Half::Marked && self.is_on_dial() && from + NOON < to {
            from += NOON;
        }
        if self.half == Half::Marked && end.is_on_dial() && to < from && to <= NOON {
            to += NOON;
        }
        (Clock(from), Clock(to))
    }

    /// Whether it could have been read off a twelve-hour dial, with no `AM` or `PM`.
    pub(crate) fn is_on_dial(self) -> bool {
        self.half != Half::Marked && (60..NOON + 60).contains(&self.minutes)
    }

    pub(crate) fn is_before_dawn(self) -> bool {
        self.minutes < DAWN
    }

    /// A reading off a dial, as the hour between dawn and dusk that it shows.
    pub(crate) fn by_daylight(self) -> Self {
        let minutes = if self.is_before_dawn() { self.minutes + NOON } else { self.minutes };
        Self { minutes, half: Half::Marked }
    }

    /// Whether both ends leave their half of the day open, and so start a class in the night.
    pub(crate) fn may_mean_afternoon(self, end: Self) -> bool {
        self.half == Half::Open && end.half == Half::Open && self.is_before_dawn()
    }
}

/// Databases store a time of day as a moment on the first day of their calendar.
fn without_empty_date(text: &str) -> &str {
    let is_empty = |date: &str| {
        date.len() >= "1/1/1900".len()
            && ["1899", "1900", "1970"]
                .iter()
                .any(|year| date.starts_with(year) || date.ends_with(year))
    };
    text.split_once([' ', 'T'])
        .filter(|(date, _)| is_empty(date) && !date.contains(':'))
        .map_or(text, |(_, clock)| clock)
}

fn hours_and_minutes(digits: &str) -> Option<(u16, u16)> {
    let parts: Vec<_> = digits.split([':', '.', 'h']).collect();
    if !parts.iter().all(|part| part.bytes().all(|byte| byte.is_ascii_digit())) {
        return None;
    }
    let (hours, minutes) = match parts[..] {
        [hours] if hours.len() <= 2 => (hours, "00"),
        [packed] => packed.split_at(packed.len() - 2),
        // A spreadsheet's fraction of a day, which is no time just after midnight.
        ["0", _] if digits.contains('.') => return None,
        [hours, minutes, ref seconds @ ..] if seconds.iter().all(|part| part.parse() == Ok(0)) => {
            (hours, minutes)
        }
        _ => return None,
    };
    let is_shaped = hours.len() <= 2 && minutes.len() == 2;
    let (hours, minutes) = (hours.parse().ok()?, minutes.parse().ok()?);
    (is_shaped && minutes < 60).then_some((hours, minutes))
}

/// A start and an end in one cell.
pub(crate) fn span(text: &str) -> Result<(Reading, Reading), Misspelt> {
    let read = || {
        let text = text.to_lowercase();
        let (start, end) = text.split_once(DASHES).or_else(|| text.split_once(" to "))?;
        Reading::parse(start.trim()).zip(Reading::parse(end.trim()))
    };
    read().ok_or_else(|| Misspelt::Span(text.into()))
}
