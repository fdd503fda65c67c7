//! What changed between two timetables, and whom it touches.

use std::collections::BTreeSet;

use aula_model::NamedPlace;
use itertools::Itertools;
use serde::{Deserialize, Serialize};

use crate::{Listed, Listing, Spot};

/// Everything is in the order of its ids.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Diff {
    pub sections: Vec<Change>,
    /// Those who teach a changed section, before or after.
    pub instructors: Vec<String>,
    pub students: Vec<StudentChange>,
}

/// A section that was added, removed, placed, moved or given other instructors.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Change {
    pub section: String,
    /// Unset if it was added.
    pub before: Option<Listed>,
    /// Unset if it was removed.
    pub after: Option<Listed>,
}

/// A student whose week is not what it was.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct StudentChange {
    pub student: String,
    pub left: Vec<String>,
    pub joined: Vec<String>,
    /// The sections that the student keeps, and that moved or got a place.
    pub moved: Vec<String>,
}

impl Change {
    /// Whether the section is in both timetables, and has left its place.
    pub(crate) fn is_move(&self) -> bool {
        let both = self.before.as_ref().zip(self.after.as_ref());
        both.is_some_and(|(before, after)| has_moved(before, after))
    }

    /// Whether the section is in both timetables, and has a place only in the later.
    pub(crate) fn is_placing(&self) -> bool {
        let both = self.before.as_ref().zip(self.after.as_ref());
        both.is_some_and(|(before, after)| before.place.is_none() && after.place.is_some())
    }
}

impl Diff {
    pub fn is_empty(&self) -> bool {
        self.sections.is_empty() && self.students.is_empty()
    }
}

/// Compares by name, so the two may come from different catalogues and ballots.
pub fn diff(before: &Listing, after: &Listing) -> Diff {
    let sections = before.sections.keys().merge(after.sections.keys()).dedup();
    let sections = sections.filter_map(|section| {
        let (before, after) = (before.sections.get(section), after.sections.get(section));
        let same = before.zip(after).is_some_and(|(before, after)| {
            same_place(before, after) && set(&before.instructors) == set(&after.instructors)
        });
        let (before, after) = (before.cloned(), after.cloned());
        (!same).then(|| Change { section: section.clone(), before, after })
    });
    let sections = sections.collect_vec();

    let sides = sections.iter().flat_map(|change| change.before.iter().chain(&change.after));
    let instructors = sides.flat_map(|side| &side.instructors).sorted().dedup().cloned().collect();

    let moves = sections.iter().filter(|change| change.is_move() || change.is_placing());
    let moves: BTreeSet<&String> = moves.map(|change| &change.section).collect();
    let students = before.seats.keys().merge(after.seats.keys()).dedup().filter_map(|student| {
        let [was, now] =
            [before, after].map(|side| set(side.seats.get(student).map_or(&[], Vec::as_slice)));
        let left = was.difference(&now).copied().cloned().collect_vec();
        let joined = now.difference(&was).copied().cloned().collect_vec();
        let kept = was.intersection(&now).copied();
        let moved = kept.filter(|section| moves.contains(section)).cloned().collect_vec();
        (left.len() + joined.len() + moved.len() > 0).then(|| StudentChange {
            student: student.clone(),
            left,
            joined,
            moved,
        })
    });
    Diff { students: students.collect(), sections, instructors }
}

fn set(names: &[String]) -> BTreeSet<&String> {
    names.iter().collect()
}

fn has_moved(before: &Listed, after: &Listed) -> bool {
    NamedPlace::is_move(
        before.place.as_ref().map(Spot::named),
        after.place.as_ref().map(Spot::named),
    )
}

fn same_place(before: &Listed, after: &Listed) -> bool {
    before.place.is_some() == after.place.is_some() && !has_moved(before, after)
}
