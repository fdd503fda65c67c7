//! Reads each row of an export into records, or sets it aside with its reason.

mod identity;
mod kinds;
mod meetings;
mod rows;
mod spellings;
mod unreadable;

use itertools::Itertools;

pub(super) use identity::Identity;
pub(super) use meetings::Meeting;

use super::Field::{self, *};
use super::cells::{self, Lexicon, people};
use super::columns::{Recognised, Unread};
use super::conventions::Conventions;
use super::export::Export;
use super::layout::{Unreadable, Written};
use super::mapping::Mapping;
use super::provenance::Provenance;
use crate::diagnostic::Report;
use crate::sheet::Cells;
use crate::sheet::cell::key;
use identity::Above;

/// What one row says of one class.
#[derive(Debug, Clone, Default)]
pub(super) struct Record {
    pub row: usize,
    pub class: Identity,
    /// Whether the row names no class, and adds to the one above.
    pub continues: bool,
    pub title: String,
    pub component: String,
    pub campus: String,
    /// The subject, if the export names no department.
    pub department: String,
    pub level: String,
    pub cross_list: String,
    pub instructors: Vec<String>,
    /// Who is enrolled, in an export with a row for each enrolment.
    pub student: String,
    pub limit: Option<u32>,
    pub enrolled: Option<u32>,
    pub room_capacity: Option<u32>,
    pub meetings: Vec<Meeting>,
    /// The row's words that are not read.
    pub unread: String,
}

pub(super) struct Records {
    pub all: Vec<Record>,
    /// Whether their dates fall on the days of the week that they really did.
    pub knows_year: bool,
}

/// Why a row makes no record.
enum Refusal {
    /// As every export has, such as a cancelled class.
    Ordinary(&'static str),
    Unreadable(Unreadable),
}

impl From<Unreadable> for Refusal {
    fn from(unreadable: Unreadable) -> Self {
        Self::Unreadable(unreadable)
    }
}

pub(super) fn read(
    recognised: &Recognised,
    lexicon: &Lexicon,
    mapping: &mut Mapping,
    provenance: &mut Provenance,
    report: &mut Report,
) -> Option<Records> {
    let Recognised { export, unread, .. } = recognised;
    let rows = rows::written(export, lexicon, report)?;
    let meetings =
        rows.iter().flat_map(|(row, written)| written.iter().flatten().map(|each| (*row, each)));
    let conventions =
        Conventions::of(&meetings.collect_vec(), recognised, lexicon, mapping, provenance, report)?;
    let reader = Reader { export, unread, conventions, has_terms: has_terms(export, report) };

    for (row, _) in export.all_rows().filter(|&(_, repeats)| repeats) {
        provenance.set_aside(row.number, "a repeat of the header", String::new());
    }
    let (mut records, mut failures, mut above) = (Vec::new(), Vec::new(), Above::default());
    for (row, written) in rows {
        match reader.records(row, written, &mut above, report) {
            Ok(read) => records.extend(read),
            Err(Refusal::Ordinary(reason)) => {
                provenance.set_aside(row.number, reason, String::new())
            }
            Err(Refusal::Unreadable(Unreadable { fields, cause })) => {
                failures.push(export.locate(row, &fields).says(&cause));
                provenance.set_aside(row.number, "unreadable", cause);
            }
        }
    }
    let timed = records.iter().filter(|record| !record.meetings.is_empty());
    let timed = timed.dedup_by(|a, b| a.row == b.row).count();
    if !unreadable::are_few(failures, timed, export.sheet.location(), report) {
        unread.explain_failure(report);
        return None;
    }
    identity::part_courses(&mut records, export);
    if !export.has(Component) {
        kinds::take_from_titles(&mut records, provenance);
    }
    spellings::unify(&mut records, provenance);
    Some(Records { all: records, knows_year: reader.conventions.knows_year() })
}

fn has_terms(export: &Export, report: &mut Report) -> bool {
    const MOST_NAMED: usize = 10;
    let terms = export.values(Term).unique().take(MOST_NAMED).collect_vec();
    if terms.len() > 1 {
        let terms = terms.join("`, `");
        let message =
            format!("the terms `{terms}` are imported as one; if they are not, export each alone");
        report.warn(export.sheet.location(), message);
    }
    terms.len() > 1
}

fn is_heading_or_total(row: Cells) -> bool {
    let mut filled = row.iter().filter(|text| !text.is_empty());
    let is_total =
        |label| ["total", "totals", "grandtotal", "subtotal"].contains(&key(label).as_str());
    filled.next().is_some_and(is_total) || filled.next().is_none()
}

struct Reader<'a> {
    export: &'a Export,
    unread: &'a Unread,
    conventions: Conventions<'a>,
    has_terms: bool,
}

impl Reader<'_> {
    /// A record for each code that the row's class is taught under.
    fn records(
        &self,
        row: Cells,
        written: Result<Vec<Written>, Unreadable>,
        above: &mut Above,
        report: &mut Report,
    ) -> Result<Vec<Record>, Refusal> {
        let continues = self.identify(row, above, report);
        if above.is_cancelled {
            return Err(Refusal::Ordinary("cancelled"));
        }
        let term = above.classes.first().map_or("", |class| &class.term);
        let session =
            [term, self.set(row, Session)].into_iter().filter(|part| !part.is_empty()).join(" ");
        let meetings = self.meetings(row, &written?, &session, report)?;
        let (instructors, student) = (self.instructors(row, None), self.set(row, Student));
        if above.classes.is_empty() && !meetings.is_empty() {
            return Err(Unreadable::new(
                &[Course, Number, Section],
                "it has a time but no course; give it one",
            )
            .into());
        }
        let adds_nothing =
            continues && meetings.is_empty() && instructors.is_empty() && student.is_empty();
        if above.classes.is_empty() || adds_nothing {
            return Err(Refusal::Ordinary("no course"));
        }
        if meetings.is_empty() && !continues && is_heading_or_total(row) {
            return Err(Refusal::Ordinary("a heading or a total"));
        }
        let mut number = |field| {
            let read = cells::seats(Some(self.set(row, field)).filter(|text| !text.is_empty())?);
            let location = || self.export.locate(row, &[field]);
            read.map_err(|cause| report.warn(location(), format!("the cell is not read: {cause}")))
                .ok()
        };
        let cross_list = match &above.classes[..] {
            [_] => self.set(row, CrossList).into(),
            several => several.iter().map(|class| &class.course).join(" "),
        };
        let record = Record {
            row: row.number,
            class: Identity::default(),
            continues,
            title: above.title.clone(),
            component: above.component.clone(),
            campus: self.set(row, Campus).into(),
            department: match self.set(row, Department) {
                "" => above.subject.clone(),
                department => cells::course::subject(department).into(),
            },
            level: self.set(row, Level).into(),
            cross_list,
            instructors,
            student: student.into(),
            limit: number(Limit),
            enrolled: number(Enrolled),
            room_capacity: number(RoomCapacity),
            meetings,
            unread: self.unread.about_class(row),
        };
        Ok(above
            .classes
            .iter()
            .map(|class| Record { class: class.clone(), ..record.clone() })
            .collect())
    }

    /// The first line of a cell, which is blank if it says that the matter is not settled.
    fn set<'a>(&self, row: Cells<'a>, field: Field) -> &'a str {
        let line = crate::notation::list(self.export.text(row, field)).next();
        line.filter(|text| !cells::is_unset(text)).unwrap_or("")
    }

    /// The people in one of the columns of instructors, or in all of them.
    fn instructors(&self, row: Cells, column: Option<usize>) -> Vec<String> {
        let texts = |field| self.export.texts(row, field);
        let of_columns: Vec<Vec<String>> = match self.export.has(LastName) {
            true => texts(LastName)
                .zip(texts(FirstName).chain(std::iter::repeat("")))
                .map(people::joined)
                .collect(),
            false => texts(Instructors)
                .map(|text| people::names(text, self.conventions.comma_separates))
                .collect(),
        };
        let chosen = of_columns
            .into_iter()
            .enumerate()
            .filter(|&(index, _)| column.is_none_or(|own| own == index));
        chosen.flat_map(|(_, names)| names).unique().collect()
    }
}
