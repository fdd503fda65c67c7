//! What is wrong with a file, and where.

use std::fmt;
use std::io;

use itertools::Itertools;
use serde::Serialize;

use crate::limits::MAX_MESSAGES;

/// A file, or a part of one.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
pub struct Location {
    /// The file's path, and the sheet's name if it is a workbook.
    pub file: String,
    #[serde(flatten)]
    pub position: Option<Position>,
    /// The column's header as the file spells it, or a setting's key.
    pub column: Option<String>,
}

/// Numbered from 1, as a spreadsheet or an editor shows it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Position {
    Row(usize),
    Line(usize),
}

impl Location {
    pub(crate) fn file(file: impl fmt::Display) -> Self {
        Self { file: file.to_string(), position: None, column: None }
    }

    pub(crate) fn at(self, position: Position) -> Self {
        Self { position: Some(position), ..self }
    }

    pub(crate) fn column(self, column: &str) -> Self {
        Self { column: Some(column.to_owned()), ..self }
    }

    pub(crate) fn says(self, message: impl fmt::Display) -> Diagnostic {
        // A cell may hold a line break, and a message is one line.
        Diagnostic { location: self, message: message.to_string().replace('\n', "\\n"), repeats: 0 }
    }
}

impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.file)?;
        match self.position {
            Some(Position::Row(row)) => write!(f, ", row {row}")?,
            Some(Position::Line(line)) => write!(f, ", line {line}")?,
            None => {}
        }
        match (&self.column, self.position) {
            (Some(column), Some(Position::Row(_))) => write!(f, ", column `{column}`"),
            (Some(key), _) => write!(f, ", `{key}`"),
            (None, _) => Ok(()),
        }
    }
}

/// An error or a warning.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
pub struct Diagnostic {
    #[serde(flatten)]
    pub location: Location,
    /// The cause, and the likely fix.
    pub message: String,
    /// The other rows of the column that have the same fault.
    pub repeats: usize,
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.location, self.message)?;
        match self.repeats {
            0 => Ok(()),
            repeats => write!(f, " (and {repeats} more like it)"),
        }
    }
}

#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ReadError {
    /// The files are at fault. The errors come file by file, in the order of their rows.
    #[error("{}", .0.iter().format("\n"))]
    Invalid(Vec<Diagnostic>),
    /// The machine is at fault.
    #[error("cannot read {file}: {source}")]
    Io { file: String, source: io::Error },
}

impl From<Diagnostic> for ReadError {
    fn from(error: Diagnostic) -> Self {
        Self::Invalid(vec![error])
    }
}

/// Gathers the errors and warnings of one reading.
#[derive(Default)]
pub(crate) struct Report {
    errors: Messages,
    warnings: Messages,
    /// The first failure of the machine, which makes the rest moot.
    failure: Option<ReadError>,
    error_count: usize,
}

impl Report {
    pub(crate) fn error(&mut self, location: Location, message: impl fmt::Display) {
        self.error_count += 1;
        self.errors.add(location.says(message));
    }

    pub(crate) fn warn(&mut self, location: Location, message: impl fmt::Display) {
        self.warnings.add(location.says(message));
    }

    /// The value of a step that may have failed as a whole.
    pub(crate) fn keep<T>(&mut self, step: Result<T, ReadError>) -> Option<T> {
        match step {
            Ok(value) => return Some(value),
            Err(ReadError::Invalid(errors)) => {
                errors.into_iter().for_each(|error| self.error(error.location, error.message));
            }
            Err(failure) => _ = self.failure.get_or_insert(failure),
        }
        None
    }

    pub(crate) fn error_count(&self) -> usize {
        self.error_count
    }

    /// What was read and its warnings, unless there were errors.
    pub(crate) fn finish<T>(self, read: Option<T>) -> Result<(T, Vec<Diagnostic>), ReadError> {
        match (self.failure, read) {
            (Some(failure), _) => Err(failure),
            (None, Some(read)) if self.error_count == 0 => Ok((read, self.warnings.in_order())),
            (None, _) => Err(ReadError::Invalid(self.errors.in_order())),
        }
    }
}

/// Messages by file, with repeats folded.
#[derive(Default)]
struct Messages(Vec<FileMessages>);

struct FileMessages {
    kept: Vec<Diagnostic>,
    dropped: usize,
}

impl Messages {
    fn add(&mut self, new: Diagnostic) {
        let in_file = |file: &&mut FileMessages| file.kept[0].location.file == new.location.file;
        let Some(file) = self.0.iter_mut().find(in_file) else {
            return self.0.push(FileMessages { kept: vec![new], dropped: 0 });
        };
        let is_same = |old: &Diagnostic| {
            old.message == new.message && old.location.column == new.location.column
        };
        match file.kept.iter().position(is_same) {
            Some(same) => {
                let old = &mut file.kept[same];
                old.repeats += 1;
                old.location.position = old.location.position.min(new.location.position);
            }
            None if file.kept.len() < MAX_MESSAGES => file.kept.push(new),
            None => file.dropped += 1,
        }
    }

    fn in_order(self) -> Vec<Diagnostic> {
        let of_file = |FileMessages { mut kept, dropped }| {
            kept.sort_by_key(|message| message.location.position);
            if dropped > 0 {
                let file = Location::file(&kept[0].location.file);
                kept.push(file.says(format!("{dropped} more are not shown; mend these first")));
            }
            kept
        };
        self.0.into_iter().flat_map(of_file).collect()
    }
}
