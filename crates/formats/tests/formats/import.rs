//! Made-up exports in the layouts of enrolment systems.

mod dates;
mod doubts;
mod generated;
mod languages;
mod layouts;
mod mapping;
mod next_year;
mod systems;

use std::path::PathBuf;

use aula_formats::import::{Import, Options, read_schedule, read_schedule_with};
use aula_formats::{ReadError, read_listing};
use itertools::Itertools;

use crate::support::{Folder, fixture};

/// Every file in `fixtures/exports`.
pub(crate) fn exports() -> Vec<PathBuf> {
    let entries = std::fs::read_dir(fixture("exports")).expect("the folder is there");
    entries.map(|entry| entry.expect("the folder can be listed").path()).sorted().collect()
}

fn import(name: &str) -> Import {
    read_schedule(&fixture("exports").join(name), None, "UTC")
        .unwrap_or_else(|errors| panic!("{errors}"))
}

fn import_text(export: &str, mapping: Option<&str>) -> Result<Import, ReadError> {
    import_with(export, mapping, Options::default())
}

fn import_with(
    export: &str,
    mapping: Option<&str>,
    mut options: Options,
) -> Result<Import, ReadError> {
    let folder = Folder::new();
    options.mapping = mapping.map(|text| folder.write("mapping.toml", text));
    read_schedule_with(&folder.write("export.csv", export), "UTC", &options)
}

#[track_caller]
fn read(export: &str) -> Import {
    import_text(export, None).unwrap_or_else(|errors| panic!("{errors}"))
}

/// Each section as `id | time | room | instructors | limit`, from the files that are written.
fn sections(import: &Import) -> Vec<String> {
    let folder = Folder::new();
    import.write(folder.path()).expect("the folder can be written");
    let (actual, _) = read_listing(&folder.path().join("actual")).expect("the timetable reads");
    let describe = |row: &aula_model::catalogue::SectionRow| {
        let spot = actual.sections[&row.section].place.clone().unwrap_or_default();
        let limit = row.limit.map_or("-".into(), |limit| limit.to_string());
        [row.section.clone(), spot.time, spot.room, row.instructors.join(";"), limit].join(" | ")
    };
    import.catalogue.sections.iter().map(describe).collect()
}

fn rows(import: &Import) -> Vec<String> {
    import
        .rows
        .iter()
        .map(|row| format!("{} {} {}", row.row, row.outcome, row.reason).trim().into())
        .collect()
}

/// The weeks of each section's time, which are blank for all.
fn weeks(import: &Import) -> Vec<String> {
    let folder = Folder::new();
    import.write(folder.path()).expect("the folder can be written");
    column(&folder.text("actual/timetable.csv"), "weeks")
}

fn column(table: &str, header: &str) -> Vec<String> {
    let mut reader = csv::Reader::from_reader(table.as_bytes());
    let position =
        reader.headers().ok().and_then(|headers| headers.iter().position(|name| name == header));
    let position = position.expect("the table has the column");
    reader.records().map(|row| row.expect("the table is sound")[position].to_owned()).collect()
}

fn courses(import: &Import) -> Vec<String> {
    let of_row = |row: &aula_model::catalogue::SectionRow| {
        format!("{} {}", row.course, row.component).trim().into()
    };
    import.catalogue.sections.iter().map(of_row).collect()
}

fn warnings(import: &Import) -> Vec<String> {
    import.warnings.iter().map(ToString::to_string).collect()
}

/// The warnings, without the one that every export with no dates gets.
fn doubts(import: &Import) -> Vec<String> {
    warnings(import).into_iter().filter(|warning| !warning.contains("the year 2000")).collect()
}
