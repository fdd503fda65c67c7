//! Writes an import: the term, the timetable that it had, and the account of how it was made.

use std::path::Path;

use aula_model::table::{ROOMS, RULES, SECTIONS, Schema, TIMES};

use super::Import;
use super::calendar::PLACEHOLDER_DATES;
use crate::result::write::{NamedPlace, add_timetable};
use crate::term::write::{settings_toml, text_tables};
use crate::{NamedTimetable, Output, WriteError};

/// The tables that an export says something about. Any others in the folder stay as they are.
const TABLES: [&Schema; 4] = [&TIMES, &ROOMS, &SECTIONS, &RULES];

impl Import {
    /// Writes the term folder, with the export's timetable in `actual/` and the account in `import/`.
    pub fn write(&self, folder: &Path) -> Result<(), WriteError> {
        let mut output = Output::new(folder)?;
        output.text("term.toml", &self.settings())?;
        for table in text_tables(&self.catalogue.clone().into())
            .filter(|table| TABLES.contains(&table.schema))
        {
            table.add_to(&mut output)?;
        }
        let places = self.catalogue.sections.iter().zip(&self.actual);
        let places =
            places.map(|(row, (time, room))| NamedPlace { section: row.name(), time, room });
        let actual = NamedTimetable { places: places.collect(), enrolments: Vec::new() };
        add_timetable(&mut output, "actual/timetable.csv", &self.catalogue, &actual)?;

        output.text("import/mapping.toml", &self.mapping.to_toml(&self.columns))?;
        output.table(
            "import/rows.csv",
            &["row", "outcome", "sections", "reason", "detail"],
            |file| {
                self.rows.iter().try_for_each(|row| {
                    file.add(&[
                        &row.row.to_string(),
                        &row.outcome.to_string(),
                        &row.sections.join(";"),
                        row.reason,
                        &row.detail,
                    ])
                })
            },
        )?;
        output.table(
            "import/inferred.csv",
            &["file", "id", "column", "value", "basis"],
            |file| {
                self.inferred.iter().try_for_each(|row| {
                    file.add(&[row.file, &row.id, row.column, &row.value, row.basis])
                })
            },
        )?;
        output.commit()
    }

    fn settings(&self) -> String {
        let settings = &self.catalogue.settings;
        let mark = match settings.first_day.year() == PLACEHOLDER_DATES[0].year() {
            true => {
                "# PLACEHOLDER: the export does not give first_day and last_day. Correct them.\n"
            }
            false => "",
        };
        format!(
            "# Imported. import/inferred.csv lists the values that the export does not give.\n{mark}{}",
            settings_toml(&self.catalogue.clone().into())
        )
    }
}
