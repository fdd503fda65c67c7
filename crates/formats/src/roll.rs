//! The students who may vote.

use std::collections::BTreeSet;
use std::fmt::Display;
use std::path::Path;

use crate::diagnostic::Report;
use crate::input::Input;
use crate::table::{Column, Schema, Table};
use crate::term::columns::STUDENT;
use crate::{Diagnostic, ReadError};

/// A roll is usually an export, with names and programmes beside the ids.
const ROLL: Schema =
    Schema { columns: &[&[Column::required("student", STUDENT)]], expects_others: true };

/// Reads a table's `student` column, and its warnings. `check` says what is wrong with an id.
pub fn read_roll<E: Display>(
    file: &Path,
    check: impl Fn(&str) -> Result<(), E>,
) -> Result<(BTreeSet<String>, Vec<Diagnostic>), ReadError> {
    let mut report = Report::default();
    let table = Table::read(Input::on_disk(file), &ROLL, &mut report);
    let read = |id: &str| check(id).map(|()| id.to_owned());
    let rows = table.iter().flat_map(Table::rows);
    let students = rows.filter_map(|row| row.required("student", &mut report, read)).collect();
    if let Some(table) = table.filter(|table| table.rows().len() == 0) {
        report
            .error(table.location(), "the roll is empty, so nobody could vote; list the students");
    }
    report.finish(Some(students))
}
