//! Which class a row is of.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::{Reader, Record};
use crate::diagnostic::Report;
use crate::import::Field::*;
use crate::import::cells;
use crate::import::cells::course::{self, Code};
use crate::import::export::Export;
use crate::sheet::Cells;

/// What the rows of one class have in common.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub(in crate::import) struct Identity {
    pub course: String,
    pub section: String,
    pub id: String,
    /// The term, where the export has several.
    pub term: String,
    /// The cells of unread columns that look like the course's subject.
    unread: String,
}

impl Identity {
    /// Whether anything tells the class from its course's others.
    pub(in crate::import) fn is_labelled(&self) -> bool {
        !self.section.is_empty() || !self.id.is_empty()
    }
}

/// The class of the latest row that named one, which a row with no course continues.
#[derive(Default)]
pub(super) struct Above {
    /// One for each of its codes.
    pub classes: Vec<Identity>,
    pub title: String,
    pub component: String,
    pub is_cancelled: bool,
    pub subject: String,
}

impl Reader<'_> {
    /// Makes `above` the row's class, and tells whether the row only continues it.
    pub(super) fn identify(&self, row: Cells, above: &mut Above, report: &mut Report) -> bool {
        let text = |field| self.export.text(row, field);
        if !text(Subject).is_empty() {
            above.subject = course::subject(text(Subject)).into();
        } else if !text(Number).is_empty() && !above.subject.is_empty() {
            report.warn(
                self.export.locate(row, &[Subject]),
                "the row names no subject, so it is given the one above",
            );
        }
        let numbered = format!("{} {}", above.subject, text(Number));
        let courses = if text(Number).is_empty() {
            course::list(text(Course))
        } else {
            vec![numbered.trim()]
        };
        let sections = course::list(text(Section));
        let count = courses.len().max(sections.len());
        let codes = (0..count).map(|index| {
            let [of_course, of_section] =
                [&courses, &sections].map(|all| all[index.min(all.len() - 1)]);
            // Where only the section's cell lists several codes, those name the courses.
            let of_course = if index < courses.len() { of_course } else { "" };
            combine(of_course, of_section, text(Number).is_empty())
        });
        let codes = codes.collect_vec();
        let title =
            [text(Title), codes[0].title].into_iter().find(|title| !title.is_empty()).unwrap_or("");
        let identity = |code: &Code| Identity {
            course: as_id(code.course),
            section: as_id(code.section),
            id: as_id(text(Id)),
            term: if self.has_terms { text(Term).into() } else { String::new() },
            unread: self.unread.about_course(row),
        };
        let mut classes = codes.iter().map(identity).unique().collect_vec();

        let own = &mut classes[0];

        let is_same = |class: &Identity| (&class.section, &class.id) == (&own.section, &own.id);
        let continues =
            own.course.is_empty() && (!own.is_labelled() || above.classes.iter().any(is_same));
        match above.classes.first() {
            _ if !own.course.is_empty() => above.title = title.into(),
            // A booking that is of no course has a title of its own.
            Some(_) if continues && (title.is_empty() || title.starts_with(&above.title)) => {
                classes.clear()
            }
            // A report that groups its rows gives the course once, and each section below it.
            Some(class) if !continues => {
                report
                    .warn(row.location(), "the row names no course, so it is given the one above");
                (own.course, own.unread) = (class.course.clone(), class.unread.clone());
            }
            _ => {
                *above = Above::default();
                return true;
            }
        }
        if !classes.is_empty() {
            (above.classes, above.is_cancelled) = (classes, cells::is_cancelled(text(Status)));
        }
        if !continues || !text(Component).is_empty() {
            above.component = self.set(row, Component).into();
        }
        continues
    }
}

/// The course, section and title that the two cells give, of which either may hold all three.
fn combine<'a>(course: &'a str, section: &'a str, may_split: bool) -> Code<'a> {
    let whole = Code { course, ..Code::default() };
    let starts_section = !course.is_empty()
        && section.strip_prefix(course).is_some_and(|rest| rest.starts_with('/'));
    if starts_section {
        return Code { section: course::without_variant(&section[course.len() + 1..]), ..whole };
    }
    let of_course = course::code(course).filter(|_| may_split).unwrap_or(whole);
    let section = course::without_variant(section);
    let after_course = section.strip_prefix(of_course.course).filter(|_| !course.is_empty());
    let after_course =
        after_course.and_then(|rest| rest.strip_prefix(['-', '/', '_', '*', '.', ' ']));
    let of_section = course::code(section).filter(|code| !code.section.is_empty());
    let of_section =
        of_section.unwrap_or(Code { section: after_course.unwrap_or(section), ..Code::default() });

    let or = |text: &'a str, otherwise| if text.is_empty() { otherwise } else { text };
    let [in_course, own] = [of_course, of_section].map(|code| code.section.trim_start_matches('0'));
    // Beside another section, the `A` of `ENG 101-A` is part of the course.
    let is_suffix =
        !in_course.is_empty() && !own.is_empty() && in_course != own && of_course.title.is_empty();
    Code {
        course: if is_suffix { course } else { or(of_course.course, of_section.course) },
        section: or(of_section.section, of_course.section),
        title: or(of_section.title, of_course.title),
    }
}

/// A `;` would split the id wherever it is listed.
fn as_id(text: &str) -> String {
    text.replace([';', '\n'], " ")
}

/// A number with no subject may be that of several courses, which an unread column or else their
/// titles tell apart.
pub(super) fn part_courses(records: &mut [Record], export: &Export) {
    let lacks_subject = export.has(Number) && !export.has(Subject);
    let mut courses: FxHashMap<String, FxHashMap<String, usize>> = FxHashMap::default();
    for Record { class, title, .. } in records {
        let by_title = lacks_subject && class.unread.is_empty();
        let known = courses.entry(class.course.clone()).or_default();
        let next = known.len() + 1;
        let number =
            *known.entry(if by_title { title } else { &mut class.unread }.clone()).or_insert(next);
        if number > 1 {
            class.course = format!("{} ({number})", class.course);
        }
    }
}
