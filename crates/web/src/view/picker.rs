//! A week grid on which times are chosen.

use aula_model::TimeId;
use itertools::Itertools;
use maud::{Markup, html};

use super::{scrolling, words};
use crate::offering::{Offering, Pattern};

/// How a time is drawn for the person who chooses.
#[derive(Default)]
pub(crate) struct Mark {
    /// What a chosen time shows, such as its rank.
    pub chosen: Option<String>,
    /// What is wrong with the time, if anything is.
    pub warning: Option<String>,
}

/// Each time is a button that sets the field `pick`, drawn on every day that it meets.
pub(crate) fn picker(
    offering: &Offering,
    pattern: &Pattern,
    mark: impl Fn(TimeId) -> Mark,
) -> Markup {
    let times = pattern.times.iter().map(|&time| (time, offering.hours(time), mark(time)));
    let times = times.sorted_by_key(|(_, hours, _)| (hours.start, hours.weeks)).collect_vec();
    let days = words::columns(times.iter().map(|&(_, hours, _)| hours));
    let table = html! {
        table.picker {
            caption { (pattern.caption) }
            thead { tr { @for &day in &days { th scope="col" { (words::day(day)) } } } }
            tbody {
                @for row in times.chunk_by(|a, b| a.1.start == b.1.start) {
                    tr { @for &day in &days { td {
                        @for (time, hours, Mark { chosen, warning }) in row {
                            @if hours.days.iter().contains(&day) {
                                // A keyboard and a screen reader meet each time once.
                                @let is_repeat = hours.days.iter().next() != Some(day);
                                button.time.warned[warning.is_some()] name="pick" value=(&offering.term.time_names[*time])
                                    aria-pressed=(chosen.is_some()) title=[warning]
                                    aria-hidden=[is_repeat.then_some("true")] tabindex=[is_repeat.then_some(-1)]
                                {
                                    span aria-hidden="true" {
                                        (hours.start)
                                        small {
                                            @if let Some(chosen) = chosen { b { (chosen) } }
                                            @else { (hours.days) }
                                        }
                                        @if let Some(weeks) = hours.weeks { small { (words::weeks(weeks)) } }
                                    }
                                    span.unseen {
                                        (words::hours(*hours))
                                        @for note in chosen.iter().chain(warning) { ", " (note) }
                                    }
                                }
                            }
                        }
                    } } }
                }
            }
        }
    };
    scrolling(&pattern.caption, table)
}
