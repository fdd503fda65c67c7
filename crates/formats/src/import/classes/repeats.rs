//! Joins the meeting patterns of one class that are parts of one.

use std::hash::Hash;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::{Class, MeetingPattern, REPEATED};

const SECOND_ROOM: &str = "a second room at the same time, which is left out";

impl Class {
    /// Joins the rows that repeat a meeting for each instructor, student or date.
    pub(super) fn join_dates(&mut self) {
        self.join(REPEATED, |pattern| (pattern.season.days(), pattern.room.clone()));
        self.students = self.students.drain(..).unique().collect();
        if !self.students.is_empty() {
            self.about.enrolled = self.about.enrolled.max(self.students.len().try_into().ok());
        }
        if let Some(first) = self.patterns.first_mut() {
            first.rows.extend(self.untimed_rows.drain(..).map(|row| (row, Some(REPEATED))));
        }
    }

    /// Joins the rows that repeat a meeting for each day or room.
    pub(super) fn join_days_and_rooms(&mut self) {
        self.join_blocks();
        self.join(REPEATED, |pattern| {
            (
                pattern.season.touched,
                pattern.room.clone(),
                pattern.instructors.iter().sorted().join("\n"),
            )
        });
        self.join(SECOND_ROOM, |pattern| (pattern.season.days(), pattern.season.touched));
    }

    /// Joins the rows that give one meeting block by block, as `08:31-09:10` and `09:11-09:50` do.
    fn join_blocks(&mut self) {
        let mut blocks = std::mem::take(&mut self.patterns).into_iter().enumerate().collect_vec();
        blocks.sort_by_cached_key(|(_, block)| {
            (block.season.days(), block.season.weeks(), block.room.clone(), block.start)
        });
        let mut joined: Vec<(usize, MeetingPattern)> = Vec::new();
        for (position, block) in blocks {
            match joined.last_mut().filter(|(_, earlier)| runs_into(earlier, &block)) {
                Some((first, earlier)) => {
                    (*first, earlier.end) = (position.min(*first), block.end);
                    earlier.absorb(block, REPEATED);
                }
                None => joined.push((position, block)),
            }
        }
        joined.sort_by_key(|&(position, _)| position);
        self.patterns = joined.into_iter().map(|(_, pattern)| pattern).collect();
    }

    /// Joins the patterns that have the same hours and the same `key`.
    fn join<K: Eq + Hash>(&mut self, reason: &'static str, key: impl Fn(&MeetingPattern) -> K) {
        let mut positions = FxHashMap::default();
        for pattern in std::mem::take(&mut self.patterns) {
            let same = (
                pattern.start,
                pattern.end,
                pattern.season.session.clone(),
                pattern.unread.clone(),
            );
            let position = *positions.entry((same, key(&pattern))).or_insert(self.patterns.len());
            match self.patterns.get_mut(position) {
                Some(kept) => kept.absorb(pattern, reason),
                None => self.patterns.push(pattern),
            }
        }
    }
}

fn runs_into(a: &MeetingPattern, b: &MeetingPattern) -> bool {
    (a.end.0..=a.end.0 + 1).contains(&b.start.0)
        && (&a.season, &a.room, &a.instructors, &a.unread)
            == (&b.season, &b.room, &b.instructors, &b.unread)
}
