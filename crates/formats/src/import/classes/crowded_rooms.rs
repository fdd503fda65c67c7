//! Finds the "rooms" that hold too much to be rooms, such as a campus or `OFF SITE`.

use aula_model::Meeting;
use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::{Class, MeetingPattern};
use crate::diagnostic::Report;
use crate::import::provenance::Provenance;

/// A room with fewer meeting patterns shows nothing.
const FEWEST_PATTERNS: usize = 6;

/// Takes the classes out of any room that holds a tenth of them all, with most of those beside a
/// differently titled class. Left there, they would merge or double-book it.
pub(super) fn vacate(classes: &mut [Class], provenance: &Provenance, report: &mut Report) {
    let held =
        classes.iter().flat_map(|class| class.patterns.iter().map(move |pattern| (class, pattern)));
    let total = held.clone().count();
    let by_room = held
        .filter(|(_, pattern)| !pattern.room.is_empty())
        .into_group_map_by(|(_, pattern)| pattern.room.clone());
    let mut crowded = FxHashSet::default();
    for (room, held) in by_room.into_iter().sorted_by(|a, b| a.0.cmp(&b.0)) {
        if held.len() < FEWEST_PATTERNS.max(total / 10) {
            continue;
        }
        let uses =
            held.iter().map(|&(class, pattern)| Booking::of(class, pattern)).unique().collect_vec();
        let is_shared = |own: &&Booking| uses.iter().any(|other| own.is_beside(other));
        if 2 * uses.iter().filter(is_shared).count() > uses.len() {
            let message = format!(
                "`{room}` holds {} of the {total} meeting patterns, many at once, so it is not taken for a room; \
                 if its column holds campuses or buildings, name it as `campus` or `building` in the mapping",
                held.len()
            );
            report.warn(provenance.file.clone(), message);
            crowded.insert(room);
        }
    }
    let patterns = classes.iter_mut().flat_map(|class| &mut class.patterns);
    patterns
        .filter(|pattern| crowded.contains(&pattern.room))
        .for_each(|pattern| pattern.room.clear());
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Booking<'a> {
    name: &'a str,
    meeting: Meeting,
    instructors: &'a [String],
    unread: &'a str,
}

impl<'a> Booking<'a> {
    fn of(Class { about, .. }: &'a Class, pattern: &'a MeetingPattern) -> Self {
        let name = if about.title.is_empty() { &about.class.course } else { &about.title };
        Self {
            name,
            meeting: pattern.meeting(),
            instructors: &pattern.instructors,
            unread: &pattern.unread,
        }
    }

    /// Whether the two are at once, and nothing shows them to be one class.
    fn is_beside(&self, other: &Self) -> bool {
        self.meeting.overlaps(&other.meeting)
            && self.name != other.name
            && self.unread == other.unread
            && !self.instructors.iter().any(|name| other.instructors.contains(name))
    }
}
