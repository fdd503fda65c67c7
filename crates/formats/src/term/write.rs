//! Writes a term in Aula's own notation.

use std::fmt::Display;
use std::path::Path;

use aula_model::catalogue::Settings;
use aula_model::table::{BALLOTS, BUSY, CATALOGUE, Kind, Record, SETTINGS, Schema, Tables};
use aula_model::{BallotRow, Catalogue, Entry, WrittenBallot};
use itertools::Itertools;

use super::parts::file_name;
use super::settings;
use crate::{Output, WriteError, notation};

/// As [`write_tables`], for a term of a catalogue, requests and votes alone.
pub fn write_term(
    folder: &Path,
    catalogue: &Catalogue,
    ballots: impl FnOnce(&mut dyn FnMut(&str, &[BallotRow])),
) -> Result<(), WriteError> {
    let columns = BALLOTS.columns.iter().filter(|column| !column.is_addition).count();
    write(folder, &catalogue.clone().into(), columns, |add| {
        ballots(&mut |student, rows| add(student, &rows.iter().copied().collect()));
    })
}

/// Writes a term folder, in the place of any term that is there.
///
/// `ballots` is called once, with a function to hand each student's ballot to, so that they need
/// never be in memory together.
pub fn write_tables(
    folder: &Path,
    tables: &Tables,
    ballots: impl FnOnce(&mut dyn FnMut(&str, &WrittenBallot)),
) -> Result<(), WriteError> {
    write(folder, tables, BALLOTS.columns.len(), ballots)
}

/// Writes the first `width` columns of the ballots.
fn write(
    folder: &Path,
    tables: &Tables,
    width: usize,
    ballots: impl FnOnce(&mut dyn FnMut(&str, &WrittenBallot)),
) -> Result<(), WriteError> {
    let (mut output, mut busy) = (Output::new(folder)?, Vec::new());
    output.text(&file_name(&SETTINGS), &settings_toml(tables))?;
    let header = BALLOTS.columns[..width].iter().map(|column| column.name).collect_vec();
    output.table(&file_name(&BALLOTS), &header, |rows| {
        let mut outcome = Ok(());
        ballots(&mut |student, ballot| {
            busy.extend(busy_records(student, ballot));
            if outcome.is_ok() {
                let mut entries = ballot.entries.iter();
                outcome =
                    entries.try_for_each(|entry| rows.add(&entry_cells(student, entry)[..width]));
            }
        });
        outcome
    })?;
    for table in text_tables(tables).chain([TextTable::new(&BUSY, &busy)]) {
        if table.rows.is_empty() && !table.schema.is_required {
            output.remove(&file_name(table.schema));
        } else {
            table.add_to(&mut output)?;
        }
    }
    output.commit()
}

/// In the order of the ballots table's columns.
pub(super) fn entry_cells(
    student: &str,
    Entry { row, is_required, instead_of, .. }: &Entry,
) -> [String; 6] {
    let rank = or_blank(instead_of.is_empty().then_some(row.rank));
    [
        student.into(),
        row.course.into(),
        row.time.into(),
        rank,
        mark(*is_required),
        instead_of.join(";"),
    ]
}

pub(super) fn busy_records(student: &str, ballot: &WrittenBallot) -> impl Iterator<Item = Record> {
    ballot.busy.iter().map(move |busy| {
        let mut record = Record::from(busy.hours);
        record.set("student", student);
        record.set("soft", mark(busy.is_soft));
        record
    })
}

fn mark(is_marked: bool) -> String {
    or_blank(is_marked.then_some("yes"))
}

pub(crate) fn settings_toml(tables: &Tables) -> String {
    let Settings {
        id,
        name,
        timezone,
        first_day,
        last_day,
        holidays,
        rule,
        borda_depth,
        distinct_times,
        ..
    } = &tables.catalogue.settings;
    let [id, name, timezone] = [id, name, timezone].map(|text| toml::Value::from(text.as_str()));
    let mut text = format!(
        "id = {id}\nname = {name}\ntimezone = {timezone}\nfirst_day = {first_day}\n\
         last_day = {last_day}\nholidays = [{}]\nrule = \"{rule}\"\nborda_depth = {borda_depth}\n",
        holidays.iter().format(", "),
    );
    text.extend(distinct_times.map(|value| format!("distinct_times = {value}\n")));
    let mut heading = Some("\n[weights]\n");
    for (key, value) in settings::further(tables) {
        let value = match settings::kind(&key) {
            Kind::Number { .. } => value,
            Kind::List => toml::Value::from(value.split(';').collect_vec()).to_string(),
            _ => toml::Value::from(value).to_string(),
        };
        let weight = key.strip_prefix("weights.");
        text.extend(heading.take_if(|_| weight.is_some()));
        text += &format!("{} = {value}\n", weight.unwrap_or(&key));
    }
    text
}

pub(crate) struct TextTable {
    pub schema: &'static Schema,
    pub header: Vec<String>,
    pub rows: Vec<Vec<String>>,
}

impl TextTable {
    /// The table's own columns, and then its attributes.
    pub(super) fn new(schema: &'static Schema, records: &[Record]) -> Self {
        let is_filled = |name| records.iter().any(|record| !record.get(name).is_empty());
        let own = schema.columns.iter().filter(|it| !it.is_addition || is_filled(it.name));
        let all = records.iter().flat_map(Record::cells).map(|(name, _)| name);
        let attributes = all.filter(|name| schema.column(name).is_none()).unique();
        let header = own.map(|it| it.name).chain(attributes).map(str::to_owned).collect_vec();
        let cell = |record: &Record, name: &String| match schema.column(name).map(|it| it.kind) {
            Some(Kind::Days) => notation::beyond_doubt(record.get(name)),
            _ => record.get(name).into(),
        };
        let cells = |record: &Record| header.iter().map(|name| cell(record, name)).collect();
        Self { schema, rows: records.iter().map(cells).collect(), header }
    }

    pub(crate) fn add_to(&self, output: &mut Output) -> Result<(), WriteError> {
        let header = self.header.iter().map(String::as_str).collect_vec();
        output.table(&file_name(self.schema), &header, |file| {
            self.rows.iter().try_for_each(|row| file.add(row))
        })
    }
}

/// Every table but the ballots and the busy hours.
pub(crate) fn text_tables(tables: &Tables) -> impl Iterator<Item = TextTable> {
    CATALOGUE.iter().map(|schema| TextTable::new(schema, &tables.records(schema)))
}

pub(crate) fn or_blank(value: Option<impl Display>) -> String {
    value.map(|value| value.to_string()).unwrap_or_default()
}
