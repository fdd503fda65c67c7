//! A small made-up term that shows every table, for a registrar to type over.

use std::io::{self, Write};
use std::path::Path;

use super::read_uploaded_term;
use super::write_workbook::workbook;
use crate::{Output, WriteError};

macro_rules! files {
    ($($name:literal),*) => { &[$(($name, include_str!(concat!("starter/", $name)))),*] };
}

const FILES: &[(&str, &str)] = files![
    "term.toml",
    "times.csv",
    "rooms.csv",
    "sections.csv",
    "ballots.csv",
    // It has no rows: a student named here would stay a voter when the ballots are replaced.
    "busy.csv",
    "rankings.csv",
    "unavailable.csv",
    "travel.csv",
    "rules.csv",
    "policies.csv",
    "instructors.csv",
    "students.csv",
    "reserved.csv"
];

/// Writes the starter as a workbook if `path` ends in `.xlsx`, and otherwise as a folder.
pub fn write_starter(path: &Path) -> Result<(), WriteError> {
    let is_workbook =
        path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("xlsx"));
    let Some((folder, name)) = path.parent().zip(path.file_name()).filter(|_| is_workbook) else {
        let mut output = Output::new(path)?;
        FILES.iter().try_for_each(|(name, text)| output.text(name, text))?;
        return output.commit();
    };
    let files = FILES.iter().map(|&(name, text)| (name.into(), text.into())).collect();
    let term = read_uploaded_term(files).expect("the starter is well formed");
    let mut output = Output::new(folder)?;
    output.file(&name.to_string_lossy(), |file| {
        file.write_all(&workbook(&term).map_err(io::Error::other)?)
    })?;
    output.commit()
}
