//! Writing to the terminal: text, JSON, lists and columns.

use std::fmt::Display;
use std::io::{self, ErrorKind, Write};

use aula_explain::wording::number;
use aula_formats::{Diagnostic, ReadError, WriteError};
use itertools::Itertools;
use serde::Serialize;

use crate::exit::{Failure, Status};

/// The items of a list that a summary shows. `--json` gives them all.
pub(crate) const LISTED: usize = 20;

/// The items of a ranking that give the picture at a glance.
pub(super) const LARGEST: usize = 3;

/// Prints `value` as JSON, or else the `lines` for people.
pub(crate) fn print(
    value: &impl Serialize,
    json: bool,
    lines: impl FnOnce() -> Vec<String>,
) -> Result<(), Failure> {
    if !json {
        return text(&lines().join("\n"));
    }
    text(&serde_json::to_string_pretty(value).map_err(|error| Failure::System(error.to_string()))?)
}

/// Prints text and ends its line. A reader that has gone, as `head` does, is no failure.
pub(crate) fn text(text: &str) -> Result<(), Failure> {
    match writeln!(io::stdout().lock(), "{}", harmless(text.trim_end())) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Failure::System(format!("cannot write to standard output: {error}")))
        }
        _ => Ok(()),
    }
}

pub(crate) fn warnings(warnings: &[impl Display]) {
    for warning in warnings {
        // With standard error closed, there is nowhere to say so.
        _ = writeln!(io::stderr(), "warning: {}", harmless(&warning.to_string()));
    }
}

/// Users' text must not steer the terminal. The escapes are also those of JSON.
fn harmless(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for c in text.chars() {
        match c.is_control() && c != '\n' {
            true => shown.push_str(&format!("\\u{:04x}", u32::from(c))),
            false => shown.push(c),
        }
    }
    shown
}

/// A heading and its first items, after a blank line. Nothing, if there are no items.
pub(crate) fn list(heading: &str, items: impl ExactSizeIterator<Item: Display>) -> Vec<String> {
    let total = items.len();
    if total == 0 {
        return Vec::new();
    }
    let mut lines = vec![String::new(), format!("{heading}:")];
    lines.extend(items.take(LISTED).map(|item| format!("  {item}")));
    if total > LISTED {
        lines.push(format!("  and {} more, which --json lists", number(total - LISTED)));
    }
    lines
}

/// Rows in columns: the first to the left, and the others to the right.
pub(crate) fn grid(rows: &[Vec<String>]) -> Vec<String> {
    columns(rows, 1)
}

/// Rows in columns, of which the first `left` are to the left, and the others to the right.
pub(crate) fn columns(rows: &[Vec<String>], left: usize) -> Vec<String> {
    let length = |cell: &String| cell.chars().count();
    let width = |column| rows.iter().filter_map(|row| row.get(column)).map(length).max();
    let widths = (0_usize..).map_while(width).collect_vec();
    let pad = |(column, cell): (usize, &String)| {
        // A format's own width panics above 65,535.
        let space = " ".repeat(widths[column] - length(cell));
        if column < left { format!("{cell}{space}") } else { format!("{space}{cell}") }
    };
    let line = |row: &Vec<String>| row.iter().enumerate().map(pad).join("   ");
    rows.iter().map(|row| line(row).trim_end().to_owned()).collect()
}

pub(super) fn status(is_complete: bool) -> Status {
    if is_complete { Status::Done } else { Status::Incomplete }
}

impl From<ReadError> for Failure {
    fn from(error: ReadError) -> Self {
        match error {
            ReadError::Invalid(errors) => {
                let lines = errors.iter().map(Diagnostic::to_string).join("\nerror: ");
                Self::Input(harmless(&lines))
            }
            _ => Self::System(error.to_string()),
        }
    }
}

impl From<WriteError> for Failure {
    fn from(error: WriteError) -> Self {
        match error.source.kind() {
            ErrorKind::NotADirectory => {
                Self::Input(format!("{error}; give --out a folder, and not a file"))
            }
            _ => Self::System(error.to_string()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn columns_line_up_at_any_width() {
        let rows = |title: &str| {
            [["é", "1", title], ["abc", "22", "x"]].map(|row| row.map(String::from).to_vec())
        };
        assert_eq!(grid(&rows("yy")), ["é      1   yy", "abc   22    x"]);
        assert_eq!(columns(&rows(&"y".repeat(70_000)), 3)[1], "abc   22   x");
    }
}
