//! What a person should check first, in a few sentences.

use aula_explain::wording::number;
use aula_model::catalogue::TimeRow;
use itertools::Itertools;

use super::cells::{has_digit, is_online};
use super::provenance::Provenance;
use super::sections::{Section, Sections};

/// `used` holds the time that each section had.
pub(super) fn add(
    Sections { timed: sections, arranged, .. }: &Sections,
    used: &[TimeRow],
    offered: &[TimeRow],
    provenance: &mut Provenance,
) {
    let choices = offered.iter().counts_by(|time| &time.pattern);
    let on_offer = offered.iter().counts_by(|time| &time.time);
    let unlabelled = sections.iter().filter(|section| !section.about().class.is_labelled());
    let unlabelled = unlabelled.counts_by(|section| (&section.row.course, &section.row.component));
    let count =
        |test: fn(&Section) -> bool| sections.iter().filter(|section| test(section)).count();

    for (count, what) in [
        (
            unlabelled.into_values().filter(|&siblings| siblings > 1).sum(),
            "unlabelled, and taken as alternatives within a course. If students attend them all, give each its own `component` in sections.csv.",
        ),
        (
            count(|section| {
                section.pattern.room.is_empty()
                    && !section.pattern.is_online
                    && !is_online(&section.about().component)
            }),
            "in no room, and pinned `online`. To have one placed, clear its `room` in sections.csv.",
        ),
        (
            unlike_siblings(sections, used),
            "taken as alternatives, though unlike in length or label, as no column gives the kind of class. If some are labs, give those a `component` in sections.csv.",
        ),
        (
            count(|section| !section.pattern.other_rooms.is_empty()),
            "in several rooms at once, and given only the first. import/inferred.csv lists the others.",
        ),
        (
            arranged.len(),
            "arranged, with students but no time or room. Delete any that is not to be offered.",
        ),
        (
            count(|section| section.classes.len() > 1),
            "merged from classes that meet together. import/rows.csv shows which.",
        ),
        (
            count(|section| {
                !section.pattern.room.is_empty() && section.pattern.room_capacity.is_none()
            }),
            "in rooms whose capacity is a guess. Correct rooms.csv.",
        ),
        (
            used.iter().filter(|time| !on_offer.contains_key(&time.time)).count(),
            "at a time that is no longer on offer, and so unplaced in actual/.",
        ),
        (
            used.iter().filter(|time| choices[&time.pattern] == 1).count(),
            "held to one time. To let one move, add times of its `pattern` to times.csv.",
        ),
    ] {
        match count {
            0 => {}
            1 => provenance.check(format!("1 section is {what}")),
            _ => provenance.check(format!("{} sections are {what}", number(count))),
        }
    }
}

/// The sections of the courses that have no components, and whose sections differ in their minutes a
/// week, or in the letters of labels such as `T01` and `PL01`.
fn unlike_siblings(sections: &[Section], used: &[TimeRow]) -> usize {
    let minutes = |time: &TimeRow| {
        time.hours.days.iter().count() * usize::from(time.hours.end.0 - time.hours.start.0)
    };
    let letters = |section: &Section| {
        let label = &section.about().class.section;
        label.chars().filter(|c| c.is_alphabetic() && has_digit(label)).collect::<String>()
    };
    let plain = sections.iter().zip(used).filter(|(section, _)| section.row.component.is_empty());
    let by_course = plain
        .map(|(section, time)| (&section.row.course, (minutes(time), letters(section))))
        .into_group_map();
    by_course
        .into_values()
        .filter(|lengths| !lengths.iter().all_equal())
        .map(|lengths| lengths.len())
        .sum()
}
