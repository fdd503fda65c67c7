//! The figures that judge timetables.

use aula_explain::wording::{self, Row, Value, number, percent};
use aula_model::Score;
use itertools::Itertools;
use maud::{Markup, html};

use super::timetable::Timetable;
use crate::view::{scrolling, stat};

pub(super) fn headlines(score: &Score) -> Markup {
    let figures = score.figures();
    let placed = percent(figures.sections - figures.unplaced, figures.sections);
    let rows = wording::score(&[score], None);
    html! {
        ul.stats {
            @if let Some(placed) = placed { (stat(&placed, "Sections placed")) }
            @for Row { label, values, .. } in rows.iter().filter(|row| row.is_headline) {
                @for Value { figure, share, .. } in values { (stat(share.as_ref().unwrap_or(figure), label)) }
            }
            (stat(&number(figures.cost), "Cost"))
        }
    }
}

pub(super) fn side_by_side(timetables: &[&Timetable]) -> Markup {
    let rows = wording::score(&timetables.iter().map(|it| &it.score).collect_vec(), None);
    let table = html! {
        table.figures {
            thead { tr {
                th scope="col" { "Figure" }
                @for timetable in timetables { th.number scope="col" { a href=(timetable.link) { (timetable.title) } } }
            } }
            tbody {
                @for Row { label, values, .. } in &rows {
                    tr { th scope="row" { (label) } @for value in values { td.number { (value.to_string()) } } }
                }
            }
        }
    };
    html! {
        (scrolling("The figures", table))
        details {
            summary { "What the figures mean" }
            dl { @for Row { label, meaning, .. } in &rows { dt { b { (label) } } dd { (meaning) } } }
        }
    }
}
