//! The ballots table, gathered by student.

use aula_model::{BallotRow, Ballots, Cause, Term};
use itertools::Itertools;

use super::spellings;
use crate::Location;
use crate::diagnostic::Report;
use crate::limits::MAX_BAD_ROWS;
use crate::notation;
use crate::table::Table;

#[derive(Debug)]
pub(super) struct WrittenBallots {
    table: Table,
    /// The positions of the student, the course and the time.
    columns: [Option<usize>; 3],
    /// The sound rows, by student and then in the file's order.
    rows: Vec<RankedRow>,
}

#[derive(Debug, Clone, Copy)]
struct RankedRow {
    index: usize,
    rank: u32,
}

impl WrittenBallots {
    pub(super) fn new(table: Table, report: &mut Report) -> Self {
        let columns = ["student", "course", "time"].map(|column| table.position(column));
        let ([student, course, time], rank) = (columns, table.position("rank"));
        let mut rows = Vec::with_capacity(table.rows().len());
        for (index, row) in table.rows().enumerate() {
            let rank = match row.at(rank) {
                "" => Some(1),
                _ => row.optional("rank", report, notation::number),
            };
            if row.at(course).is_empty() && row.at(time).is_empty() {
                report.warn(
                    row.locate("course"),
                    "the row has no course and no time, so it asks for nothing",
                );
            }
            if row.at(student).is_empty() {
                report.error(row.locate("student"), Cause::Blank);
            } else {
                rows.extend(rank.map(|rank| RankedRow { index, rank }));
            }
        }
        rows.sort_by_key(|row| table.row(row.index).at(student));
        let by_student =
            rows.iter().map(|row| table.row(row.index)).map(|row| (row, row.at(student)));
        spellings::check(by_student.dedup_by(|a, b| a.1 == b.1), "student", report);
        Self { table, columns, rows }
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = (&str, Vec<BallotRow<'_>>)> {
        let [_, course, time] = self.columns;
        let ballot_row = move |&RankedRow { index, rank }: &RankedRow| {
            let row = self.table.row(index);
            BallotRow { course: row.at(course), time: row.at(time), rank }
        };
        let by_student = self.rows.chunk_by(|a, b| self.student(a) == self.student(b));
        by_student.map(move |rows| (self.student(&rows[0]), rows.iter().map(ballot_row).collect()))
    }

    /// The ballots that the term accepts. The others are reported.
    pub(super) fn check(&self, term: &Term, report: &mut Report) -> Ballots {
        let (mut accepted, errors_before) = (Vec::new(), report.error_count());
        for (student, rows) in self.iter() {
            match term.check_ballot(&rows) {
                Ok(ballot) => accepted.push((student, ballot)),
                Err(faults) => faults.into_iter().for_each(|fault| {
                    report.error(self.locate(student, fault.row, fault.column), fault.cause);
                }),
            }
            if report.error_count() - errors_before >= MAX_BAD_ROWS {
                break;
            }
        }
        accepted.into_iter().collect()
    }

    pub(super) fn locate(&self, student: &str, row: usize, column: &str) -> Location {
        let first = self.rows.partition_point(|row| self.student(row) < student);
        match self.rows[first..].get(row).filter(|row| self.student(row) == student) {
            Some(row) => self.table.locate(row.index, column),
            None => self.table.location(),
        }
    }

    fn student(&self, row: &RankedRow) -> &str {
        self.table.row(row.index).at(self.columns[0])
    }
}
