//! Of the answers that a student sent, the last stands.

use std::borrow::Cow;

use aula_explain::wording::count;
use aula_model::Clock;
use itertools::Itertools;
use jiff::civil::Date;
use rustc_hash::FxHashMap;

use super::form::{Form, Question};
use crate::diagnostic::Report;
use crate::notation::{self, DateOrder, Reading};
use crate::sheet::{Cells, Sheet};

/// The answers that stand, each with its student, in the file's order.
pub(super) fn answers<'a>(
    sheet: &'a Sheet,
    form: &Form,
    report: &mut Report,
) -> Vec<(Cow<'a, str>, Cells<'a>)> {
    let mut answers = Vec::new();
    for index in
        (form.header + 1..sheet.len()).filter(|&index| !sheet.repeats_header(index, form.header))
    {
        let row = sheet.row(index);
        match row.get(form.student) {
            "" | "anonymous" => {
                let location = row.location().column(sheet.row(form.header).get(form.student));
                report.error(location, "the answer names no student; have the form ask for an id or record the email address");
            }
            email if form.is_email => answers.push((email.to_lowercase().into(), row)),
            id => answers.push((Cow::from(id), row)),
        }
    }
    // Without a time of sending, a student may well have a row for each course.
    let is_whole_ballot =
        form.questions.iter().any(|question| {
            matches!(question, Question::TimesFor { .. } | Question::CoursesAt { .. })
        }) || form.questions.len() > 1;
    if form.sent.is_none() && !is_whole_ballot {
        return answers;
    }
    // A form for one course is sent once for each.
    let about = |row: Cells<'a>| match form.questions[..] {
        [Question::Choice { course: column, .. } | Question::Section(column)]
            if !row.get(column).contains([';', ',']) =>
        {
            row.get(column)
        }
        _ => "",
    };
    let moments =
        form.sent.and_then(|column| moments(answers.iter().map(|(_, row)| row.get(column))));
    let mut order = (0..answers.len()).collect_vec();
    order.sort_by_key(|&index| moments.as_ref().map(|moments| moments[index]));
    let last: FxHashMap<_, _> = order
        .into_iter()
        .map(|index| ((&answers[index].0, about(answers[index].1)), index))
        .collect();
    let standing = last.into_values().sorted().map(|index| answers[index].clone()).collect_vec();
    if standing.len() < answers.len() {
        let replaced = count(answers.len() - standing.len(), "earlier answer");
        report.warn(
            sheet.location(),
            format!("each student's last answer stands, in the place of {replaced}"),
        );
    }
    standing
}

/// When each answer was sent. `None` if their order is not certain.
fn moments<'a>(stamps: impl Iterator<Item = &'a str> + Clone) -> Option<Vec<(Date, Clock, u8)>> {
    let in_order =
        |order| stamps.clone().map(|stamp| moment(stamp, order)).collect::<Option<Vec<_>>>();
    let readings =
        [DateOrder::MonthFirst, DateOrder::DayFirst].into_iter().filter_map(in_order).collect_vec();
    let ranking =
        |moments: &Vec<_>| (0..moments.len()).sorted_by_key(|&index| moments[index]).collect_vec();
    let is_certain = readings.iter().map(ranking).all_equal();
    readings.into_iter().next().filter(|_| is_certain)
}

/// The date, the minute and the second of `2027/05/03 9:14:02 AM GMT+1`.
fn moment(stamp: &str, order: DateOrder) -> Option<(Date, Clock, u8)> {
    let (date, rest) = stamp.split_once([' ', 'T']).unwrap_or((stamp, "0:00"));
    let (mut parts, half) = (rest.split([':', ' ', '.', 'Z', '+']), rest.split(' ').nth(1));
    let (hour, minute) = parts.next_tuple()?;
    let half =
        half.filter(|half| ["AM", "PM"].contains(&half.to_uppercase().as_str())).unwrap_or("");
    let reading = Reading::new(&format!("{hour}:{minute}{half}")).ok()?;
    let second = parts.next().and_then(|second| second.parse().ok()).unwrap_or(0);
    Some((notation::date(date, Some(order)).ok()?, reading.until(reading).0, second))
}
