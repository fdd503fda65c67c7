//! Finds which file, or which sheet of a workbook, holds each part of a term.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use aula_model::{Suggestion, Table as Part};
use itertools::Itertools;

use super::columns::{self, CATALOGUE};
use super::settings;
use crate::diagnostic::Report;
use crate::entries::Entries;
use crate::input::{Input, unreadable};
use crate::sheet::cell::key;
use crate::table::Table;
use crate::{Location, ReadError};

const REQUIRED: [Part; 4] = [Part::Settings, Part::Times, Part::Rooms, Part::Sections];

/// The kinds of file that may hold a table. Of two with one name, the earlier kind is read.
const TABLE_EXTENSIONS: [&str; 3] = ["csv", "tsv", "txt"];

/// The name of a part's file without its extension, and of its sheet.
pub(super) fn stem(part: Part) -> String {
    if part == Part::Settings { "term".into() } else { part.to_string() }
}

pub(super) fn file_name(part: Part) -> String {
    stem(part) + if part == Part::Settings { ".toml" } else { ".csv" }
}

fn all_parts() -> impl Iterator<Item = Part> + Clone {
    [Part::Settings, Part::Ballots].into_iter().chain(CATALOGUE)
}

pub(super) struct Parts {
    /// The folder or the workbook.
    pub whole: Location,
    found: BTreeMap<Part, Input>,
}

impl Parts {
    pub(super) fn on_disk(path: &Path, report: &mut Report) -> Result<Self, ReadError> {
        let list = || fs::read_dir(path)?.map_ok(|entry| Input::on_disk(entry.path())).collect();
        let inputs: std::io::Result<_> = list();
        let inputs = inputs.map_err(|error| unreadable(path, error))?;
        Self::of_files(Location::file(path.display()), inputs, report)
    }

    pub(super) fn of_files(
        whole: Location,
        inputs: Vec<Input>,
        report: &mut Report,
    ) -> Result<Self, ReadError> {
        let mut parts = Self { whole, found: BTreeMap::new() };
        let mut strays = Vec::new();
        let ranked = inputs.into_iter().filter_map(|input| Some((preference(&input.path)?, input)));
        for (_, input) in ranked.sorted_by(|a, b| (a.0, &b.1.path).cmp(&(b.0, &a.1.path))) {
            let name = input.path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
            match all_parts().find(|&part| stem(part) == key(&name)) {
                Some(part) if parts.found.contains_key(&part) => {
                    let read = parts.found[&part].path.display();
                    report.warn(input.location(), format!("this is not read, because {read} is"));
                }
                Some(part) => _ = parts.found.insert(part, input),
                None => strays.push((name, input.location())),
            }
        }
        if parts.found.is_empty() {
            let message = "this is not a term: it has no term.toml; `aula init` writes a starter";
            return Err(parts.whole.says(message).into());
        }
        parts.check_missing(&strays, report);
        Ok(parts)
    }

    /// Reports the required parts that are missing, and the names that nearly name a missing part.
    fn check_missing(&self, strays: &[(String, Location)], report: &mut Report) {
        for part in all_parts().filter(|part| !self.found.contains_key(part)) {
            let (wanted, file) = (stem(part), file_name(part));
            let is_near = |name: &str| {
                let name = key(name);
                name.contains(&wanted)
                    || Suggestion::among(&name, [wanted.as_str()].into_iter()) != Suggestion::None
            };
            match (strays.iter().find(|(name, _)| is_near(name)), REQUIRED.contains(&part)) {
                (Some((_, near)), true) => report
                    .error(near.clone(), format!("`{file}` is missing; if this is it, rename it")),
                (Some((_, near)), false) => report
                    .warn(near.clone(), format!("this is not read; if it is `{file}`, rename it")),
                (None, true) => {
                    report.error(self.whole.clone(), format!("`{file}` is missing; add it"))
                }
                (None, false) => {}
            }
        }
    }

    pub(super) fn settings(&mut self, report: &mut Report) -> Option<Entries> {
        let entries =
            Entries::of_toml(self.found.remove(&Part::Settings)?, &settings::KEYS, report);
        report.keep(entries)
    }

    /// `None` if the term has no such table, or it is past reading.
    pub(super) fn table(&mut self, part: Part, report: &mut Report) -> Option<Table> {
        Table::read(self.found.remove(&part)?, &columns::schema(part), report)
    }
}

/// Where a file's kind comes in the order of preference, if it could hold a part at all.
fn preference(path: &Path) -> Option<usize> {
    // Editors keep their locks and backups under such names.
    if path.file_name()?.to_string_lossy().starts_with(['.', '~']) {
        return None;
    }
    let extension = path.extension()?;
    ["toml"].iter().chain(&TABLE_EXTENSIONS).position(|known| extension.eq_ignore_ascii_case(known))
}
