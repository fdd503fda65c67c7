//! `delta.csv` and `theta.csv`.

use std::path::Path;

use aula_model::{Cause, Delta, Term};
use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::read::named;
use super::resolve;
use crate::diagnostic::Report;
use crate::input::Input;
use crate::table::{Column, Schema, Table};
use crate::term::columns::{COURSE, TIME};
use crate::{Diagnostic, Output, ReadError, WriteError, notation};

const DELTA: Schema = Schema {
    columns: &[&[
        Column::required("course", COURSE),
        Column::required("time", TIME),
        Column::required("votes", "vote points score"),
    ]],
    expects_others: false,
};

/// Writes the cells of Δ (course, time, votes) and the pairs of Θ (course, other, students), which
/// may come in any order and give the same bytes.
pub fn write_tally<'a>(
    mut output: Output,
    delta: impl IntoIterator<Item = (&'a str, &'a str, u32)>,
    theta: impl IntoIterator<Item = (&'a str, &'a str, u32)>,
) -> Result<(), WriteError> {
    let pairs = theta.into_iter().map(|(a, b, students)| (a.min(b), a.max(b), students));
    for (name, header, cells) in [
        ("delta.csv", ["course", "time", "votes"], delta.into_iter().sorted()),
        ("theta.csv", ["course", "other", "students"], pairs.sorted()),
    ] {
        output.table(name, &header, |rows| {
            cells
                .into_iter()
                .try_for_each(|(row, column, count)| rows.add(&[row, column, &count.to_string()]))
        })?;
    }
    output.commit()
}

/// Reads a matrix of votes for the term, and its warnings. Cells that are left out are zero.
pub fn read_delta(file: &Path, term: &Term) -> Result<(Delta, Vec<Diagnostic>), ReadError> {
    let mut report = Report::default();
    let table = Table::read(Input::on_disk(file), &DELTA, &mut report);
    let mut cells = FxHashMap::default();
    for row in table.iter().flat_map(Table::rows) {
        let near = |code: &str| term.course_names.suggest(code);
        let course = resolve((row, "course"), &mut report, |code| term.course(code), near);
        let time = named((row, "time"), &term.time_names, &mut report);
        let votes = row.required("votes", &mut report, notation::number);
        if let Some((cell, votes)) = course.zip(time).zip(votes)
            && let Some(earlier) = cells.insert(cell, votes).filter(|&earlier| earlier != votes)
        {
            report.error(row.locate("votes"), Cause::Contradiction { earlier });
        }
    }
    let cells = cells.into_iter().map(|((course, time), votes)| (course, time, votes));
    report.finish(Some(Delta::new(term.courses.len(), cells)))
}
