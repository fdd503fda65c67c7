//! Reads a result folder by name, with no term to hold it against.

use std::path::Path;

use aula_explain::{Listed, Listing, Spot};
use aula_model::{Cause, ONLINE};

use super::{PLACE_COLUMNS, read_tables};
use crate::diagnostic::Report;
use crate::table::{Column, Row, Schema};
use crate::term::hours::HoursColumns;
use crate::{Diagnostic, ReadError, notation};

const FOR_PEOPLE: &[Column] = &[
    Column::optional("course", ""),
    Column::optional("title", ""),
    Column::optional("component", ""),
    Column::optional("instructors", "instructor"),
    Column::optional("students", "student"),
    Column::optional("days", ""),
    Column::optional("start", ""),
    Column::optional("end", ""),
    Column::optional("weeks", "week"),
];

/// Reads a timetable and its warnings. The term that it was made for may since have lost any of its
/// sections, times, rooms and students.
pub fn read_listing(folder: &Path) -> Result<(Listing, Vec<Diagnostic>), ReadError> {
    let (mut listing, mut report) = (Listing::default(), Report::default());
    let schema = Schema { columns: &[PLACE_COLUMNS, FOR_PEOPLE], expects_others: true };
    let (places, seats) = read_tables(folder, &schema, &mut report);
    if let Some(table) = &places {
        let hours = HoursColumns::of(table);
        for row in table.rows() {
            let Some(section) = row.required("section", &mut report, str::parse::<String>) else {
                continue;
            };
            if listing.sections.insert(section.clone(), listed(row, &hours, &mut report)).is_some()
            {
                report.error(row.locate("section"), Cause::ListedTwice { section });
            }
        }
    }
    for row in seats.iter().flat_map(|table| table.rows()) {
        let [student, section] =
            ["student", "section"].map(|column| row.required(column, &mut report, str::parse));
        if let Some((student, section)) = student.zip(section) {
            listing.seats.entry(student).or_default().push(section);
        }
    }
    report.finish(Some(listing))
}

/// The columns for people decide nothing, so one that cannot be read is only left out.
fn listed(row: Row, hours: &HoursColumns, report: &mut Report) -> Listed {
    let place = (!row.text("time").is_empty()).then(|| {
        let room: String = row.required("room", report, str::parse).unwrap_or_default();
        let mut aside = Report::default();
        Spot {
            time: row.text("time").into(),
            room: if room.eq_ignore_ascii_case(ONLINE) { ONLINE.into() } else { room },
            campus: String::new(),
            hours: Some(hours.read(row, &mut aside)).filter(|_| aside.error_count() == 0),
        }
    });
    Listed {
        course: row.text("course").into(),
        title: row.text("title").into(),
        component: row.text("component").into(),
        instructors: row.list("instructors"),
        enrolled: notation::number(row.text("students")).unwrap_or(0),
        place,
    }
}
