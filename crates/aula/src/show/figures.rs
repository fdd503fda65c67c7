//! The figures of one timetable, or of several side by side.

use aula_explain::wording::score;
use aula_model::{Score, TalliedTerm, Unplaced};
use itertools::Itertools;

use super::output::{grid, list};

/// A column for each timetable, under its name if there are several.
pub(super) fn table(columns: &[(&str, &Score)], tallied: &TalliedTerm) -> Vec<String> {
    let (names, scores): (Vec<_>, Vec<_>) = columns.iter().copied().unzip();
    let header = [""].into_iter().chain(names).map(str::to_owned).collect_vec();
    let rows = score(&scores, Some(tallied)).into_iter().map(|row| {
        let values = row.values.iter().map(ToString::to_string);
        [row.label.to_owned()].into_iter().chain(values).collect()
    });
    grid(&(columns.len() > 1).then_some(header).into_iter().chain(rows).collect_vec())
}

pub(super) fn unplaced(heading: &str, sections: &[Unplaced]) -> Vec<String> {
    list(
        heading,
        sections.iter().map(|Unplaced { section, reason }| format!("`{section}`: {reason}")),
    )
}
