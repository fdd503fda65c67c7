//! The ballots table and the busy table, gathered by student.

use aula_model::table::BUSY;
use aula_model::{BallotRow, Ballots, Busy, Cause, Defect, Entry, Term, WrittenBallot};
use itertools::{EitherOrBoth, Itertools};

use super::hours::HoursColumns;
use super::rows::flag;
use super::spellings;
use crate::Location;
use crate::diagnostic::Report;
use crate::limits::MAX_BAD_ROWS;
use crate::notation;
use crate::table::{Row, Table};

#[derive(Debug)]
pub(super) struct WrittenBallots {
    /// With each row's rank, and whether it is required.
    entries: Option<ByStudent<(u32, bool)>>,
    busy: Option<ByStudent<Busy>>,
}

impl WrittenBallots {
    pub(super) fn new(ballots: Option<Table>, busy: Option<Table>, report: &mut Report) -> Self {
        let entries = ballots.map(|table| {
            let [course, time, rank, required] =
                ["course", "time", "rank", "required"].map(|column| table.position(column));
            let rows = table.rows().map(|row| {
                if row.at(course).is_empty() && row.at(time).is_empty() {
                    let message = "the row has no course and no time, so it asks for nothing";
                    report.warn(row.locate("course"), message);
                }
                let rank = match row.at(rank) {
                    "" => Some(1),
                    _ => row.optional("rank", report, notation::number),
                };
                let is_required = match row.at(required) {
                    "" => Some(false),
                    _ => row.optional("required", report, flag),
                };
                rank.zip(is_required)
            });
            let rows = rows.collect_vec();
            ByStudent::new(table, rows, report)
        });
        let busy = busy.map(|table| {
            let hours = HoursColumns::of(&table);
            let rows = table.rows().map(|row| {
                let is_soft = row.optional("soft", report, flag).unwrap_or(false);
                Some(Busy::new(hours.read(row, report), is_soft))
            });
            let rows = rows.collect_vec();
            ByStudent::new(table, rows, report)
        });
        let written = Self { entries, busy };
        written.check_spellings(report);
        written
    }

    /// Hours under a misspelt id would be nobody's, so both tables' ids are held together.
    fn check_spellings(&self, report: &mut Report) {
        let voters = self.entries.iter().flat_map(ByStudent::first_rows);
        let busy = self.busy.iter().flat_map(ByStudent::first_rows);
        spellings::check(voters.chain(busy), "student", report);
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = (&str, WrittenBallot<'_>)> {
        let entries = self.entries.iter().flat_map(|rows| {
            let [course, time, instead_of] =
                ["course", "time", "instead_of"].map(|column| rows.table.position(column));
            rows.iter(move |row, (rank, is_required)| {
                let mut entry =
                    Entry::from(BallotRow { course: row.at(course), time: row.at(time), rank });
                entry.is_required = is_required;
                entry.instead_of.extend(notation::list(row.at(instead_of)));
                entry
            })
        });
        let busy = self.busy.iter().flat_map(|rows| rows.iter(|_, busy| busy));
        entries.merge_join_by(busy, |a, b| a.0.cmp(b.0)).map(|found| {
            let (student, entries, busy) = match found {
                EitherOrBoth::Both((student, entries), (_, busy)) => (student, entries, busy),
                EitherOrBoth::Left((student, entries)) => (student, entries, Vec::new()),
                EitherOrBoth::Right((student, busy)) => (student, Vec::new(), busy),
            };
            (student, WrittenBallot::new(entries, busy))
        })
    }

    /// The ballots that the term accepts. The others are reported.
    pub(super) fn check(&self, term: &Term, report: &mut Report) -> Ballots {
        let (mut accepted, errors_before) = (Vec::new(), report.error_count());
        for (student, written) in self.iter() {
            match term.check_written(&written) {
                Ok(ballot) => accepted.push((student, ballot)),
                Err(defects) => {
                    for Defect { table, row, column, cause, .. } in defects {
                        let location = self.locate(student, *table == BUSY, row, column);
                        location.into_iter().for_each(|location| report.error(location, &cause));
                    }
                }
            }
            if report.error_count() - errors_before >= MAX_BAD_ROWS {
                break;
            }
        }
        accepted.into_iter().collect()
    }

    /// Unset if the term has no such table.
    pub(super) fn locate(
        &self,
        student: &str,
        is_busy: bool,
        row: usize,
        column: &str,
    ) -> Option<Location> {
        match is_busy {
            true => self.busy.as_ref().map(|rows| rows.locate(student, row, column)),
            false => self.entries.as_ref().map(|rows| rows.locate(student, row, column)),
        }
    }
}

/// The sound rows of a table, each with what was read from it.
#[derive(Debug)]
struct ByStudent<T> {
    table: Table,
    student: Option<usize>,
    /// By student, and then in the file's order.
    rows: Vec<(usize, T)>,
}

impl<T: Copy> ByStudent<T> {
    fn new(table: Table, read: Vec<Option<T>>, report: &mut Report) -> Self {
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

    fn first_rows(&self) -> impl Iterator<Item = (Row<'_>, &str)> {
        self.by_student().map(|rows| (self.table.row(rows[0].0), self.student(&rows[0])))
    }

    fn iter<'a, U>(
        &'a self,
        read: impl Fn(Row<'a>, T) -> U,
    ) -> impl Iterator<Item = (&'a str, Vec<U>)> {
        self.by_student().map(move |rows| {
            let read = rows.iter().map(|&(index, value)| read(self.table.row(index), value));
            (self.student(&rows[0]), read.collect())
        })
    }

    fn locate(&self, student: &str, row: usize, column: &str) -> Location {
        let first = self.rows.partition_point(|row| self.student(row) < student);
        match self.rows[first..].get(row).filter(|row| self.student(row) == student) {
            Some(&(index, _)) => self.table.locate(index, column),
            None => self.table.location(),
        }
    }
}
