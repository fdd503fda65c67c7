//! Finds the year of dates that are written without one.

use std::cmp::Reverse;
use std::ops::RangeInclusive;

use aula_model::Days;
use itertools::Itertools;
use jiff::civil::{Date, Weekday};
use rustc_hash::FxHashMap;

use crate::import::calendar::day_of;
use crate::import::cells::dates::WrittenRange;
use crate::import::mapping::DateRange;
use crate::import::provenance::Provenance;
use crate::import::vocabulary::words;
use crate::notation::DateOrder;

/// The days of the week fall on the dates in every way that they can within these years.
const CYCLE: RangeInclusive<i16> = 2001..=2028;

/// One date falls on a day of its class by chance too often.
const FEWEST_WITNESSES: usize = 2;

#[derive(Debug, Clone, Copy)]
pub(super) struct Year {
    /// The earliest date. Those before it in the calendar are in the next year.
    first: Date,
    /// Otherwise it is only a year in which the earliest date is a Monday.
    pub is_known: bool,
}

impl Year {
    /// `None` if every date has its year.
    pub(super) fn of<'a>(
        meetings: impl Iterator<Item = (Days, &'a [WrittenRange])>,
        order: Option<DateOrder>,
        term_dates: Option<DateRange>,
        term_name: Option<&str>,
        provenance: &mut Provenance,
    ) -> Option<Self> {
        let (mut ranges, mut dated) = (Vec::new(), Vec::new());
        // The days that all the classes which start or end on a date have in common.
        let mut witnesses = FxHashMap::<Date, u8>::default();
        for (days, range) in
            meetings.flat_map(|(days, all)| all.iter().map(move |&range| (days, range))).unique()
        {
            let read =
                range.into_iter().filter_map(|date| Some((date.has_year, date.read(order)?)));
            let (with_year, yearless): (Vec<_>, Vec<_>) = read.partition(|&(has_year, _)| has_year);
            dated.extend(with_year.into_iter().map(|(_, date)| date));
            ranges.extend(
                yearless.first().zip(yearless.last()).map(|(first, last)| [first.1, last.1]),
            );
            yearless
                .iter()
                .for_each(|&(_, date)| *witnesses.entry(date).or_insert(days.0) &= days.0);
        }
        witnesses.retain(|_, days| *days != 0);
        let first = earliest(&ranges.into_iter().unique().collect_vec())?;
        let in_year =
            |year| Some(Self { first: first.with().year(year).build().ok()?, is_known: true });

        if let Some(near) = term_dates.map(|[first, _]| first).or(dated.into_iter().min()) {
            let years = (near.year() - 1..=near.year() + 1).filter_map(in_year);
            return years.min_by_key(|year| year.first.duration_until(near).abs());
        }
        let fitting = |year: &Self| {
            let fits = |(&date, &days): (&Date, &u8)| {
                year.place(date).is_some_and(|date| day_of(date).0 & days != 0)
            };
            witnesses.iter().filter(|&witness| fits(witness)).count()
        };
        let named = term_name.into_iter().flat_map(words).filter_map(|word| word.parse().ok());
        let named =
            named.filter(|year| (1990..2100).contains(year)).filter_map(in_year).collect_vec();
        let best = CYCLE.rev().filter_map(in_year).max_set_by_key(fitting);
        let is_told = witnesses.len() >= FEWEST_WITNESSES
            && 5 * fitting(&best[0]) >= 4 * witnesses.len()
            && best.iter().map(|year| year.first.weekday()).all_equal();
        let agreeing = named.iter().filter(|year| !is_told || fitting(year) == fitting(&best[0]));
        let (year, reason) = match agreeing.min_by_key(|year| Reverse(fitting(year))) {
            Some(&year) => (year, "the term's name gives"),
            None if is_told => (best[0], "their days of the week fit"),
            None => {
                let year = CYCLE
                    .filter_map(in_year)
                    .find(|year| year.first.weekday() == Weekday::Monday)?;
                return Some(Self { is_known: false, ..year });
            }
        };
        provenance.check(format!(
            "The dates have no year, and are read in {}, which {reason}. If it was another, give `term_dates` in the mapping.",
            year.first.year()
        ));
        Some(year)
    }

    /// `None` for the 29th of February in a year that has none.
    pub(super) fn place(self, date: Date) -> Option<Date> {
        let is_next_year = (date.month(), date.day()) < (self.first.month(), self.first.day());
        date.with().year(self.first.year() + i16::from(is_next_year)).build().ok()
    }
}

/// The start from which no range runs backwards and the last ends soonest, as a term may pass New Year.
fn earliest(ranges: &[DateRange]) -> Option<Date> {
    let cost = |start: &Date| {
        let after = |date: Date| (date.day_of_year() - start.day_of_year()).rem_euclid(366);
        let backwards = ranges.iter().filter(|[first, last]| after(*last) < after(*first)).count();
        (backwards, ranges.iter().map(|&[_, last]| after(last)).max())
    };
    ranges.iter().map(|&[first, _]| first).sorted().dedup().min_by_key(cost)
}
