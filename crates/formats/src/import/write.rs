//! Writes an import: the term, the timetable that it had, and the account of how it was made.

use std::fs;
use std::path::Path;

use aula_model::table::{ROOMS, RULES, SECTIONS, Schema, TIMES, Tables};

use super::Import;
use super::calendar::PLACEHOLDER_DATES;
use crate::result::write::{NamedPlace, add_timetable};
use crate::term::holds_ballots;
use crate::term::write::{settings_toml, text_tables};
use crate::{NamedTimetable, Output, WriteError};

/// The tables that an export says something about. Any others in the folder stay as they are.
const TABLES: [&Schema; 4] = [&TIMES, &ROOMS, &SECTIONS, &RULES];

impl Import {
    /// Writes the term folder, with the export's timetable in `actual/` and the account in `import/`.
    pub fn write(&self, folder: &Path) -> Result<(), WriteError> {
        let mut output = Output::new(folder)?;
        let mut tables = self.term.tables.clone();
        tables.catalogue = self.catalogue.clone();
        output.text("term.toml", &settings(&tables))?;
        for table in text_tables(&tables).filter(|table| TABLES.contains(&table.schema)) {
            table.add_to(&mut output)?;
        }
        let places =
            self.catalogue.sections.iter().zip(&self.term.actual).filter_map(|(row, place)| {
                place.as_ref().map(|[time, room]| NamedPlace { section: row.name(), time, room })
            });
        let actual = NamedTimetable { places: places.collect(), enrolments: Vec::new() };
        add_timetable(&mut output, "actual/timetable.csv", &self.catalogue, &actual)?;

        self.add_enrolments(folder, &mut output)?;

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

    /// They are the term's ballots too, unless it has some that are not an earlier import's.
    fn add_enrolments(&self, folder: &Path, output: &mut Output) -> Result<(), WriteError> {
        const COPY: &str = "import/enrolments.csv";
        if self.term.enrolments.is_empty() {
            return Ok(());
        }
        let [ballots, earlier] = ["ballots.csv", COPY].map(|name| fs::read(folder.join(name)).ok());
        let is_free = !holds_ballots(folder) || (earlier.is_some() && ballots == earlier);
        for name in [COPY].into_iter().chain(is_free.then_some("ballots.csv")) {
            output.table(name, &["student", "course"], |file| {
                self.term.enrolments.iter().try_for_each(|row| file.add(row))
            })?;
        }
        Ok(())
    }
}

fn settings(tables: &Tables) -> String {
    let mark = match tables.catalogue.settings.first_day == PLACEHOLDER_DATES[0] {
        true => "# PLACEHOLDER: the export does not give first_day and last_day. Correct them.\n",
        false => "",
    };
    format!(
        "# Imported. import/inferred.csv lists the values that the export does not give.\n{mark}{}",
        settings_toml(tables)
    )
}
