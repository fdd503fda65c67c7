//! Turns an enrolment system's export of a schedule into a term folder.
//!
//! `recognise` finds which column holds which [`Field`], `records` reads each row, `classes` joins
//! the rows of one class and the classes that are cross-listed, and `build` makes a catalogue of
//! them. The `ledger` keeps what became of every row, and every value that was inferred.

mod build;
mod calendar;
mod cells;
mod classes;
mod export;
mod field;
mod ledger;
mod mapping;
mod recognise;
mod records;
mod sections;
mod write;

use std::path::Path;

use aula_model::{Catalogue, Fault, Table, Term};
use itertools::Itertools;

pub use field::Field;
pub use ledger::{Inference, Outcome, RowAccount};

use crate::diagnostic::Report;
use crate::input::Input;
use crate::sheet::Sheet;
use crate::{Diagnostic, Location, ReadError};
use export::Export;
use ledger::Ledger;
use mapping::Mapping;

/// A term made from an export, and how it was made.
#[derive(Debug)]
pub struct Import {
    pub catalogue: Catalogue,
    /// The header that each field was read from.
    pub columns: Vec<(Field, String)>,
    pub unread_columns: Vec<String>,
    /// Every row below the header, in order.
    pub rows: Vec<RowAccount>,
    pub inferred: Vec<Inference>,
    pub warnings: Vec<Diagnostic>,
    /// The time and the room that each of the catalogue's sections had.
    actual: Vec<(String, String)>,
    /// The choices that were made, in the form of a file that would make them.
    mapping: Mapping,
}

/// Reads an export, as text or a workbook. A `mapping` file overrides what would be recognised.
pub fn read_schedule(
    schedule: &Path,
    mapping: Option<&Path>,
    timezone: &str,
) -> Result<Import, ReadError> {
    let mut report = Report::default();
    let import = read(schedule, mapping, timezone, &mut report);
    let (import, warnings) = report.finish(import)?;
    Ok(Import { warnings, ..import })
}

fn read(
    schedule: &Path,
    mapping: Option<&Path>,
    timezone: &str,
    report: &mut Report,
) -> Option<Import> {
    let mut mapping = Mapping::read(mapping, report)?;
    let sheet =
        Sheet::read(Input::on_disk(schedule), &|text| recognise::score(text, &mapping), report);
    let export = Export::recognise(report.keep(sheet)?, &mapping, report)?;
    let mut ledger = Ledger::new(export.sheet.location());
    let records = records::read(&export, &mut mapping, &mut ledger, report)?;
    let name = export
        .only_value(Field::Term)
        .map_or_else(|| schedule.file_stem().unwrap_or_default().to_string_lossy(), Into::into);

    let calendar = calendar::Calendar::new(&records, &mut mapping, &mut ledger, report);
    let classes = classes::gather(records, &calendar, &mut ledger);
    let (catalogue, actual) = build::catalogue(&classes, &calendar, (&name, timezone), &mut ledger);
    if let Err(faults) = Term::new(catalogue.clone()) {
        faults.iter().for_each(|fault| blame(fault, &export, report));
    }
    let (rows, inferred) = ledger.close();
    let columns = export.headers().map(|(field, header)| (field, header.to_owned())).collect_vec();
    let unread_columns = export.unread_headers().map(String::from).collect();
    Some(Import {
        catalogue,
        columns,
        unread_columns,
        rows,
        inferred,
        warnings: Vec::new(),
        actual,
        mapping,
    })
}

/// Only the settings can be at fault in a catalogue that was built sound.
fn blame(fault: &Fault, export: &Export, report: &mut Report) {
    match (fault.table, fault.column) {
        (Table::Settings, "timezone") => report.error(Location::file("--timezone"), &fault.cause),
        (Table::Settings, _) => report.error(
            export.sheet.location(),
            format!("{}, or export one term at a time", fault.cause),
        ),
        (table, column) => report.error(
            export.sheet.location(),
            format!("in the {table} made from it, `{column}`: {}", fault.cause),
        ),
    }
}
