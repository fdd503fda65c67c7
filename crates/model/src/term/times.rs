//! The times on offer.

use itertools::Itertools;

use super::Time;
use super::check::{Cell, Check};
use crate::catalogue::{Settings, TimeRow};
use crate::table::TIMES;
use crate::{Cause, Meeting, SectionId, Term, TimeId};

/// About 20,000 times that are spread over a day as a university's are. Each pair is kept twice.
const MAX_CROSSING_PAIRS: usize = 50_000_000;

impl Check {
    pub(super) fn times(&mut self, rows: &[TimeRow], settings: &Settings) {
        let mut meetings = Vec::new();
        for (index, row) in rows.iter().enumerate() {
            let meeting = self.meeting(&TIMES, index, row.hours);
            let is_new = self.term.time_names.id(&row.time).is_none();
            if self.new_id(Cell(&TIMES, index, "time"), &row.time, is_new) {
                let id = self.term.time_names.intern(&row.time);
                let alike = self.term.patterns.entry(row.pattern.as_str().into()).or_default();
                alike.push(id);
                self.term.first_of_pattern.push(alike[0]);
                let comes = falls_in_term(&meeting, settings);
                if !comes {
                    let cause = Cause::NeverComes { time: row.time.clone() };
                    self.warn(Cell(&TIMES, index, "time"), cause);
                }
                self.term.comes.push(comes);
                meetings.push(meeting);
            }
        }
        let overlapping = self.overlapping(&meetings);
        let times = meetings.into_iter().zip(overlapping);
        self.term.times =
            times.map(|(meeting, overlapping)| Time { meeting, overlapping }).collect();
    }

    /// For each time, those that overlap it, in order. Only times whose hours cross are compared.
    fn overlapping(&mut self, meetings: &[Meeting]) -> Vec<Vec<TimeId>> {
        let by_start = meetings.iter().enumerate().sorted_by_key(|(_, it)| it.start).collect_vec();
        // Each time, and after it those that start before it ends.
        let runs = by_start.iter().enumerate().map(|(position, (_, meeting))| {
            let rest = &by_start[position..];
            &rest[..rest.partition_point(|(_, other)| other.start < meeting.end)]
        });
        let mut overlapping = vec![Vec::new(); meetings.len()];
        let (cell, pairs) = (Cell(&TIMES, 0, "start"), runs.clone().map(<[_]>::len).sum());
        if !self.at_most(cell, "pairs of times whose hours cross", pairs, MAX_CROSSING_PAIRS) {
            return overlapping;
        }
        for (run, &(own, meeting)) in runs.zip(&by_start) {
            for &(other, _) in run.iter().filter(|(_, other)| other.overlaps(meeting)) {
                overlapping[own].push(TimeId::new(other));
                overlapping[other].extend((other != own).then(|| TimeId::new(own)));
            }
        }
        overlapping.iter_mut().for_each(|times| times.sort_unstable());
        overlapping
    }
}

/// Only the first week and the last can be cut short.
fn falls_in_term(meeting: &Meeting, settings: &Settings) -> bool {
    let [first, last] = [settings.first_day, settings.last_day]
        .map(|day| day.weekday().to_monday_zero_offset() as u8);
    let weeks = settings.week_count();
    meeting.weeks.iter().any(|week| {
        meeting.days.iter().any(|day| (1, first) <= (week, day) && (week, day) <= (weeks, last))
    })
}

impl Term {
    /// The times with the section's pattern, before any is ruled out.
    pub fn times_of_pattern(&self, section: SectionId) -> &[TimeId] {
        let pattern = self.catalogue().sections[section.index()].pattern.as_str();
        self.patterns.get(pattern).map_or(&[], Vec::as_slice)
    }

    /// Whether a time meets at least once between the first day and the last.
    pub fn time_comes(&self, time: TimeId) -> bool {
        self.comes[time]
    }

    #[inline]
    pub(crate) fn have_one_pattern(&self, a: TimeId, b: TimeId) -> bool {
        self.first_of_pattern[a] == self.first_of_pattern[b]
    }
}
