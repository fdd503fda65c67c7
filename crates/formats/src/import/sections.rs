//! Makes a section of each sitting: its id, its place in its course, its limit and its instructors.

use aula_model::catalogue::{RuleRow, SectionRow};
use aula_model::{Meeting, RuleKind};
use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::cells;
use super::classes::{Class, Sitting, Slot};
use super::ledger::Ledger;
use super::records::Record;

pub(super) const FILE: &str = "sections.csv";

/// A section, and the sitting that it stands for.
pub(super) struct Section<'a> {
    pub row: SectionRow,
    pub sitting: &'a Sitting,
    pub class: &'a Record,
    /// The most students that it is known to have had room for.
    pub size: Option<u32>,
}

/// The sections, without their patterns and rooms, and the rules that tie those of one class.
pub(super) fn make<'a>(
    classes: &'a [Class],
    ledger: &mut Ledger,
) -> (Vec<Section<'a>>, Vec<RuleRow>) {
    let held = || classes.iter().filter(|class| !class.sittings.is_empty());
    let components = Components::of(held());
    let fewest_sittings = held()
        .map(|class| ((course(class), components.name(class)), class.sittings.len()))
        .into_grouping_map()
        .min();
    let mut taken: FxHashSet<String> = FxHashSet::default();
    let courses: FxHashSet<_> = classes.iter().map(course).collect();
    let mut unique = |wanted: &str, is_course: bool| {
        let names =
            (1..).map(|n| if n == 1 { wanted.to_owned() } else { format!("{wanted} ({n})") });
        names
            .into_iter()
            .find(|name| {
                !(is_course && courses.contains(name.as_str())) && taken.insert(name.clone())
            })
            .unwrap_or_default()
    };

    let (mut sections, mut rules) = (Vec::<Section>::new(), Vec::new());
    for class in held() {
        let (about, component, first) = (&class.about, components.name(class), sections.len());
        let label =
            [&about.class.section, &about.class.id].into_iter().find(|label| !label.is_empty());
        let name = unique(&[&about.class.course].into_iter().chain(label).join("-"), false);
        for (index, sitting) in class.sittings.iter().enumerate() {
            let section = if index == 0 { name.clone() } else { unique(&name, true) };
            let mut row = SectionRow {
                course: course(class).into(),
                section,
                title: about.title.clone(),
                component: component.into(),
                ..SectionRow::default()
            };
            // Every student of a course takes each of its components, so all the classes must have it.
            if index >= fewest_sittings[&(course(class), component)] {
                row.course.clone_from(&row.section);
                let basis = "a further meeting that other sections of the course lack, so it stands alone and its students' clashes are not counted";
                ledger.infer((FILE, &row.section, "course"), &row.course, basis);
            } else if index > 0 {
                row.component = format!("{component} (meeting {})", index + 1).trim().into();
                row.parent.clone_from(&name);
            }
            let attending = [about]
                .into_iter()
                .chain(sitting.guests.iter().map(|&guest| &classes[guest].about))
                .collect_vec();
            row.instructors =
                attending.iter().flat_map(|class| &class.instructors).unique().cloned().collect();
            let enrolled = total(attending.iter().map(|class| class.enrolled));
            row.limit = limit(&row, &attending, enrolled, ledger);
            sitting
                .rows
                .iter()
                .for_each(|&(number, reason)| ledger.place(number, &row.section, reason));
            sections.push(Section { size: row.limit.max(enrolled), row, sitting, class: about });
        }
        rules.extend(keep_apart(&sections[first..]));
    }
    list_aliases(classes, &mut sections, ledger);
    tell_namesakes_apart(&mut sections, ledger);
    (sections, rules)
}

fn course(class: &Class) -> &str {
    &class.about.class.course
}

/// Each course's first component that is taught in a room.
struct Components<'a>(FxHashMap<&'a str, &'a str>);

impl<'a> Components<'a> {
    fn of(classes: impl DoubleEndedIterator<Item = &'a Class>) -> Self {
        let in_room = classes.rev().filter(|class| !cells::is_online(&class.about.component));
        Self(in_room.map(|class| (course(class), class.about.component.as_str())).collect())
    }

    /// An online class is taken instead of the others, and not as well.
    fn name(&self, class: &'a Class) -> &'a str {
        let own = &class.about.component;
        self.0.get(course(class)).filter(|_| cells::is_online(own)).copied().unwrap_or(own)
    }
}

fn total(counts: impl Iterator<Item = Option<u32>>) -> Option<u32> {
    counts.flatten().reduce(u32::saturating_add)
}

fn limit(
    row: &SectionRow,
    attending: &[&Record],
    enrolled: Option<u32>,
    ledger: &mut Ledger,
) -> Option<u32> {
    let limits = || attending.iter().map(|class| class.limit.filter(|&limit| limit > 0));
    let (limit, basis) = match (limits().all_equal_value(), attending) {
        (Ok(Some(limit)), [_]) => return Some(limit),
        (Ok(Some(limit)), _) if attending.iter().map(|class| &class.class.course).all_unique() => (
            limit.max(enrolled.unwrap_or(0)),
            "the one limit that cross-listed classes all give, or their students if more",
        ),
        (Ok(None), _) => {
            (enrolled.filter(|&count| count > 0)?, "the students enrolled, as there is no limit")
        }
        _ => (total(limits())?, "the sum of the limits of classes that meet together"),
    };
    ledger.infer((FILE, &row.section, "limit"), limit, basis);
    Some(limit)
}

fn meeting(Slot { days, start, end, season, .. }: &Slot) -> Meeting {
    Meeting { days: *days, weeks: season.weeks, start: *start, end: *end }
}

/// The same people attend all of a class's meetings, if they could in the export.
fn keep_apart(of_class: &[Section]) -> Option<RuleRow> {
    let meetings = of_class.iter().map(|section| meeting(&section.sitting.slot));
    let are_apart =
        of_class.len() > 1 && meetings.array_combinations().all(|[a, b]| !a.overlaps(&b));
    let sections = of_class.iter().map(|section| section.row.section.clone());
    are_apart.then(|| RuleRow {
        rule: RuleKind::SameAttendees,
        sections: sections.collect(),
        penalty: None,
    })
}

/// A code all of whose classes meet with those of one other course is a listing of that course.
fn list_aliases(classes: &[Class], sections: &mut [Section], ledger: &mut Ledger) {
    let mut aliases: FxHashMap<&str, Vec<String>> = FxHashMap::default();
    for (code, listed) in classes
        .iter()
        .into_group_map_by(|class| course(class))
        .into_iter()
        .sorted_by_key(|&(code, _)| code)
    {
        let mut hosts =
            listed.iter().flat_map(|class| &class.hosts).map(|&host| course(&classes[host]));
        if let (true, Ok(host)) =
            (listed.iter().all(|class| class.sittings.is_empty()), hosts.all_equal_value())
        {
            aliases.entry(host).or_default().push(code.into());
        }
    }
    for Section { row, .. } in sections {
        row.listed_as = aliases.remove(row.course.as_str()).unwrap_or_default();
        if !row.listed_as.is_empty() {
            ledger.infer(
                (FILE, &row.section, "listed_as"),
                row.listed_as.join(";"),
                "codes that meet only together with this course",
            );
        }
    }
}

/// A name that is in two places at once belongs to two people, or to a coordinator and a deputy.
fn tell_namesakes_apart(sections: &mut [Section], ledger: &mut Ledger) {
    let mut diaries: FxHashMap<String, Vec<Vec<&Slot>>> = FxHashMap::default();
    for Section { row, sitting, .. } in sections {
        let slot = &sitting.slot;
        let clashes = |other: &&Slot| meeting(other).overlaps(&meeting(slot));
        for name in &mut row.instructors {
            let people = diaries.entry(name.clone()).or_default();
            let person =
                people.iter().position(|diary| !diary.iter().any(clashes)).unwrap_or(people.len());
            people.resize(people.len().max(person + 1), Vec::new());
            people[person].push(slot);
            if person > 0 {
                *name = format!("{name} ({})", person + 1);
                ledger.infer(
                    (FILE, &row.section, "instructors"),
                    name,
                    "a name that teaches two classes at once, taken for a second person",
                );
            }
        }
    }
}
