//! Merges the classes that meet together under different codes.

use std::cmp::Reverse;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::{Class, MeetingPattern, are_unlike};
use crate::Position;
use crate::diagnostic::Report;
use crate::import::provenance::Provenance;

const CROSS_LISTED: &str = "meets together with another class";

/// Leaves each shared pattern with one class. Courses with more classes come first, so that the
/// code which disappears is the one with nothing of its own.
pub(super) fn merge(classes: &mut [Class], provenance: &Provenance, report: &mut Report) {
    let timed = (0..classes.len()).filter(|&index| !classes[index].patterns.is_empty());
    let by_course = timed.into_group_map_by(|&index| &classes[index].about.class.course);
    let courses = by_course.into_values().sorted_by_key(|own| (Reverse(own.len()), own[0]));
    // The class and the position of each pattern that is kept, by its evidence and its hours.
    let mut holders: FxHashMap<_, Vec<(usize, usize)>> = FxHashMap::default();
    let (mut merged, mut parted) = (Vec::new(), Vec::new());
    for index in courses.flatten().collect_vec() {
        for pattern in std::mem::take(&mut classes[index].patterns) {
            let MeetingPattern { start, end, season, room, unread, .. } = pattern.clone();
            let mut unshared = Vec::new();
            let rivals = match classes[index].evidence(&pattern) {
                Some(evidence) => holders
                    .entry((evidence, room, season.days(), start, end, season.session, unread))
                    .or_default(),
                None => &mut unshared,
            };
            let held = |&(host, position): &(usize, usize)| &classes[host].patterns[position];
            let is_unlike = |rival: &(usize, usize)| {
                classes[rival.0].is_unlike(held(rival), &classes[index], &pattern)
            };
            let at_once = rivals.iter().filter(|rival| is_nested(held(rival), &pattern));
            let mut found = at_once.copied().find_or_first(|rival| !is_unlike(rival));
            if let Some((host, _)) = found.filter(is_unlike) {
                let might_be_parted = classes[host].about.unread != classes[index].about.unread;
                if might_be_parted { &mut parted } else { &mut merged }.push([host, index]);
                found = found.filter(|_| !might_be_parted);
            }
            let Some((host, position)) = found else {
                rivals.push((index, classes[index].patterns.len()));
                classes[index].patterns.push(pattern);
                continue;
            };
            classes[host].patterns[position].absorb(pattern, CROSS_LISTED);
            if host != index {
                classes[host].patterns[position].guests.push(index);
                classes[index].hosts.push(host);
            }
        }
    }
    for (pairs, outcome) in [
        (merged, "are merged; if they are two classes, correct a room or a time"),
        (
            parted,
            "are kept apart, as a column that is not read differs too; if they are one class, list the unread columns in the mapping's `ignore`",
        ),
    ] {
        let Some(pair) = pairs.first() else { continue };
        let [host, guest] = pair.map(|index| &classes[index].about);
        let others = if pairs.len() > 1 {
            format!(" (and {} more like it)", pairs.len() - 1)
        } else {
            String::new()
        };
        let message = format!(
            "`{}` and `{}` in row {} share a room and a time, but neither title nor instructor, and {outcome}{others}",
            guest.class.course, host.class.course, host.row
        );
        report.warn(provenance.file.clone().at(Position::Row(guest.row)), message);
    }
}

/// One code may run a week longer than the other, for its examination.
fn is_nested(a: &MeetingPattern, b: &MeetingPattern) -> bool {
    let weeks = [a, b].map(|pattern| pattern.season.weeks().0);
    weeks.contains(&(weeks[0] & weeks[1])) && a.season.shares_a_date(&b.season)
}

impl Class {
    /// What shows, beside the hours and any room, that another class's pattern is this very one.
    fn evidence(&self, pattern: &MeetingPattern) -> Option<String> {
        let (title, instructors) = (&self.about.title, &pattern.instructors);
        if !pattern.room.is_empty() {
            Some(String::new())
        } else if !self.about.cross_list.is_empty() {
            Some(self.about.cross_list.clone())
        } else {
            (!instructors.is_empty() && !title.is_empty())
                .then(|| format!("{title};{}", instructors.join(";")))
        }
    }

    fn is_unlike(&self, own: &MeetingPattern, other: &Self, theirs: &MeetingPattern) -> bool {
        let is_listed =
            !self.about.cross_list.is_empty() && self.about.cross_list == other.about.cross_list;
        !is_listed
            && are_unlike(
                (&self.about.title, &own.instructors),
                (&other.about.title, &theirs.instructors),
            )
    }
}
