//! Reads each row of an export into a record, or sets it aside with its reason.

mod meetings;

use itertools::Itertools;

pub(super) use meetings::Meeting;

use super::Field::{self, *};
use super::cells;
use super::export::Export;
use super::ledger::Ledger;
use super::mapping::Mapping;
use crate::diagnostic::Report;
use crate::sheet::{Cells, cell};
use crate::table::TOO_MANY_CELLS;
use meetings::Habits;

/// A row that has at least one meeting, or that adds an instructor to the class above it.
#[derive(Debug, Clone, Default)]
pub(super) struct Record {
    pub row: usize,
    pub class: Identity,
    pub title: String,
    pub component: String,
    pub campus: String,
    pub cross_list: String,
    pub instructors: Vec<String>,
    pub limit: Option<u32>,
    pub enrolled: Option<u32>,
    pub room_capacity: Option<u32>,
    pub meetings: Vec<Meeting>,
}

/// What the rows of one class have in common.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub(super) struct Identity {
    pub course: String,
    pub section: String,
    pub id: String,
    /// The term, where the export has several.
    pub term: String,
}

/// Why a row makes no record.
enum Refusal {
    /// As every export has, such as a class with no time.
    Ordinary(&'static str),
    Unreadable(Option<Field>, String),
}

pub(super) fn read(
    export: &Export,
    mapping: &mut Mapping,
    ledger: &mut Ledger,
    report: &mut Report,
) -> Option<Vec<Record>> {
    let has_terms = !export.values(Term).all_equal();
    if has_terms {
        let terms = export.values(Term).unique().join("`, `");
        report.warn(
            export.sheet.location(),
            format!("the terms `{terms}` are imported as one; if they are not, export each alone"),
        );
    }
    let comma_separates =
        *mapping.comma_separates_instructors.get_or_insert_with(|| commas_separate_people(export));
    let reader =
        Reader { export, has_terms, comma_separates, habits: Habits::of(export, mapping, report)? };
    let (mut records, mut above) = (Vec::new(), Above::Nothing);
    for (index, row) in export.rows() {
        let read = match export.sheet.repeats_header(index, export.header) {
            true => Err(Refusal::Ordinary("a repeat of the header")),
            false => reader.record(row, &mut above, report),
        };
        match read {
            Ok(record) => records.push(record),
            Err(Refusal::Ordinary(reason)) => ledger.set_aside(row.number, reason, String::new()),
            Err(Refusal::Unreadable(field, cause)) => {
                report.warn(reader.locate(row, field), format!("the row is set aside: {cause}"));
                ledger.set_aside(row.number, "unreadable", cause);
            }
        }
    }
    if records.iter().all(|record: &Record| record.meetings.is_empty()) {
        report.error(export.sheet.location(), "no row has a course, days and times that can be read; check the file, or name its columns with --mapping");
        return None;
    }
    Some(records)
}

/// `Lee, Ann` is one person where nearly every name has a comma, and otherwise two.
fn commas_separate_people(export: &Export) -> bool {
    let names = export
        .values(Instructors)
        .flat_map(|text| cells::names(text, false))
        .unique()
        .collect_vec();
    let with_comma = names.iter().filter(|name| name.contains(',')).count();
    let has_other_separator =
        export.values(Instructors).any(|text| text.contains([';', '\n', '|']));
    with_comma > 0 && !has_other_separator && 3 * with_comma < 2 * names.len()
}

/// The class that a row with no course of its own continues.
enum Above {
    Nothing,
    Cancelled,
    Class(Identity),
}

struct Reader<'a> {
    export: &'a Export,
    habits: Habits,
    has_terms: bool,
    comma_separates: bool,
}

impl Reader<'_> {
    fn record(
        &self,
        row: Cells,
        above: &mut Above,
        report: &mut Report,
    ) -> Result<Record, Refusal> {
        let text = |field| self.export.text(row, field);
        let set = |field| {
            Some(text(field)).filter(|text| !cells::is_unset(text)).unwrap_or("").to_owned()
        };
        let (identity, title) = self.identity(row);
        let continues = identity.course.is_empty();
        let starts_class = !identity.section.is_empty() || !identity.id.is_empty();
        if !continues {
            *above = if cells::is_cancelled(text(Status)) {
                Above::Cancelled
            } else {
                Above::Class(identity.clone())
            };
        }
        if row.len() > self.export.names().len() {
            return Err(Refusal::Unreadable(None, TOO_MANY_CELLS.into()));
        }
        if let Some((field, cause)) =
            self.export.headers().find_map(|(field, _)| Some((field, cell::damage(text(field))?)))
        {
            return Err(Refusal::Unreadable(Some(field), cause));
        }
        let class = match above {
            Above::Cancelled => return Err(Refusal::Ordinary("cancelled")),
            Above::Nothing => return Err(Refusal::Ordinary("no course")),
            // A report that groups its rows gives the course once, and each section below it.
            Above::Class(class) if continues && starts_class => {
                *class = Identity { course: class.course.clone(), ..identity };
                class.clone()
            }
            Above::Class(class) => class.clone(),
        };
        let session =
            [&class.term, text(Session)].into_iter().filter(|part| !part.is_empty()).join(" ");
        let (meetings, instructors) =
            (self.habits.meetings(self.export, row, &session, report)?, self.instructors(row));
        let adds_instructor = continues && !instructors.is_empty();
        if meetings.is_empty() && !adds_instructor {
            let is_arranged = [Meetings, Days, Start, Hours]
                .iter()
                .any(|&field| !text(field).is_empty() && cells::is_unset(text(field)));
            return Err(Refusal::Ordinary(if is_arranged {
                "arranged"
            } else if continues {
                "no course"
            } else {
                "no time"
            }));
        }
        if continues && starts_class {
            report.warn(row.location(), "the row names no course, so it is given the one above");
        }
        let mut number = |field| {
            let read = cells::seats(Some(text(field)).filter(|text| !cells::is_unset(text))?);
            read.map_err(|cause| {
                report.warn(self.locate(row, Some(field)), format!("the cell is not read: {cause}"))
            })
            .ok()
        };
        Ok(Record {
            row: row.number,
            class,
            title: title.into(),
            component: set(Component),
            campus: set(Campus),
            cross_list: set(CrossList),
            instructors,
            limit: number(Limit),
            enrolled: number(Enrolled),
            room_capacity: number(RoomCapacity),
            meetings,
        })
    }

    /// Which class a row is of, and its title. The section's cell may spell out the course too.
    fn identity<'a>(&self, row: Cells<'a>) -> (Identity, &'a str) {
        let text = |field| self.export.text(row, field);
        let of_course = cells::course_parts(text(Course)).unwrap_or([text(Course), "", ""]);
        let of_section = cells::course_parts(text(Section))
            .filter(|[_, section, _]| !section.is_empty())
            .unwrap_or(["", text(Section), ""]);
        let first =
            |texts: &[&'a str]| texts.iter().copied().find(|text| !text.is_empty()).unwrap_or("");
        let course = match (first(&[of_course[0], of_section[0]]), text(Number)) {
            (course, "") => course.to_owned(),
            (_, number) => {
                format!("{} {number}", cells::subject_code(text(Subject))).trim().to_owned()
            }
        };
        let identity = Identity {
            // A `;` would split the id wherever it is listed.
            course: course.replace([';', '\n'], " "),
            section: first(&[of_section[1], of_course[1]]).replace([';', '\n'], " "),
            id: text(Id).replace([';', '\n'], " "),
            term: if self.has_terms { text(Term).into() } else { String::new() },
        };
        (identity, first(&[text(Title), of_section[2], of_course[2]]))
    }

    fn instructors(&self, row: Cells) -> Vec<String> {
        let text = |field| self.export.text(row, field);
        if !self.export.has(LastName) {
            return cells::names(text(Instructors), self.comma_separates);
        }
        cells::names(
            &[text(LastName), text(FirstName)].iter().filter(|part| !part.is_empty()).join(", "),
            false,
        )
    }

    fn locate(&self, row: Cells, field: Option<Field>) -> crate::Location {
        match field {
            Some(field) => row.location().column(self.export.text(self.export.names(), field)),
            None => row.location(),
        }
    }
}
