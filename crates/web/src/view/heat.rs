//! Tables whose cells darken with their numbers.

use aula_explain::wording::number;
use aula_model::catalogue::Hours;
use itertools::Itertools;
use maud::{Markup, html};

use super::{scrolling, words};

/// The style sheet has a shade for each.
const SHADES: u64 = 5;

pub(crate) fn cell(value: u64, most: u64) -> Markup {
    shaded(value, most, html! { @if value > 0 { (number(value)) } })
}

/// A cell with its own text.
pub(crate) fn shaded(value: u64, most: u64, text: Markup) -> Markup {
    let shade = (value * SHADES).div_ceil(most.max(1));
    html! { td class={ "heat-" (shade) } { (text) } }
}

/// Adds each amount to the hour that it starts in, on every day that it meets.
pub(crate) fn across_the_week(label: &str, amounts: &[(Hours, u64)]) -> Markup {
    let mut totals = [[0; 7]; 25];
    for (hours, amount) in amounts {
        let row = &mut totals[usize::from(hours.start.0 / 60)];
        hours.days.iter().for_each(|day| row[usize::from(day)] += amount);
    }
    let used = totals.iter().positions(|row| row != &[0; 7]);
    let Some((first, last)) = used.minmax().into_option() else { return html! {} };
    let most = totals.iter().flatten().copied().max().unwrap_or(0);
    let days = words::columns(amounts.iter().map(|&(hours, _)| hours));
    let table = html! {
        table.heat {
            thead { tr { th scope="col" { "From" } @for &day in &days { th scope="col" { (words::day(day)) } } } }
            tbody {
                @for (hour, row) in totals.iter().enumerate().take(last + 1).skip(first) {
                    tr {
                        th scope="row" { (format!("{hour:02}:00")) }
                        @for &day in &days { (cell(row[usize::from(day)], most)) }
                    }
                }
            }
        }
    };
    scrolling(label, table)
}
