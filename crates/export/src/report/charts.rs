//! What the plots count.

use aula_model::{Meeting, TalliedTerm, TimeId, Timetable};
use maud::{Markup, html};

use super::plots::{Heat, bars, heat_map};

const CLASHES: [&str; 5] = ["None", "One", "Two", "Three", "More"];
const CHOICES: [&str; 5] = ["First", "Second", "Third", "Fourth", "Lower"];

pub(super) fn service(tallied: &TalliedTerm, timetable: &Timetable) -> Markup {
    let clashes =
        timetable.seats.indices().map(|who| timetable.clashes(&tallied.term, who).count());
    let places = tallied.options.iter().zip(&timetable.places);
    let ranks = places.filter_map(|(options, place)| Some(options.at(place.as_ref()?.time)?.rank));
    html! {
        div.pair {
            (bars("Students, by their number of clashes", &histogram(CLASHES, clashes)))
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
    let times = &tallied.term.times;
    let first = times.iter().map(|time| time.meeting.start.0 / 60).min().unwrap_or(0);
    let end = times.iter().map(|time| time.meeting.end.0.div_ceil(60)).max().unwrap_or(0);
    let hours = usize::from(first)..usize::from(end);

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
        let Meeting { days, weeks, start, end } = time.meeting;
        for hour in start.0 / 60..end.0.div_ceil(60) {
            let minutes = end.0.min(hour * 60 + 60) - start.0.max(hour * 60);
            let load = total * u64::from(minutes) * u64::from(weeks.0.count_ones());
            days.iter().for_each(|day| heat[usize::from(day)][usize::from(hour)] += load);
        }
    }
    heat.map(|day| day.map(|load| load.div_ceil(60 * u64::from(term.week_count()))))
}
