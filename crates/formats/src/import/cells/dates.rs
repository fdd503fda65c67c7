//! Dates, ranges and lists of both, with or without a year: `16/2-23/3, 6/4`, `5 ene 2027`, `46622`.

use std::ops::Range;

use itertools::Itertools;
use jiff::ToSpan;
use jiff::civil::{Date, date};

use super::Lexicon;
use crate::import::vocabulary::{AND, FROM, TO, fold, words};
use crate::notation::{self, DASHES, DateOrder};

/// A date that has no year is held in this one, which has a 29th of February.
pub(in crate::import) const LEAP_YEAR: i16 = 2000;

/// A spreadsheet's numbers for the years 1982 to 2119. Smaller ones are likelier to be counts.
const SERIALS: Range<i32> = 30_000..80_000;

patterns! {
    IN_DIGITS = concat!(
        r"^(?:\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?-\d\d?-(?:\d{4}|\d\d)|\d\d?/\d\d?/(?:\d{4}|\d\d)",
        r"|\d\d?\.\d\d?\.(?:\d{4}|\d\d)|(\d\d?/\d\d?|\d\d?\.\d\d?\.))",
    );
    DAY_THEN_MONTH = concat!(
        r"^(?i)(?P<day>\d\d?)(?:st|nd|rd|th|er|º)?\.?[ /-]?(?:de |of )?(?P<month>[^\s\d[:punct:]–—]+)\.?",
        r"(?:,? (?:del? )?(?P<year>\d{4})|[/-]?(?P<short>\d{4}|\d\d))?",
    );
    MONTH_THEN_DAY = concat!(
        r"^(?i)(?P<month>[^\s\d[:punct:]–—]+)\.?[ -](?P<day>\d\d?)(?:st|nd|rd|th)?",
        r"(?:,?[ -](?P<year>\d{4}))?",
    );
    TIME_OF_DAY = r"(?i)T?\d\d?:\d\d(?::\d\d(?:\.\d+)?)?(?: ?[ap]m)?(?:Z|\+\d\d:\d\d)?";
}

/// A date as written, which may leave open its year and which number is the month.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(in crate::import) struct WrittenDate {
    day_first: Option<Date>,
    month_first: Option<Date>,
    pub has_year: bool,
}

/// A first date and a last, which are the same for a single day.
pub(in crate::import) type WrittenRange = [WrittenDate; 2];

impl WrittenDate {
    fn new(text: &str, has_year: bool) -> Option<Self> {
        let text = if has_year { text.to_owned() } else { format!("{text} {LEAP_YEAR}") };
        let [day_first, month_first] = [DateOrder::DayFirst, DateOrder::MonthFirst]
            .map(|order| notation::date(&text, Some(order)).ok());
        day_first.or(month_first).map(|_| Self { day_first, month_first, has_year })
    }

    fn exact(date: Date, has_year: bool) -> Self {
        Self { day_first: Some(date), month_first: Some(date), has_year }
    }

    /// `None` if it is no date in that order, or needs an order and has none.
    pub(in crate::import) fn read(self, order: Option<DateOrder>) -> Option<Date> {
        match order {
            Some(DateOrder::DayFirst) => self.day_first,
            Some(DateOrder::MonthFirst) => self.month_first,
            None => [self.day_first, self.month_first].into_iter().flatten().all_equal_value().ok(),
        }
    }

    /// The order that it must be in, if there is only one.
    pub(in crate::import) fn order(self) -> Option<DateOrder> {
        match (self.day_first, self.month_first) {
            (Some(_), None) => Some(DateOrder::DayFirst),
            (None, Some(_)) => Some(DateOrder::MonthFirst),
            _ => None,
        }
    }
}

impl Lexicon {
    /// The ranges in a cell that holds nothing else but weekdays and times of day.
    pub(in crate::import) fn dates(&self, text: &str) -> Option<Vec<WrittenRange>> {
        if let Some(ranges) = as_numbers(text) {
            return Some(ranges);
        }
        let found = self.find_dates(text);
        let ends = found.iter().flat_map(|(at, _)| [at.start, at.end]);
        let mut gaps = [0].into_iter().chain(ends).chain([text.len()]).tuples();
        let is_all = !found.is_empty() && gaps.all(|(from, to)| self.is_filler(&text[from..to]));
        is_all.then(|| found.into_iter().map(|(_, range)| range).collect())
    }

    pub(in crate::import) fn date(&self, text: &str) -> Option<WrittenDate> {
        match self.dates(text)?[..] {
            [[first, last]] if first == last => Some(first),
            _ => None,
        }
    }

    /// Every range among other text, and where it is.
    pub(super) fn find_dates(&self, text: &str) -> Vec<(Range<usize>, WrittenRange)> {
        let (mut found, mut before) = (Vec::<(Range<usize>, WrittenRange)>::new(), ' ');
        let mut is_open = false;
        for (start, c) in text.char_indices() {
            let follows = std::mem::replace(&mut before, c);
            let is_taken = found.last().is_some_and(|(at, _)| start < at.end);
            if is_taken || !c.is_alphanumeric() || follows.is_alphanumeric() || follows == ':' {
                continue;
            }
            let Some((length, date)) = self.leading_date(&text[start..]) else { continue };
            match found.last_mut() {
                Some((at, range)) if is_open && self.joins_range(&text[at.end..start]) => {
                    (at.end, range[1], is_open) = (start + length, date, false);
                }
                _ => {
                    found.push((start..start + length, [date; 2]));
                    is_open = true;
                }
            }
        }
        found
    }

    /// The date at the start of the text, and its length.
    fn leading_date(&self, text: &str) -> Option<(usize, WrittenDate)> {
        let text = &text[..text.floor_char_boundary("30 de septiembre del 2027 09:00".len())];
        let ends_at =
            |end: usize| !text[end..].starts_with(|c: char| c.is_ascii_digit() || c == ':');
        let starts_with_digit = text.starts_with(|c: char| c.is_ascii_digit());
        if starts_with_digit && let Some(found) = IN_DIGITS.captures(text) {
            let date = WrittenDate::new(&found[0], found.get(1).is_none())?;
            return Some((found[0].len(), date)).filter(|&(end, _)| ends_at(end));
        }
        let found = match starts_with_digit {
            true => DAY_THEN_MONTH.captures(text)?,
            false => self.month(words(text).next()?).and_then(|_| MONTH_THEN_DAY.captures(text))?,
        };
        let (month, day) = (self.month(&found["month"])?, found["day"].parse().ok()?);
        let mut end = found[0].len();
        let mut year = found.name("year").or(found.name("short"));
        // In `16 Feb-23 Mar`, the 23 starts the next date.
        if year.is_some_and(|year| year.as_str().len() == 2) && self.starts_with_month(&text[end..])
        {
            (end, year) = (found.name("month")?.end(), None);
        }
        let number = year.map_or(Ok(LEAP_YEAR), |year| year.as_str().parse()).ok()?;
        let date = Date::new(if number < 100 { 2000 + number } else { number }, month, day).ok()?;
        ends_at(end).then_some((end, WrittenDate::exact(date, year.is_some())))
    }

    fn starts_with_month(&self, text: &str) -> bool {
        let word = text.get(1..).and_then(|rest| rest.split(|c: char| !c.is_alphabetic()).next());
        word.is_some_and(|word| self.month(word).is_some())
    }

    /// The month that a word names or starts, if every language that knows it agrees.
    fn month(&self, word: &str) -> Option<i8> {
        let word = Some(fold(word)).filter(|word| word.len() >= 3)?;
        let names = self.languages.iter().flat_map(|language| &language.months);
        names
            .filter(|(name, _)| name.starts_with(&word))
            .map(|&(_, month)| month)
            .all_equal_value()
            .ok()
    }

    fn joins_range(&self, gap: &str) -> bool {
        let gap = TIME_OF_DAY.replace_all(gap, "");
        let has_link =
            gap.contains(DASHES) || gap.contains('~') || TO.has(&gap) || TO.has_word_of(&gap);
        has_link && !gap.contains([';', '\n', '|']) && self.is_filler(&gap)
    }

    fn is_filler(&self, gap: &str) -> bool {
        let gap = TIME_OF_DAY.replace_all(gap, "");
        let is_link = |word| [&TO, &FROM, &AND].iter().any(|list| list.has(word));
        TO.has(&gap)
            || words(&gap).all(|word| is_link(word) || (word.len() > 1 && self.is_days(word)))
    }
}

/// Dates that are one number each, as `20270823` and a spreadsheet's `46622` are.
fn as_numbers(text: &str) -> Option<Vec<WrittenRange>> {
    let one = |text: &str| {
        let (whole, fraction) = text.trim().split_once('.').unwrap_or((text.trim(), "0"));
        let number: i32 =
            whole.parse().ok().filter(|_| fraction.bytes().all(|b| b.is_ascii_digit()))?;
        match SERIALS.contains(&number) {
            true => Some(WrittenDate::exact(date(1899, 12, 30) + number.days(), true)),
            false => WrittenDate::new(whole, true),
        }
    };
    let range = |item: &str| {
        let (first, last) = item.split_once(DASHES).unwrap_or((item, item));
        Some([one(first)?, one(last)?])
    };
    text.split([',', ';', '\n']).map(range).collect()
}
