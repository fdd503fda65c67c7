//! Between messages and the model.

mod ballot;
mod catalogue;
mod listing;
mod pins;
mod requests;
mod settings;
mod solve;
mod tables;
mod tally;
mod timetable;

use std::fmt::{self, Display};
use std::str::FromStr;

use aula_model::table::{SETTINGS, Schema};
use aula_model::{Defect, Fault, Suggestion, Table};
use itertools::Itertools;

pub use solve::MAX_THREADS;
pub use tally::Inputs;

use crate::v1::Violation;

/// Everything that is wrong with a message.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Violations(pub Vec<Violation>);

impl Violations {
    pub fn add(&mut self, field: impl Display, cause: impl Display) {
        self.0.push(Violation::new(field, cause));
    }

    /// `value`, unless something is wrong.
    pub fn or<T>(self, value: T) -> Result<T, Self> {
        if self.0.is_empty() { Ok(value) } else { Err(self) }
    }

    fn parse<T: FromStr<Err: Display>>(&mut self, field: impl Display, text: &str) -> Option<T> {
        text.parse().map_err(|cause| self.add(field, cause)).ok()
    }
}

impl From<Violation> for Violations {
    fn from(violation: Violation) -> Self {
        Self(vec![violation])
    }
}

impl Display for Violations {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        /// Enough to show a pattern. Callers get many more as data.
        const WORDED: usize = 3;
        write!(f, "{}", self.0.iter().take(WORDED).format("\n"))?;
        match self.0.len().saturating_sub(WORDED) {
            0 => Ok(()),
            more => write!(f, "\nand {more} more"),
        }
    }
}

impl std::error::Error for Violations {}

impl Violation {
    pub fn new(field: impl Display, cause: impl Display) -> Self {
        Self { field: field.to_string(), description: cause.to_string() }
    }
}

impl Display for Violation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.field, self.description)
    }
}

/// Names the field of a request that a cell of the model came from.
impl From<&Fault> for Violation {
    fn from(Fault { table, row, column, cause }: &Fault) -> Self {
        let field = match table {
            Table::Settings => settings::field(column),
            Table::Ballots => format!("choices[{row}].{column}"),
            _ => field(&table.to_string(), *row, column),
        };
        Self::new(field, cause)
    }
}

/// The same for a defect of a term's settings or tables.
impl From<&Defect> for Violation {
    fn from(Defect { table, row, column, cause, .. }: &Defect) -> Self {
        let is_setting = **table == SETTINGS;
        Self::new(
            if is_setting { settings::field(column) } else { field(table.name, *row, column) },
            cause,
        )
    }
}

/// The path to a cell of a catalogue.
fn field(table: &str, row: usize, column: &str) -> String {
    let schema = Schema::named(table);
    if schema.is_none_or(Schema::is_addition) {
        return format!("catalogue.tables[{table}].rows[{row}].{column}");
    }
    let path = match column {
        _ if schema.is_some_and(|schema| !tables::has_field(schema, column)) => {
            format!("further[{column}]")
        }
        "from" | "to" => format!("{column}_campus"),
        "days" | "start" | "end" | "weeks" => format!("hours.{column}"),
        _ => column.to_owned(),
    };
    format!("catalogue.{table}[{row}].{path}")
}

impl From<Vec<Fault>> for Violations {
    fn from(faults: Vec<Fault>) -> Self {
        Self(faults.iter().map_into().collect())
    }
}

/// Says that a name is not among a short list of `known` ones.
fn unknown<'a>(kind: &str, name: &str, known: impl Iterator<Item = &'a str> + Clone) -> String {
    let advice = format!("use one of {}", known.clone().format(", "));
    format!("there is no {kind} `{name}`{}", Suggestion::among(name, known).or(&advice))
}

/// Reads an enum's number. One from a later release is refused, and not taken for the default.
fn known<E: TryFrom<i32> + Default>(field: &str, number: i32, faults: &mut Violations) -> E {
    E::try_from(number).unwrap_or_else(|_| {
        faults.add(field, format!("{number} is not one of its values; use one that the API lists"));
        E::default()
    })
}

/// Converts both ways between an enum of the model and the message's, whose zero is the default.
macro_rules! enums {
    ($($model:ty = $wire:ty { $($variant:ident),* })*) => {$(
        impl From<$model> for $wire {
            fn from(value: $model) -> Self {
                match value {
                    $(<$model>::$variant => Self::$variant,)*
                }
            }
        }

        impl From<$wire> for $model {
            fn from(value: $wire) -> Self {
                match value {
                    <$wire>::Unspecified => Self::default(),
                    $(<$wire>::$variant => Self::$variant,)*
                }
            }
        }
    )*};
}
use enums;
