//! The ballots table and the busy table, gathered by student.

mod answers;
mod by_student;
mod form;
mod latest;
mod offer;
mod retired;

use aula_model::table::{BALLOTS, BUSY};
use aula_model::{BallotRow, Ballots, Busy, Cause, Defect, Entry, Term, WrittenBallot};
use itertools::{EitherOrBoth, Itertools};

use super::hours::HoursColumns;
use super::parts::Parts;
use super::rows::flag;
use super::{columns, spellings};
use crate::Location;
use crate::diagnostic::Report;
use crate::limits::MAX_BAD_ROWS;
use crate::notation;
use crate::table::Table;
use answers::Sources;
use by_student::ByStudent;
use form::Form;
pub(super) use offer::Offer;
use retired::Retired;

#[derive(Debug)]
pub(super) struct WrittenBallots {
    /// With each row's rank, and whether it is required.
    entries: Option<ByStudent<(u32, bool)>>,
    busy: Option<ByStudent<Busy>>,
    /// Where the entries came from, if the file does not have a row for each.
    sources: Option<Sources>,
    retired: Retired,
}

impl WrittenBallots {
    pub(super) fn read(
        parts: &mut Parts,
        busy: Option<Table>,
        offer: &Offer,
        report: &mut Report,
    ) -> Self {
        let (ballots, sources) = entries_table(parts, offer, report).unzip();
        let retired = Retired::among(ballots.as_ref(), offer, report);
        let entries = ballots.map(|table| {
            let [course, time, rank, required, instead_of] =
                ["course", "time", "rank", "required", "instead_of"]
                    .map(|column| table.position(column));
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
                rank.zip(is_required).filter(|_| !retired.voids(row.at(course), row.at(instead_of)))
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
        let written = Self { entries, busy, sources: sources.flatten(), retired };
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
        let entries = self.entries.iter().flat_map(move |rows| {
            let [course, time, instead_of] =
                ["course", "time", "instead_of"].map(|column| rows.table.position(column));
            rows.iter(move |row, (rank, is_required)| {
                let mut entry =
                    Entry::from(BallotRow { course: row.at(course), time: row.at(time), rank });
                entry.is_required = is_required;
                entry.instead_of.extend(self.retired.others(row.at(instead_of)));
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
                        let advice = match cause {
                            Cause::Unknown { kind: "course", .. } => self.retired.advice(),
                            _ => "",
                        };
                        location.into_iter().for_each(|location| {
                            report.error(location, format!("{cause}{advice}"))
                        });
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
        if is_busy {
            return self.busy.as_ref().map(|rows| rows.locate(student, row, column));
        }
        let entries = self.entries.as_ref()?;
        let location = entries.locate(student, row, column);
        Some(match self.sources.as_ref().zip(entries.index(student, row)) {
            Some((sources, index)) => location.column(sources.header(index, column)),
            None => location,
        })
    }
}

/// The ballots with a row for each entry, however the file lays them out.
fn entries_table(
    parts: &mut Parts,
    offer: &Offer,
    report: &mut Report,
) -> Option<(Table, Option<Sources>)> {
    columns::with_schema(&BALLOTS, |schema| {
        let score = |text: &str| schema.score(text).max(form::score(text, offer));
        let sheet = parts.sheet(&BALLOTS, &score, report)?;
        let header = sheet.header(&score).map(|(index, _)| index);
        let Some(form) = header.and_then(|header| Form::of(&sheet, header, offer)) else {
            return Some((Table::of(sheet, schema, report)?, None));
        };
        let entries = answers::entries(&sheet, &form, offer, report);
        let (entries, sources) = report.keep(entries.map_err(Into::into))?;
        Some((Table::of(entries, schema, report)?, Some(sources)))
    })
}
