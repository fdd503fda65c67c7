//! Finds which file, or which sheet of a workbook, holds each part of a term.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;
use std::fs;
use std::path::Path;

use aula_model::Suggestion;
use aula_model::table::{BALLOTS, BUSY, CATALOGUE, SETTINGS, Schema};
use itertools::Itertools;

use super::{columns, settings, strays};
use crate::diagnostic::Report;
use crate::entries::Entries;
use crate::input::{Input, unreadable};
use crate::sheet::cell::key;
use crate::sheet::{HeaderScore, Sheet};
use crate::table::Table;
use crate::workbook::Workbook;
use crate::{Location, ReadError};

/// A table, or the settings.
type Part = &'static Schema;

/// The kinds of file that may hold a part. Of two with one name, the earlier kind is read.
const EXTENSIONS: [&str; 6] = ["toml", "csv", "tsv", "txt", "xlsx", "ods"];
const WORKBOOKS: [&str; 2] = ["xlsx", "ods"];

pub(crate) fn file_name(part: Part) -> String {
    format!("{part}.{}", if *part == SETTINGS { "toml" } else { "csv" })
}

fn all_parts() -> impl Iterator<Item = Part> + Clone {
    [&SETTINGS, &BALLOTS, &BUSY].into_iter().chain(CATALOGUE.iter().copied())
}

/// Whether writing a term to `path` would replace a file or a term that is there.
pub fn holds_term(path: &Path) -> bool {
    path.is_file() || all_parts().any(|part| path.join(file_name(part)).exists())
}

/// Whether a folder has ballots, in a file of any kind.
pub(crate) fn holds_ballots(folder: &Path) -> bool {
    let mut files = fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path());
    files.any(|file| preference(&file).is_some() && part_named(&stem(&file)) == Some(&BALLOTS))
}

pub(super) struct Parts {
    /// The folder or the workbook.
    pub whole: Location,
    is_workbook: bool,
    found: BTreeMap<&'static str, Source>,
}

enum Source {
    File(Input),
    Sheet(Sheet),
}

impl Source {
    fn location(&self) -> Location {
        match self {
            Self::File(input) => input.location(),
            Self::Sheet(sheet) => sheet.location(),
        }
    }
}

impl Parts {
    pub(super) fn on_disk(path: &Path, report: &mut Report) -> Result<Self, ReadError> {
        if path.is_file() {
            return Self::of_workbook(Input::on_disk(path), report);
        }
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
        let unread_tables = strays::unread_tables(&inputs);
        let ranked = inputs.into_iter().filter_map(|input| Some((preference(&input.path)?, input)));
        let mut ranked = ranked.collect_vec();
        if let [(kind, _)] = ranked[..]
            && WORKBOOKS.contains(&EXTENSIONS[kind])
        {
            return Self::of_workbook(ranked.remove(0).1, report);
        }
        // Of `Rooms.csv` and `rooms.csv`, Aula's own spelling comes first.
        ranked.sort_by(|a, b| (a.0, &b.1.path).cmp(&(b.0, &a.1.path)));
        let mut parts = Self { whole, is_workbook: false, found: BTreeMap::new() };
        let mut strays = Vec::new();
        for (_, input) in ranked {
            let name = stem(&input.path);
            match part_named(&name) {
                Some(part) => parts.add(part, Source::File(input), report),
                None => strays.push((name, input.location())),
            }
        }
        parts.check(&strays, unread_tables, report)
    }

    fn of_workbook(input: Input, report: &mut Report) -> Result<Self, ReadError> {
        let whole = input.location();
        let bytes = input.bytes()?;
        if !Workbook::is_one(&bytes) {
            return Err(whole
                .says("this is not a term; name its folder, or an xlsx or ods workbook")
                .into());
        }
        let mut workbook = Workbook::open(bytes, whole.clone())?;
        let mut parts = Self { whole, is_workbook: true, found: BTreeMap::new() };
        let mut strays = Vec::new();
        for name in workbook.sheet_names() {
            let Some(part) = part_named(&name) else {
                let location = workbook.locate(&name);
                strays.push((name, location));
                continue;
            };
            let sheet = workbook.sheet(&name)?;
            if sheet.len() > 0 {
                parts.add(part, Source::Sheet(sheet), report);
            }
        }
        parts.check(&strays, Vec::new(), report)
    }

    fn add(&mut self, part: Part, source: Source, report: &mut Report) {
        match self.found.entry(part.name) {
            Entry::Vacant(vacant) => _ = vacant.insert(source),
            Entry::Occupied(read) => {
                report.warn(
                    source.location(),
                    format!("this is not read, because {} is", read.get().location()),
                );
            }
        }
    }

    /// Reports the required parts that are missing, the names that nearly name a missing part, and
    /// the other tables that are not read.
    fn check(
        self,
        strays: &[(String, Location)],
        mut unread_tables: Vec<Location>,
        report: &mut Report,
    ) -> Result<Self, ReadError> {
        let named = |part: Part| match self.is_workbook {
            true => format!("the sheet `{part}`"),
            false => format!("`{}`", file_name(part)),
        };
        if self.found.is_empty() {
            let message = format!(
                "this is not a term, as {} is missing; `aula init` writes a starter",
                named(&SETTINGS)
            );
            return Err(self.whole.says(message).into());
        }
        for part in all_parts().filter(|part| !self.found.contains_key(part.name)) {
            let (wanted, named) = (part.name, named(part));
            let is_near = |name: &str| {
                let name = key(name);
                name.contains(wanted)
                    || Suggestion::among(&name, [wanted].into_iter()) != Suggestion::None
            };
            let near = strays.iter().find(|(name, _)| is_near(name)).map(|(_, near)| near.clone());
            unread_tables.retain(|table| Some(table) != near.as_ref());
            match (near, part.is_required) {
                (Some(near), true) => {
                    report.error(near, format!("{named} is missing; if this is it, rename it"))
                }
                (Some(near), false) => {
                    report.warn(near, format!("this is not read; if it is {named}, rename it"))
                }
                (None, true) => {
                    report.error(self.whole.clone(), format!("{named} is missing; add it"))
                }
                (None, false) => {}
            }
        }
        strays::name(unread_tables, self.found.contains_key(BALLOTS.name), report);
        Ok(self)
    }

    pub(super) fn settings(&mut self, report: &mut Report) -> Option<Entries> {
        let known = settings::keys();
        let entries = match self.found.remove(SETTINGS.name)? {
            Source::Sheet(sheet) => Ok(Entries::of_sheet(&sheet, known, report)),
            Source::File(input) => Entries::of_toml(input, known, report),
        };
        report.keep(entries)
    }

    /// `None` if the term has no such table, or it is past reading.
    pub(super) fn table(&mut self, part: Part, report: &mut Report) -> Option<Table> {
        let source = self.found.remove(part.name)?;
        columns::with_schema(part, |schema| match source {
            Source::File(input) => Table::read(input, schema, report),
            Source::Sheet(sheet) => Table::of(sheet, schema, report),
        })
    }

    /// A table's cells, before any header is chosen.
    pub(super) fn sheet(
        &mut self,
        part: Part,
        score: HeaderScore,
        report: &mut Report,
    ) -> Option<Sheet> {
        match self.found.remove(part.name)? {
            Source::File(input) => {
                let sheet = Sheet::read(input, score, report);
                report.keep(sheet)
            }
            Source::Sheet(sheet) => Some(sheet),
        }
    }

    /// Sets aside, with a warning, a file that has a table's name and not its header. Terms from
    /// before the table was added may keep something else under that name, such as a roll.
    pub(super) fn table_if_it_is_one(&mut self, part: Part, report: &mut Report) -> Option<Table> {
        let (location, mut aside) = (self.found.get(part.name)?.location(), Report::default());
        let table = self.table(part, &mut aside);
        match aside.finish(Some(())) {
            Err(ReadError::Invalid(_)) if table.is_none() => {
                let required = part.columns.iter().filter(|column| column.is_required);
                let header = required.map(|column| column.name).join(",");
                report.warn(
                    location,
                    format!("this is not read; to have it read, start it with `{header}`"),
                );
            }
            read => {
                let warnings = report.keep(read).into_iter().flat_map(|((), warnings)| warnings);
                warnings.for_each(|warning| report.warn(warning.location, warning.message));
            }
        }
        table
    }
}

pub(super) fn stem(path: &Path) -> String {
    path.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}

pub(super) fn part_named(name: &str) -> Option<Part> {
    let name = key(name);
    all_parts().find(|&part| part.name == name || (*part == SETTINGS && name == "settings"))
}

/// Where a file's kind comes in the order of preference, if it could hold a part at all.
fn preference(path: &Path) -> Option<usize> {
    // Editors keep their locks and backups under such names.
    if path.file_name()?.to_string_lossy().starts_with(['.', '~']) {
        return None;
    }
    let extension = path.extension()?;
    EXTENSIONS.iter().position(|known| extension.eq_ignore_ascii_case(known))
}
