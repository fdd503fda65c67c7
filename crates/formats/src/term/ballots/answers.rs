//! Turns a form's answers into a row for each entry.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::form::{Form, Question};
use super::{Offer, latest};
use crate::Diagnostic;
use crate::diagnostic::Report;
use crate::sheet::{Cells, Sheet};
use crate::table::{TOO_MANY_CELLS, not_read};
use crate::term::write::or_blank;

/// More than a ballot may have, so that one which is cut short here is still refused.
const MOST_ENTRIES: usize = 2_000;

const HEADER: [&str; 5] = ["student", "course", "time", "rank", "instead_of"];

/// The form's own columns for each entry, for messages to name.
#[derive(Debug)]
pub(super) struct Sources {
    headers: Vec<String>,
    student: usize,
    /// The columns of the course and of the time.
    columns: Vec<[usize; 2]>,
}

impl Sources {
    pub(super) fn header(&self, entry: usize, column: &str) -> &str {
        let [course, time] = self.columns[entry];
        &self.headers[match column {
            "student" => self.student,
            "time" | "rank" => time,
            _ => course,
        }]
    }
}

struct Entry<'a> {
    course: &'a str,
    time: &'a str,
    is_alternate: bool,
    columns: [usize; 2],
}

pub(super) fn entries(
    answers: &Sheet,
    form: &Form,
    offer: &Offer,
    report: &mut Report,
) -> Result<(Sheet, Sources), Diagnostic> {
    let names = answers.row(form.header);
    if !form.unread.is_empty() {
        report
            .warn(names.location(), not_read(form.unread.iter().map(|&column| names.get(column))));
    }
    let mut sources = Sources {
        headers: names.iter().map(String::from).collect(),
        student: form.student,
        columns: Vec::new(),
    };
    let mut sheet = Sheet::new(answers.location());
    let mut add = |number, cells: [&str; 5]| {
        cells.into_iter().try_for_each(|text| sheet.push(number, text))?;
        sheet.end_row(number)
    };
    add(names.number, HEADER)?;
    for (student, row) in latest::answers(answers, form, report) {
        if row.len() > names.len() {
            report.error(row.location(), TOO_MANY_CELLS);
        }
        // A time that is given again keeps its first rank.
        let entries = form.questions.iter().flat_map(|question| read(question, row, offer));
        let entries =
            entries.unique_by(|entry| (entry.course, entry.time)).take(MOST_ENTRIES).collect_vec();
        let wanted = entries
            .iter()
            .filter(|entry| !entry.is_alternate)
            .map(|entry| entry.course)
            .unique()
            .collect_vec();
        let mut ranks = FxHashMap::default();
        for Entry { course, time, is_alternate, columns } in entries {
            if is_alternate && wanted.contains(&course) {
                continue;
            }
            let rank = (!time.is_empty() && !course.is_empty()).then(|| {
                *ranks
                    .entry((course, offer.pattern(time)))
                    .and_modify(|rank| *rank += 1)
                    .or_insert(1)
            });
            let instead_of = if is_alternate { wanted.join(";") } else { String::new() };
            add(row.number, [&student, course, time, &or_blank(rank), &instead_of])?;
            sources.columns.push(columns);
        }
    }
    Ok((sheet, sources))
}

fn read<'a>(question: &'a Question, row: Cells<'a>, offer: &'a Offer) -> Vec<Entry<'a>> {
    let filled = |column| Some(row.get(column)).filter(|text| !offer.is_nothing(text));
    let courses = |column| filled(column).map_or(Vec::new(), |text| offer.courses_in(text));
    let times = |column| match filled(column) {
        Some(text) if offer.is_any_time(text) => vec![""],
        text => text.map_or(Vec::new(), |text| offer.times_in(text)),
    };
    let entry = |course, time, columns| Entry { course, time, is_alternate: false, columns };
    match *question {
        Question::Choice { course: column, times: ref columns } => {
            let mut votes = columns
                .iter()
                .flat_map(|&at| times(at).into_iter().map(move |time| (time, at)))
                .collect_vec();
            let mut courses = courses(column);
            // A time with no course is one that the student likes.
            if courses.is_empty() && votes.iter().any(|(time, _)| !time.is_empty()) {
                courses.push("");
            }
            if votes.is_empty() {
                votes.push(("", column));
            }
            courses
                .into_iter()
                .unique()
                .cartesian_product(votes.into_iter().unique().collect_vec())
                .take(MOST_ENTRIES)
                .map(|(course, (time, at))| entry(course, time, [column, at]))
                .collect()
        }
        Question::Alternate(column) => courses(column)
            .into_iter()
            .map(|course| Entry { is_alternate: true, ..entry(course, "", [column; 2]) })
            .collect(),
        Question::TimesFor { ref course, column } => {
            times(column).into_iter().map(|time| entry(course, time, [column; 2])).collect()
        }
        Question::CoursesAt { ref time, column } => {
            courses(column).into_iter().map(|course| entry(course, time, [column; 2])).collect()
        }
        Question::Section(column) => filled(column)
            .map(|section| entry(offer.course_of_section(section), "", [column; 2]))
            .into_iter()
            .collect(),
    }
}
