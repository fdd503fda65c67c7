//! The figures of one timetable, or of several side by side.

use aula_explain::wording::figures;
use aula_model::{Figures, Unplaced};
use itertools::Itertools;

use super::output::{grid, list};

/// A column for each timetable, under its name if there are several.
pub(super) fn table(columns: &[(&str, &Figures)]) -> Vec<String> {
    let labels = figures(&Figures::default()).map(|(label, _)| label);
    let mut rows = [""].into_iter().chain(labels).map(|label| vec![label.to_owned()]).collect_vec();
    for &(name, of_timetable) in columns {
        let cells =
            [name.to_owned()].into_iter().chain(figures(of_timetable).map(|(_, value)| value));
        rows.iter_mut().zip(cells).for_each(|(row, cell)| row.push(cell));
    }
    grid(&rows[usize::from(columns.len() == 1)..])
}

pub(super) fn unplaced(heading: &str, sections: &[Unplaced]) -> Vec<String> {
    list(
        heading,
        sections.iter().map(|Unplaced { section, reason }| format!("`{section}`: {reason}")),
    )
}
