//! The rows of a table, gathered by the student that each names.

use aula_model::Cause;

use crate::Location;
use crate::diagnostic::Report;
use crate::table::{Row, Table};

/// The sound rows of a table, each with what was read from it.
#[derive(Debug)]
pub(super) struct ByStudent<T> {
    pub table: Table,
    student: Option<usize>,
    /// By student, and then in the file's order.
    rows: Vec<(usize, T)>,
}

impl<T: Copy> ByStudent<T> {
    pub(super) fn new(table: Table, read: Vec<Option<T>>, report: &mut Report) -> Self {
        let (student, mut rows) = (table.position("student"), Vec::with_capacity(read.len()));
        for ((index, row), value) in table.rows().enumerate().zip(read) {
            if row.at(student).is_empty() {
                report.error(row.locate("student"), Cause::Blank);
            } else {
                rows.extend(value.map(|value| (index, value)));
            }
        }
        rows.sort_by_key(|&(index, _)| table.row(index).at(student));
        Self { table, student, rows }
    }

    fn student(&self, &(index, _): &(usize, T)) -> &str {
        self.table.row(index).at(self.student)
    }

    fn by_student(&self) -> impl Iterator<Item = &[(usize, T)]> {
        self.rows.chunk_by(|a, b| self.student(a) == self.student(b))
    }

    pub(super) fn first_rows(&self) -> impl Iterator<Item = (Row<'_>, &str)> {
        self.by_student().map(|rows| (self.table.row(rows[0].0), self.student(&rows[0])))
    }

    pub(super) fn iter<'a, U>(
        &'a self,
        read: impl Fn(Row<'a>, T) -> U,
    ) -> impl Iterator<Item = (&'a str, Vec<U>)> {
        self.by_student().map(move |rows| {
            let read = rows.iter().map(|&(index, value)| read(self.table.row(index), value));
            (self.student(&rows[0]), read.collect())
        })
    }

    /// The table's index for one of a student's rows.
    pub(super) fn index(&self, student: &str, row: usize) -> Option<usize> {
        let first = self.rows.partition_point(|row| self.student(row) < student);
        self.rows[first..]
            .get(row)
            .filter(|row| self.student(row) == student)
            .map(|&(index, _)| index)
    }

    pub(super) fn locate(&self, student: &str, row: usize, column: &str) -> Location {
        self.index(student, row)
            .map_or_else(|| self.table.location(), |index| self.table.locate(index, column))
    }
}
