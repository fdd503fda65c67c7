//! Times of day as exports write them, and numbered periods.

use std::collections::BTreeMap;
use std::ops::Range;

use aula_model::Clock;
use itertools::Itertools;

use crate::import::vocabulary::{TO, folded_key};
use crate::notation::{DASHES, Misspelt, Reading};

patterns! {
    CLOCK = concat!(
        r"(?i)(?:\d{1,4}(?:[:.hu]\d\d(?::\d\d)?)?|noon)",
        r"(?: ?[ap]\.? ?m\b\.?|[ap]\b| ?(?:uhr|uur|horas|hrs|(?-i:hs?))\b\.?|[hu]\b)?",
    );
    /// The units that some languages put after a time.
    UNIT = r"(?i) ?(?:uhr|uur|horas|hrs|hs|u)\.?$";
    /// The date in `2027-09-06 09:00`, and what parts it from the time.
    DATE_BEFORE = r"^(\d+[-/.]\w+[-/.]\d+),?[ T](\d\d?:\d\d.*?)Z?$";
    /// A spreadsheet's time of day, with or without its date.
    SERIAL = r"^(0|\d{5})[.,](\d+)$";
}

pub(in crate::import) fn clock(text: &str) -> Result<Reading, Misspelt> {
    Reading::new(text).or_else(|cause| {
        let plain = match (SERIAL.captures(text), DATE_BEFORE.captures(text)) {
            (Some(serial), _) => {
                let fraction = format!("0.{}", &serial[2]).parse().unwrap_or(0.0);
                Clock((fraction * f64::from(Clock::END_OF_DAY.0)).round() as u16).to_string()
            }
            (_, Some(moment)) => moment[2].to_owned(),
            _ => UNIT.replace(text, "").replace('u', ":"),
        };
        Reading::new(&plain).map_err(|_| cause)
    })
}

/// The date in a cell that holds a time of day too. Databases put an empty date before a bare time.
pub(in crate::import) fn date_of_moment(text: &str) -> Option<&str> {
    if text.len() < "46622.5".len() || Reading::new(text).is_ok() {
        return None;
    }
    let date = DATE_BEFORE.captures(text).or_else(|| SERIAL.captures(text))?.get(1)?.as_str();
    (date != "0").then_some(date)
}

/// A start and an end among other text.
pub(super) struct Span<'a> {
    pub at: Range<usize>,
    pub ends: [&'a str; 2],
}

impl Span<'_> {
    /// `9-10` and `101-102` could as well be rooms.
    pub(super) fn is_unmistakable(&self) -> bool {
        self.ends.iter().any(|end| is_unmistakable(end))
    }
}

pub(in crate::import) fn is_unmistakable(clock: &str) -> bool {
    clock.contains([':', 'm', 'M', 'h', 'H', 'u'])
}

pub(super) fn find_spans(text: &str) -> Vec<Span<'_>> {
    let mut spans: Vec<Span> = Vec::new();
    for (start, end) in CLOCK.find_iter(text).tuple_windows() {
        let (gap, ends) = (text[start.end()..end.start()].trim(), [start.as_str(), end.as_str()]);
        // Colleague parts the two with a space alone.
        let is_linked = match gap {
            "" | "/" => ends.iter().all(|end| end.contains(':')),
            _ => gap.trim_matches(DASHES).is_empty() || gap == "~" || TO.has(gap),
        };
        let is_free = spans.last().is_none_or(|last| last.at.end <= start.start());
        let span = Span { at: start.start()..end.end(), ends };
        if !is_linked || ends.iter().any(|end| clock(end).is_err()) {
            continue;
        }
        // In `Hall 7 - 9:00-9:50`, the second pair is the span.
        if is_free
            || (is_unmistakable(ends[1])
                && spans.pop_if(|last| !is_unmistakable(last.ends[0])).is_some())
        {
            spans.push(span);
        }
    }
    spans
}

/// The two ends in a cell that holds one span and nothing else.
pub(in crate::import) fn span(text: &str) -> Option<[&str; 2]> {
    let halves = text.split_once(DASHES).map(|(start, end)| [start.trim(), end.trim()]);
    halves.filter(|ends| ends.iter().all(|end| clock(end).is_ok())).or_else(|| {
        let span = find_spans(text).into_iter().exactly_one().ok()?;
        let rest = [&text[..span.at.start], &text[span.at.end..]].concat();
        (folded_key(&rest).is_empty() || crate::import::vocabulary::FROM.has(&rest))
            .then_some(span.ends)
    })
}

/// The periods of the day by name, in the order of their hours.
pub(in crate::import) struct Periods(Vec<(String, [Clock; 2])>);

impl Periods {
    pub(super) fn new(named: &BTreeMap<String, [Clock; 2]>) -> Self {
        let periods = named.iter().map(|(name, &hours)| (period_key(name), hours));
        Self(periods.sorted_by_key(|&(_, hours)| hours).collect())
    }

    /// The hours of `3`, `1-2` or `1,2,5`. Periods that follow one another make one meeting.
    pub(in crate::import) fn read(&self, text: &str) -> Option<Vec<[Clock; 2]>> {
        if self.0.is_empty() {
            return None;
        }
        let position = |name: &str| self.0.iter().position(|(known, _)| *known == period_key(name));
        let run = |item: &str| {
            let (first, last) = item.split_once(DASHES).unwrap_or((item, item));
            position(first).zip(position(last)).filter(|(first, last)| first <= last)
        };
        let runs: Vec<_> = text.split([',', '+', '/', '&']).map(run).collect::<Option<_>>()?;
        let joined = runs
            .into_iter()
            .coalesce(|a, b| if a.1 + 1 == b.0 { Ok((a.0, b.1)) } else { Err((a, b)) });
        Some(joined.map(|(first, last)| [self.0[first].1[0], self.0[last].1[1]]).collect())
    }

    pub(in crate::import) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

fn period_key(name: &str) -> String {
    folded_key(name).trim_start_matches('0').to_owned()
}
