//! Plots as inline SVG. They take their colours from the page, and their sizes are whole numbers.

use std::ops::Range;

use aula_explain::wording::{count, number, percent};
use itertools::Itertools;
use maud::{Markup, html};

use crate::grid::DAY_NAMES;

const WIDTH: usize = 440;
const ROW: usize = 28;
/// The room for labels to the left of a plot, and for values to the right of its bars.
const LABELS: usize = 58;
const VALUES: usize = 120;

/// A count for each day from Monday, and each hour from midnight.
pub(super) type Heat = [[u64; 24]; 7];

/// Nothing, if every value is zero.
pub(super) fn bars(caption: &str, bars: &[(&str, u64)]) -> Markup {
    let total: u64 = bars.iter().map(|bar| bar.1).sum();
    let Some(most) = bars.iter().map(|bar| bar.1).max().filter(|&most| most > 0) else {
        return html! {};
    };
    let summary =
        bars.iter().map(|&(label, value)| format!("{label}: {}", number(value))).join("; ");
    let marks = html! {
        @for (row, &(label, value)) in bars.iter().enumerate() {
            @let length = (value * (WIDTH - LABELS - VALUES) as u64).div_ceil(most) as usize;
            text x="0" y=(row * ROW + 18) { (label) }
            rect x=(LABELS) y=(row * ROW + 4) width=(length) height=(ROW - 8) rx="2" {}
            text x=(LABELS + length + 6) y=(row * ROW + 18) {
                (number(value)) " " tspan.note { "(" (percent(value, total).unwrap_or_default()) ")" }
            }
        }
    };
    figure(caption, &summary, bars.len() * ROW, marks)
}

/// Nothing, if every value is zero.
pub(super) fn heat_map(
    caption: &str,
    noun: &str,
    heat: &Heat,
    days: &[usize],
    hours: Range<usize>,
) -> Markup {
    let cells = days.iter().copied().cartesian_product(hours.clone());
    let peak = cells.max_by_key(|&(day, hour)| heat[day][hour]);
    let Some((day, hour)) = peak.filter(|&(day, hour)| heat[day][hour] > 0) else {
        return html! {};
    };
    let describe = |day: usize, hour: usize| {
        format!("{} {hour:02}:00, {}", DAY_NAMES[day], count(heat[day][hour], noun))
    };
    let (most, summary) = (heat[day][hour], format!("Busiest: {}", describe(day, hour)));

    let width = (WIDTH - LABELS) / hours.len();
    let x = |hour: usize| LABELS + (hour - hours.start) * width;
    let marks = html! {
        @for hour in hours.clone().step_by(hours.len().div_ceil(8)) {
            text.note x=(x(hour)) y="18" { (format!("{hour:02}:00")) }
        }
        @for (row, &day) in (1..).zip(days) {
            text x="0" y=(row * ROW + 18) { (DAY_NAMES[day]) }
            @for hour in hours.clone() {
                // An empty hour stays faintly visible.
                @let strength = 5 + 95 * heat[day][hour] / most;
                rect x=(x(hour)) y=(row * ROW) width=(width - 2) height=(ROW - 2) rx="2" fill-opacity={ (strength) "%" } {
                    title { (describe(day, hour)) }
                }
            }
        }
        text.note x=(LABELS) y=((days.len() + 1) * ROW + 16) { (summary) }
    };
    figure(caption, &summary, (days.len() + 2) * ROW - 6, marks)
}

fn figure(caption: &str, summary: &str, height: usize, marks: Markup) -> Markup {
    html! {
        figure {
            figcaption { (caption) }
            svg viewBox={ "0 0 " (WIDTH) " " (height) } role="img" aria-label=(summary) { (marks) }
        }
    }
}
