//! Turns an enrolment system's export of a schedule into a term folder.
//!
//! `columns` finds which column holds which [`Field`], by the words in `vocabulary`. `layout` takes
//! the meetings out of each row, `cells` reads what is written in them, and `conventions` settles
//! what the export leaves open. The `records` that result are joined into `classes`, which become
//! `sections`, `times` and `rooms`, and are checked for `sense`. The `provenance` keeps what became
//! of every row, and every value that was inferred.

mod calendar;
mod cells;
mod classes;
mod cldr;
mod columns;
mod conventions;
mod export;
mod field;
mod layout;
mod mapping;
mod provenance;
mod records;
mod review;
mod rooms;
mod sections;
mod sense;
mod term;
mod times;
mod vocabulary;
mod write;

use std::path::{Path, PathBuf};

use aula_model::catalogue::Settings;
use aula_model::{Catalogue, Defect, Term};
use itertools::Itertools;
use jiff::civil::Date;

pub use field::Field;
pub use provenance::{Inference, Outcome, RowAccount};

use crate::diagnostic::Report;
use crate::input::Input;
use crate::{Diagnostic, Location, ReadError};
use calendar::Calendar;
use cells::Lexicon;
use export::Export;
use mapping::Mapping;
use provenance::Provenance;
use term::ImportedTerm;

/// A term made from an export, and how it was made.
#[derive(Debug)]
pub struct Import {
    pub catalogue: Catalogue,
    /// The headers that each field was read from.
    pub columns: Vec<(Field, String)>,
    pub unread_columns: Vec<String>,
    /// Every row below the header, in order.
    pub rows: Vec<RowAccount>,
    pub inferred: Vec<Inference>,
    pub warnings: Vec<Diagnostic>,
    /// What a person should check first, a sentence or two each.
    pub to_check: Vec<String>,
    term: ImportedTerm,
    /// The choices that were made, in the form of a file that would make them.
    mapping: Mapping,
}

/// How to import, where the default will not do.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Options {
    /// A file that overrides what would be recognised.
    pub mapping: Option<PathBuf>,
    /// The first day of a new term, to which the export's weeks are moved.
    pub move_to: Option<Date>,
    /// Offer only the days and hours that at least this many sections had.
    pub common_times: Option<usize>,
}

/// Reads an export, as text or a workbook. A `mapping` file overrides what would be recognised.
pub fn read_schedule(
    schedule: &Path,
    mapping: Option<&Path>,
    timezone: &str,
) -> Result<Import, ReadError> {
    let options = Options { mapping: mapping.map(Into::into), ..Options::default() };
    read_schedule_with(schedule, timezone, &options)
}

/// As [`read_schedule`], with more options.
pub fn read_schedule_with(
    schedule: &Path,
    timezone: &str,
    options: &Options,
) -> Result<Import, ReadError> {
    let mut report = Report::default();
    let import = read(schedule, timezone, options, &mut report);
    let (import, warnings) = report.finish(import)?;
    Ok(Import { warnings, ..import })
}

fn read(schedule: &Path, timezone: &str, options: &Options, report: &mut Report) -> Option<Import> {
    let mut mapping = Mapping::read(options.mapping.as_deref(), report)?;
    let (input, lexicon) = (Input::on_disk(schedule), Lexicon::new(&mapping));
    let mut provenance = Provenance::new(input.location());
    let recognised = columns::recognise(input, &mapping, &lexicon, &mut provenance, report)?;
    let export = &recognised.export;
    provenance.file = export.sheet.location();

    let records = records::read(&recognised, &lexicon, &mut mapping, &mut provenance, report)?;
    let calendar = Calendar::new(&records, &mut mapping, &mut provenance, report)?;
    let [first_day, last_day] =
        calendar.term_dates(options.move_to, &mapping, &mut provenance, report);
    let (classes, holidays) = classes::gather(records.all, &calendar, &mut provenance, report);
    let mut sections = sections::make(&classes, &mut provenance);
    let rooms = rooms::make(&mut sections.timed, &mut provenance);
    let used = times::of_sections(&sections.timed, &calendar, &mut provenance);
    let offered = times::on_offer(&used, options.common_times);
    sense::check(&sections.timed, &lexicon, &provenance.file, report);
    review::add(&sections, &used, &offered, &mut provenance);

    let name = name(export, schedule, options);
    let settings = Settings {
        id: id(&name),
        name,
        timezone: timezone.into(),
        first_day,
        last_day,
        holidays: calendar.holidays(holidays, options.move_to, &mut provenance),
        ..Settings::default()
    };
    let term = ImportedTerm::new(settings, sections, &used, offered, rooms);
    if let Err(defects) = Term::from_tables(term.tables.clone()) {
        defects.iter().for_each(|defect| blame(defect, export, report));
    }
    let (rows, inferred, to_check) = provenance.finish();
    Some(Import {
        catalogue: term.tables.catalogue.clone(),
        columns: export.headers().map(|(field, header)| (field, header.to_owned())).collect(),
        unread_columns: export.unread_headers().map(String::from).collect(),
        rows,
        inferred,
        warnings: Vec::new(),
        to_check,
        term,
        mapping,
    })
}

/// A term that is moved must not go by the old one's id, or a push would replace that.
fn name(export: &Export, schedule: &Path, options: &Options) -> String {
    match (options.move_to, export.values(Field::Term).all_equal_value()) {
        (Some(first_day), _) => format!("Term {first_day}"),
        (None, Ok(name)) => name.into(),
        (None, Err(_)) => schedule.file_stem().unwrap_or_default().to_string_lossy().into(),
    }
}

/// A name in a form that is safe in a URL.
fn id(name: &str) -> String {
    let name = vocabulary::fold(name);
    let id =
        name.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty()).join("-");
    if id.is_empty() { "imported".into() } else { id }
}

/// Only the settings, or a limit on a term's size, can be at fault in tables that were built sound.
fn blame(Defect { table, column, cause, .. }: &Defect, export: &Export, report: &mut Report) {
    match *column {
        "timezone" => report.error(Location::file("--timezone"), cause),
        _ => report.error(
            export.sheet.location(),
            format!("in the {table} made from it, `{column}`: {cause}"),
        ),
    }
}
