//! A row for each section, as CSV or JSON.

use aula_explain::Listed;
use aula_formats::{TIMETABLE_COLUMNS, escape_cell};
use aula_model::catalogue::Settings;
use itertools::Itertools;
use serde_json::{Value, json};

use crate::{Extract, dates};

/// Raised only when a key of the JSON changes its meaning or goes.
const FORMAT: u32 = 1;

/// Those of `timetable.csv`, and then the export's own.
pub(crate) const COLUMNS: [&str; 15] = {
    let mut columns = [""; 15];
    let (shared, own) = columns.split_at_mut(TIMETABLE_COLUMNS.len());
    shared.copy_from_slice(&TIMETABLE_COLUMNS);
    own.copy_from_slice(&["campus", "first_date", "last_date"]);
    columns
};

/// A section's value for each of [`COLUMNS`]: text, a list of text, a number, or null.
fn row(settings: &Settings, section: &str, listed: &Listed) -> [Value; COLUMNS.len()] {
    let place = listed.place.as_ref();
    let hours = place.and_then(|place| place.hours);
    let (first_date, last_date) = hours.and_then(|hours| dates::span(settings, hours)).unzip();
    [
        json!(section),
        json!(place.map(|place| &place.time)),
        json!(place.map(|place| &place.room)),
        json!(listed.course),
        json!(listed.title),
        json!(listed.component),
        json!(listed.instructors),
        json!(hours.map(|hours| hours.days.to_string())),
        json!(hours.map(|hours| hours.start.to_string())),
        json!(hours.map(|hours| hours.end.to_string())),
        json!(hours.and_then(|hours| hours.weeks).map(|weeks| weeks.to_string())),
        json!(listed.enrolled),
        json!(place.map(|place| &place.campus)),
        json!(first_date),
        json!(last_date),
    ]
}

/// A value as a cell holds it.
pub(crate) fn text(value: &Value) -> String {
    match value {
        Value::Null => String::new(),
        Value::String(text) => text.clone(),
        Value::Array(items) => items.iter().map(text).join(";"),
        other => other.to_string(),
    }
}

impl Extract<'_> {
    pub(crate) fn rows(&self) -> impl Iterator<Item = [Value; COLUMNS.len()]> {
        self.sections.iter().map(|(section, listed)| row(self.settings, section, listed))
    }

    /// The columns of `timetable.csv` and a few more. No cell is one that a spreadsheet would run.
    pub(crate) fn csv(&self) -> Vec<u8> {
        let write = || {
            let mut file = csv::Writer::from_writer(Vec::new());
            file.write_record(COLUMNS).ok()?;
            for row in self.rows() {
                let cells = row.map(|value| escape_cell(&text(&value)).into_owned());
                file.write_record(cells).ok()?;
            }
            file.into_inner().ok()
        };
        write().expect("rows of one length can be written to memory")
    }

    /// The term's dates, and an object for each section with the columns of the CSV as keys.
    pub(crate) fn json(&self) -> String {
        let Settings { id, name, timezone, first_day, last_day, holidays, .. } = self.settings;
        let sections = self.rows().map(|row| Value::from_iter(COLUMNS.into_iter().zip(row)));
        let document = json!({
            "format": FORMAT,
            "term": {
                "id": id, "name": name, "timezone": timezone,
                "first_day": first_day, "last_day": last_day, "holidays": holidays,
            },
            "subject": self.subject,
            "sections": Value::from_iter(sections),
        });
        format!("{document:#}\n")
    }
}
