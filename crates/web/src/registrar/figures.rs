//! The figures that judge timetables.

use aula_explain::wording::{self, number, percent};
use aula_model::Figures;
use itertools::Itertools;
use maud::{Markup, html};

use super::timetable::Timetable;
use crate::view::{scrolling, stat};

pub(super) fn headlines(figures: &Figures) -> Markup {
    let share = |part, whole, label| {
        percent(part, whole).map(|share| stat(&share, label)).unwrap_or_default()
    };
    html! {
        ul.stats {
            (share(figures.sections - figures.unplaced, figures.sections, "of sections placed"))
            (share(figures.students_without_clash, figures.students, "of students have no clash"))
            (share(figures.first_choice, figures.sections, "at the instructors’ first choice"))
            (stat(&number(figures.cost), "cost"))
        }
    }
}

pub(super) fn side_by_side(timetables: &[&Timetable]) -> Markup {
    let columns =
        timetables.iter().map(|timetable| wording::figures(&timetable.figures)).collect_vec();
    let table = html! {
        table.figures {
            thead { tr {
                th scope="col" { "Figure" }
                @for timetable in timetables { th.number scope="col" { a href=(timetable.link) { (timetable.title) } } }
            } }
            tbody {
                @for (row, (label, _)) in wording::figures(&Figures::default()).iter().enumerate() {
                    tr { th scope="row" { (label) } @for column in &columns { td.number { (column[row].1) } } }
                }
            }
        }
    };
    html! {
        (scrolling("The figures", table))
        small {
            "A blocking pair is a section and a time that its instructors prefer, when a room is free then or held with fewer votes. "
            "The cost weighs clashes, votes, ranks and rules together, and lower is better."
        }
    }
}
