//! The times on offer.

use itertools::Itertools;

use super::Time;
use super::check::{Cell, Check};
use crate::catalogue::{Settings, TimeRow};
use crate::table::TIMES;
use crate::{Cause, Meeting, SectionId, Term, TimeId};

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
        for &meeting in &meetings {
            let overlapping = meetings.iter().positions(|other| other.overlaps(&meeting));
            let overlapping = overlapping.map(TimeId::new).collect();
            self.term.times.push(Time { meeting, overlapping });
        }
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
