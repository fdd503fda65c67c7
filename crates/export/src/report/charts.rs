//! What the plots count.

use aula_model::scope::Context;
use aula_model::{Meeting, Objective, TalliedTerm, TimeId, Timetable};
use maud::{Markup, html};

use super::plots::{Heat, bars, heat_map};
use super::usage::{by_hour, teaching_hours};

const COUNTS: [&str; 5] = ["None", "One", "Two", "Three", "More"];
const CHOICES: [&str; 5] = ["First", "Second", "Third", "Fourth", "Lower"];

pub(super) fn service(tallied: &TalliedTerm, timetable: &Timetable) -> Markup {
    let (term, context) = (&tallied.term, Context::new(tallied, None));
    let is_week = term.objective() == Objective::Week;
    let troubles = timetable.seats.iter_enumerated().map(|(who, held)| match is_week {
        true => context.outcome(who, held).unmet().len(),
        false => timetable.clashes(term, who).count(),
    });
    let caption = if is_week {
        "Students, by the courses that they miss"
    } else {
        "Students, by their number of clashes"
    };
    // Where no time is preferred to another, there is no choice to get.
    let ranked = timetable
        .places
        .iter_enumerated()
        .filter(|&(id, _)| term.ranks(id).iter().any(|&it| it > 1));
    let ranks =
        ranked.filter_map(|(id, place)| Some(tallied.options[id].at(place.as_ref()?.time)?.rank));
    html! {
        div.pair {
            (bars(caption, &histogram(COUNTS, troubles)))
            (bars("Sections, by their instructors’ choice of time", &histogram(CHOICES, ranks.map(|rank| rank as usize - 1))))
        }
    }
}

/// The last label takes every value from its own upwards.
fn histogram<const N: usize>(
    labels: [&str; N],
    values: impl Iterator<Item = usize>,
) -> [(&str, u64); N] {
    let mut bins = labels.map(|label| (label, 0));
    values.for_each(|value| bins[value.min(N - 1)].1 += 1);
    bins
}

pub(super) fn week(tallied: &TalliedTerm, timetable: &Timetable, days: &[usize]) -> Markup {
    let hours = teaching_hours(&tallied.term);
    let votes = tallied.delta.cells().map(|(_, time, votes)| (time, votes));
    let seated = timetable.places.iter().zip(timetable.enrolled());
    let seated = seated.filter_map(|(place, enrolled)| Some((place.as_ref()?.time, enrolled)));
    html! {
        div.pair {
            (heat_map("When students voted to be in class", "vote", &heat(tallied, votes), days, hours.clone()))
            (heat_map("When they are in class", "student", &heat(tallied, seated), days, hours))
        }
        p.note { "Each square is an hour, averaged over its minutes and over the term’s weeks." }
    }
}

fn heat(tallied: &TalliedTerm, counts: impl Iterator<Item = (TimeId, u32)>) -> Heat {
    let term = &tallied.term;
    let mut totals = vec![0; term.times.len()];
    counts.for_each(|(time, count)| totals[time.index()] += u64::from(count));

    let mut heat = Heat::default();
    for (time, total) in term.times.iter().zip(totals) {
        let Meeting { days, weeks, .. } = time.meeting;
        for (hour, minutes) in by_hour(&time.meeting) {
            let load = total * minutes * u64::from(weeks.0.count_ones());
            days.iter().for_each(|day| heat[usize::from(day)][hour] += load);
        }
    }
    heat.map(|day| day.map(|load| load.div_ceil(60 * u64::from(term.week_count()))))
}
