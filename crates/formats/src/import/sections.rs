//! Makes a section of each meeting pattern: its id, its place in its course, and its limit.

mod components;
mod ids;
mod listings;
mod namesakes;

use std::collections::BTreeMap;

use aula_model::catalogue::{RuleRow, SectionRow};
use aula_model::{ARRANGED, RuleKind};
use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::classes::{Class, MeetingPattern, REPEATED};
use super::provenance::Provenance;
use super::records::Record;
use ids::Ids;

pub(super) const FILE: &str = "sections.csv";

/// A section, and the meeting pattern that it stands for.
pub(super) struct Section<'a> {
    pub row: SectionRow,
    pub pattern: &'a MeetingPattern,
    /// Its own class, and then those that meet with it.
    pub classes: Vec<&'a Class>,
    /// The most students that it is known to have had room for.
    pub size: Option<u32>,
    /// Whether an instructor of it teaches another at the same time.
    pub has_namesake: bool,
}

impl Section<'_> {
    pub(super) fn about(&self) -> &Record {
        &self.classes[0].about
    }
}

pub(super) struct Sections<'a> {
    /// Still without their patterns and rooms.
    pub timed: Vec<Section<'a>>,
    /// Those of the classes that have no time.
    pub arranged: Vec<(SectionRow, &'a Class)>,
    /// They tie the sections of one class.
    pub rules: Vec<RuleRow>,
}

pub(super) fn make<'a>(classes: &'a [Class], provenance: &mut Provenance) -> Sections<'a> {
    let listings = listings::find(classes);
    let timed = classes.iter().filter(|class| !class.patterns.is_empty());
    let arranged = arranged(classes, &listings, provenance);
    let held = timed.chain(arranged).collect_vec();
    let (mut ids, mut made) = (
        Ids::new(classes),
        Sections { timed: Vec::new(), arranged: Vec::new(), rules: Vec::new() },
    );
    for (&class, component) in held.iter().zip(components::names(&held)) {
        let row = SectionRow {
            course: course(class).into(),
            section: ids.of_class(class),
            title: class.about.title.clone(),
            component,
            ..SectionRow::default()
        };
        if class.is_arranged() {
            made.arranged.push((arranged_row(row, class, provenance), class));
        } else {
            let own = of_class(row, class, classes, &mut ids, provenance);
            made.rules.extend(keep_apart(&own));
            made.timed.extend(own);
        }
    }
    listings::add(listings, &mut made.timed, provenance);
    namesakes::tell_apart(&mut made.timed, provenance);
    made
}

/// The classes with no time that become sections. The others are set aside.
fn arranged<'a>(
    classes: &'a [Class],
    listings: &BTreeMap<&str, &str>,
    provenance: &mut Provenance,
) -> Vec<&'a Class> {
    let is_labelled = |class: &&Class| class.about.class.is_labelled();
    let labelled: FxHashSet<_> = classes.iter().filter(is_labelled).map(course).collect();
    let mut kept = Vec::new();
    for class in classes.iter().filter(|class| class.is_arranged()) {
        let reason = if listings.contains_key(course(class)) {
            "arranged, under a code that is listed with another course"
        } else if !is_labelled(&class) && labelled.contains(course(class)) {
            "a row for the course, beside those of its sections"
        } else {
            kept.push(class);
            continue;
        };
        class.untimed_rows.iter().for_each(|&row| provenance.set_aside(row, reason, String::new()));
    }
    kept
}

/// Each further meeting is a component of its own, with the `first` as its parent.
fn of_class<'a>(
    first: SectionRow,
    class: &'a Class,
    all: &'a [Class],
    ids: &mut Ids,
    provenance: &mut Provenance,
) -> Vec<Section<'a>> {
    let section = |(index, pattern): (usize, &'a MeetingPattern)| {
        let mut row = SectionRow { instructors: pattern.instructors.clone(), ..first.clone() };
        if index > 0 {
            row.section = ids.unique(&first.section);
            row.component = format!("{} (meeting {})", first.component, index + 1).trim().into();
            row.parent.clone_from(&first.section);
        }
        let classes = [class]
            .into_iter()
            .chain(pattern.guests.iter().map(|&guest| &all[guest]))
            .collect_vec();
        let enrolled = total(classes.iter().map(|class| class.about.enrolled));
        row.limit = limit(&row, &classes, enrolled, provenance);
        pattern
            .rows
            .iter()
            .for_each(|&(number, reason)| provenance.place(number, &row.section, reason));
        Section { size: row.limit.max(enrolled), row, pattern, classes, has_namesake: false }
    };
    class.patterns.iter().enumerate().map(section).collect()
}

fn arranged_row(mut row: SectionRow, class: &Class, provenance: &mut Provenance) -> SectionRow {
    (row.time, row.instructors) = (ARRANGED.into(), class.about.instructors.clone());
    // A limit of 0 stays, as a blank one would take a share of the students from the timed sections.
    row.limit = limit(&row, &[class], class.about.enrolled, provenance).or(class.about.limit);
    for (index, &number) in class.untimed_rows.iter().enumerate() {
        provenance.place(number, &row.section, (index > 0).then_some(REPEATED));
    }
    row
}

fn course(class: &Class) -> &str {
    &class.about.class.course
}

fn total(counts: impl Iterator<Item = Option<u32>>) -> Option<u32> {
    counts.flatten().reduce(u32::saturating_add)
}

fn limit(
    row: &SectionRow,
    attending: &[&Class],
    enrolled: Option<u32>,
    provenance: &mut Provenance,
) -> Option<u32> {
    let limits = || attending.iter().map(|class| class.about.limit.filter(|&limit| limit > 0));
    let (limit, basis) = match (limits().all_equal_value(), attending) {
        (Ok(Some(limit)), [_]) => return Some(limit),
        (Ok(Some(limit)), _) if attending.iter().map(|class| course(class)).all_unique() => (
            limit.max(enrolled.unwrap_or(0)),
            "the one limit that cross-listed classes all give, or their students if more",
        ),
        (Ok(None), _) => {
            (enrolled.filter(|&count| count > 0)?, "the students enrolled, as there is no limit")
        }
        _ => (total(limits())?, "the sum of the limits of classes that meet together"),
    };
    provenance.infer((FILE, &row.section, "limit"), limit, basis);
    Some(limit)
}

/// The same people attend all of a class's meetings, if they could in the export.
fn keep_apart(of_class: &[Section]) -> Option<RuleRow> {
    let meetings = of_class.iter().map(|section| section.pattern.meeting());
    let are_apart =
        of_class.len() > 1 && meetings.array_combinations().all(|[a, b]| !a.overlaps(&b));
    let sections = of_class.iter().map(|section| section.row.section.clone());
    are_apart.then(|| RuleRow {
        rule: RuleKind::SameAttendees,
        sections: sections.collect(),
        penalty: None,
    })
}
