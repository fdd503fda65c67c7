//! What each of the ranking's buttons does to it.

use aula_proto::v1::{Choice, Hours, Ranking};
use itertools::izip;
use maud::{Markup, html};

use crate::fields::{Fields, hidden};
use crate::offering::Offering;
use crate::view::words;

/// The value of the field `brush` that marks a time as unavailable. Any other is a rank.
pub(super) const AWAY: &str = "away";

/// The course that is being ranked for, or blank for all of them.
pub(super) fn scope(fields: &Fields) -> &str {
    fields.get("switch").unwrap_or(fields.text("scope"))
}

/// Fails with what to tell the instructor.
pub(super) fn apply(
    offering: &Offering,
    ranking: &mut Ranking,
    fields: &Fields,
) -> Result<(), String> {
    let Ranking { choices, unavailable, .. } = ranking;
    // No grid shows these, so they could not be taken back, and no ranking with them is accepted.
    choices.retain(|Choice { course, time, .. }| {
        let term = &offering.term;
        term.time_names.id(time).is_some()
            && (course.is_empty() || term.course_names.id(course).is_some())
    });
    if let Some(time) = fields.get("pick").and_then(|time| offering.term.time_names.id(time)) {
        if fields.text("brush") == AWAY {
            let hours = offering.hours(time).into();
            if unavailable.extract_if(.., |marked| *marked == hours).count() == 0 {
                unavailable.push(hours);
            }
        } else {
            let (course, time) =
                (scope(fields).to_owned(), offering.term.time_names[time].to_owned());
            rank(choices, Choice { course, time, rank: fields.number("brush").unwrap_or(1) });
        }
    }
    if fields.has("clear") {
        choices.retain(|choice| choice.course != scope(fields));
    }
    if let Some(index) = fields.number("free").filter(|&index| index < unavailable.len()) {
        unavailable.remove(index);
    }
    if fields.has("block") {
        let (start, end) = (fields.text("from").to_owned(), fields.text("until").to_owned());
        let hours = Hours { days: fields.all("day").collect(), start, end, weeks: String::new() };
        if words::read(Some(&hours)).is_none_or(|hours| hours.end <= hours.start) {
            return Err("tick at least one day, and give a start that is before the end.".into());
        }
        if !unavailable.contains(&hours) {
            unavailable.push(hours);
        }
    }
    Ok(())
}

/// Gives a time its rank, or takes that rank away if it has it.
fn rank(choices: &mut Vec<Choice>, choice: Choice) {
    let had_it = choices.contains(&choice);
    choices.retain(|other| (&other.course, &other.time) != (&choice.course, &choice.time));
    if !had_it {
        choices.push(choice);
    }
}

pub(super) fn hidden_absences(all: &[Hours]) -> Markup {
    html! {
        @for Hours { days, start, end, weeks } in all {
            (hidden("days", days)) (hidden("start", start)) (hidden("end", end)) (hidden("weeks", weeks))
        }
    }
}

/// What [`hidden_absences`] wrote.
pub(super) fn absences(fields: &Fields) -> Vec<Hours> {
    let [days, starts, ends, weeks] =
        ["days", "start", "end", "weeks"].map(|name| fields.all(name).map(str::to_owned));
    izip!(days, starts, ends, weeks)
        .map(|(days, start, end, weeks)| Hours { days, start, end, weeks })
        .collect()
}
