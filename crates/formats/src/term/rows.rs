//! Turns the rows of any table into records. A row with a wrong cell keeps its place and its id, so
//! that the rows that name it get no false errors.

use aula_model::table::{Kind, Record, SECTIONS, Schema, Tables};
use aula_model::{ARRANGED, Catalogue, Cause, ONLINE, RuleError, RuleKind, Suggestion};
use itertools::Itertools;

use super::columns::needs_hours;
use super::hours::HoursColumns;
use crate::diagnostic::Report;
use crate::notation::{self, is_placeholder};
use crate::table::{Row, Table};

/// Adds a file's rows to their table.
pub(super) fn read(
    schema: &'static Schema,
    table: &Table,
    tables: &mut Tables,
    report: &mut Report,
) {
    let hours = schema.column("days").map(|_| HoursColumns::of(table));
    let attributes = table.other_columns().filter(|_| schema.has_attributes).collect_vec();
    for row in table.rows() {
        let mut record = match &hours {
            Some(hours) if needs_hours(schema) => hours.read(row, report).into(),
            Some(hours) => hours.read_partly(row, report),
            None => Record::default(),
        };
        for column in schema.columns.iter().filter(|column| !is_of_hours(column.kind)) {
            let text = cell(row, column.name, column.kind, column.is_required, report);
            if !text.is_empty() {
                record.set(column.name, text);
            }
        }
        // Blank ones are kept too, so that a selector can name a column that nobody has filled yet.
        for &(name, position) in &attributes {
            if schema.column(name).is_none() {
                record.set(name.to_owned(), notation::list(row.at(Some(position))).join(";"));
            }
        }
        if *schema == SECTIONS {
            drop_placeholders(&mut record, &tables.catalogue);
        }
        tables.push(schema, record);
    }
}

fn is_of_hours(kind: Kind) -> bool {
    matches!(kind, Kind::Days | Kind::Clock | Kind::Weeks)
}

/// A cell in Aula's own notation, with a sound value in the place of one that is reported as wrong.
fn cell(row: Row, column: &str, kind: Kind, is_required: bool, report: &mut Report) -> String {
    let stand_in = match kind {
        Kind::Number { least, .. } => least.to_string(),
        Kind::Rule => RuleKind::SameStart.to_string(),
        // The model reports a blank.
        _ => return row.optional(column, report, |text| normalise(kind, text)).unwrap_or_default(),
    };
    let read = |text| normalise(kind, text);
    match is_required {
        true => row.required(column, report, read).unwrap_or(stand_in),
        false => row.optional(column, report, read).unwrap_or_default(),
    }
}

/// What people type for a kind of cell, in Aula's own notation. The model checks the rest.
pub(super) fn normalise(kind: Kind, text: &str) -> Result<String, Cause> {
    let wrong = |cause: notation::Misspelt| Cause::Notation(cause.to_string());
    Ok(match kind {
        Kind::List => notation::list(text).join(";"),
        Kind::Number { .. } => notation::number(text).map_err(wrong)?.to_string(),
        Kind::Flag => if flag(text).map_err(wrong)? { "yes" } else { "" }.into(),
        Kind::Span => {
            let (start, end) = notation::span(text).map_err(wrong)?;
            let (start, end) = start.until(end);
            format!("{start}-{end}")
        }
        Kind::Rule => rule_kind(text).map_err(|it| Cause::Notation(it.to_string()))?.to_string(),
        Kind::Allowance => allowance(text),
        Kind::Objective => text.to_lowercase(),
        _ => text.into(),
    })
}

/// A tick counts as yes.
pub(super) fn flag(text: &str) -> Result<bool, notation::Misspelt> {
    if text.eq_ignore_ascii_case("x") { Ok(true) } else { notation::yes_or_no(text) }
}

/// A spreadsheet stores `60%` as `0.6`, and no count of sections lies between 0 and 1.
fn allowance(text: &str) -> String {
    let (digits, unit) = text.strip_suffix('%').map_or((text, ""), |digits| (digits.trim(), "%"));
    let percent = text.replace(',', ".").parse::<f64>().map(|share| share * 100.0);
    match (notation::number(digits), percent) {
        (Ok(number), _) => format!("{number}{unit}"),
        (_, Ok(percent)) if percent < 100.0 && (percent - percent.round()).abs() < 1e-9 => {
            format!("{percent:.0}%")
        }
        _ => text.into(),
    }
}

/// `TBA` names nobody and pins nothing, unless the term has a time or room of that name.
fn drop_placeholders(section: &mut Record, Catalogue { times, rooms, .. }: &Catalogue) {
    let instructors = notation::list(section.get("instructors"));
    let instructors = instructors.filter(|name| !is_placeholder(name)).join(";");
    section.set("instructors", instructors);
    let is_a_time = |name: &str| times.iter().any(|known| known.time == name);
    match section.get("time") {
        name if is_placeholder(name) && !is_a_time(name) => section.set("time", ""),
        name if name.eq_ignore_ascii_case(ARRANGED) && !is_a_time(name) => {
            section.set("time", ARRANGED)
        }
        _ => {}
    }
    match section.get("room") {
        name if is_placeholder(name) && rooms.iter().all(|known| known.room != name) => {
            section.set("room", "");
        }
        name if name.eq_ignore_ascii_case(ONLINE) => section.set("room", ONLINE),
        _ => {}
    }
}

/// Takes `min gap (30)` for `MinGap(30)`.
fn rule_kind(text: &str) -> Result<RuleKind, RuleError> {
    match text.parse() {
        Err(RuleError::Unknown { name, near: Suggestion::Respelled(right) }) => {
            text.replacen(&name, &right, 1).parse()
        }
        other => other,
    }
}
