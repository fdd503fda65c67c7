//! The columns that say when: days, start, end and weeks, in any of their layouts.

use aula_model::catalogue::Hours;
use aula_model::table::Record;
use aula_model::{Cause, Clock, Days};

use super::stand_in;
use super::write::or_blank;
use crate::diagnostic::Report;
use crate::notation::{self, DAY_NAMES, DaySpelling, Reading};
use crate::table::{Row, Table};

pub(crate) struct HoursColumns<'a> {
    table: &'a Table,
    spelling: DaySpelling,
}

impl<'a> HoursColumns<'a> {
    pub(crate) fn of(table: &'a Table) -> Self {
        Self { table, spelling: DaySpelling::of(table.rows().map(|row| row.text("days"))) }
    }

    pub(crate) fn read(&self, row: Row, report: &mut Report) -> Hours {
        let sound = stand_in::HOURS;
        let days = if self.table.has("days") {
            self.listed_days(row, report)
        } else {
            marked_days(row, report)
        };
        let (start, end) = self.span(row, report).unwrap_or((sound.start, sound.end));
        let weeks = row.optional("weeks", report, notation::weeks).flatten();
        Hours { days: days.unwrap_or(sound.days), start, end, weeks }
    }

    /// For a table in which each of the four may be blank.
    pub(super) fn read_partly(&self, row: Row, report: &mut Report) -> Record {
        let is_filled = |column| !row.text(column).is_empty();
        let days = is_filled("days").then(|| self.listed_days(row, report)).flatten();
        let [start, end] = match is_filled("start") && is_filled("end") {
            true => {
                self.span(row, report).map_or([None; 2], |(start, end)| [Some(start), Some(end)])
            }
            false => {
                ["start", "end"].map(|column| row.optional(column, report, str::parse::<Clock>))
            }
        };
        let weeks = row.optional("weeks", report, notation::weeks).flatten();
        let cells = [
            ("days", or_blank(days)),
            ("start", or_blank(start)),
            ("end", or_blank(end)),
            ("weeks", or_blank(weeks)),
        ];
        cells.into_iter().filter(|(_, text)| !text.is_empty()).collect()
    }

    fn listed_days(&self, row: Row, report: &mut Report) -> Option<Days> {
        let days = row.required("days", report, |text| self.spelling.read(text))?;
        if let Some(doubt) = self.spelling.doubt(row.text("days")) {
            report.warn(row.locate("days"), doubt);
        }
        Some(days)
    }

    fn span(&self, row: Row, report: &mut Report) -> Option<(Clock, Clock)> {
        // One cell may hold both ends: under `hours`, under `start`, or as the time's own id.
        let holds_span =
            |column: &&str| row.text("end").is_empty() && notation::span(row.text(column)).is_ok();
        let packed =
            match ["hours", "start", "time"].into_iter().find(|column| self.table.has(column)) {
                Some("start") => Some("start").filter(holds_span),
                column => column.filter(|_| !self.table.has("start") || !self.table.has("end")),
            };
        let (start, end) = match packed {
            Some(column) => row.required(column, report, notation::span)?,
            None => {
                let [start, end] =
                    ["start", "end"].map(|column| row.required(column, report, Reading::new));
                start.zip(end)?
            }
        };
        let span = start.until(end);
        if start.may_mean_afternoon(end) {
            let message =
                format!("this is read as {} in the morning; add `PM` if it is not", span.0);
            report.warn(row.locate(packed.unwrap_or("start")), message);
        }
        Some(span)
    }
}

/// The days of a table that has a column for each.
fn marked_days(row: Row, report: &mut Report) -> Option<Days> {
    let (mut days, errors) = (0, report.error_count());
    for (day, column) in DAY_NAMES.into_iter().enumerate() {
        let is_marked = row.optional(column, report, |text| notation::marks_day(text, day));
        days |= u8::from(is_marked == Some(true)) << day;
    }
    if days == 0 && report.error_count() == errors {
        report.error(row.locate("days"), Cause::Blank);
    }
    (days != 0).then_some(Days(days))
}
