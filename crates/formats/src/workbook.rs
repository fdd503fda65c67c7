//! Workbooks, xlsx and ods, whose cells are read as the text that a person would type for them.

mod grid;
mod ods;
mod xlsx;

use std::fmt::Display;
use std::io::{self, BufReader, Cursor, Read};

use calamine::{Reader, Xlsx};
use itertools::Itertools;
use zip::ZipArchive;

use crate::diagnostic::Report;
use crate::limits::MAX_UNPACKED_BYTES;
use crate::sheet::{HeaderScore, Sheet};
use crate::{Diagnostic, Location};
use grid::{Budget, Grid};

const ZIP: &[u8] = b"PK\x03\x04";

/// The container of old Excel files, and of new ones that have a password.
const COMPOUND_FILE: &[u8] = b"\xd0\xcf\x11\xe0";

pub(crate) struct Workbook {
    file: Location,
    sheets: Sheets,
    budget: Budget,
}

enum Sheets {
    Xlsx(Box<Xlsx<Cursor<Vec<u8>>>>),
    /// All its sheets are in one stream, and so are read together.
    Ods(Vec<(String, Grid)>),
}

/// Why a workbook cannot be read.
#[derive(Debug, thiserror::Error)]
enum Refusal {
    #[error("the workbook unpacks to over the limit of {} GiB; save its tables as CSV files", MAX_UNPACKED_BYTES >> 30)]
    TooLarge,
    #[error("this is an old Excel file, or it has a password; save it as xlsx with none")]
    OldOrLocked,
    #[error("this is not a sound xlsx or ods workbook ({0}); open it and save it again")]
    Damaged(String),
}

fn damaged(cause: impl Display) -> Refusal {
    Refusal::Damaged(cause.to_string())
}

impl Workbook {
    /// Goes by the contents, since exports often have the wrong extension.
    pub(crate) fn is_one(bytes: &[u8]) -> bool {
        bytes.starts_with(ZIP) || bytes.starts_with(COMPOUND_FILE)
    }

    pub(crate) fn open(bytes: Vec<u8>, file: Location) -> Result<Self, Diagnostic> {
        let mut budget = Budget::default();
        match Sheets::open(bytes, &mut budget) {
            Ok(sheets) => Ok(Self { file, sheets, budget }),
            Err(refusal) => Err(file.says(refusal)),
        }
    }

    pub(crate) fn sheet_names(&self) -> Vec<String> {
        match &self.sheets {
            Sheets::Xlsx(book) => book.sheet_names(),
            Sheets::Ods(grids) => grids.iter().map(|(name, _)| name.clone()).collect(),
        }
    }

    pub(crate) fn locate(&self, sheet: &str) -> Location {
        Location::file(format!("{}, sheet `{sheet}`", self.file))
    }

    /// Takes a sheet, which can be done once.
    pub(crate) fn sheet(&mut self, name: &str) -> Result<Sheet, Diagnostic> {
        let location = self.locate(name);
        let grid = match &mut self.sheets {
            Sheets::Xlsx(book) => xlsx::read(book, name, &mut self.budget),
            Sheets::Ods(grids) => {
                let found = grids.iter().position(|(known, _)| known == name);
                Ok(found.map(|index| grids.remove(index).1).unwrap_or_default())
            }
        };
        grid.map_err(|refusal| location.clone().says(refusal))?
            .into_sheet(location, &mut self.budget)
    }

    /// The first of the sheets with the best header.
    pub(crate) fn best_sheet(
        mut self,
        score: HeaderScore,
        report: &mut Report,
    ) -> Result<Sheet, Diagnostic> {
        let sheets: Vec<_> =
            self.sheet_names().iter().map(|name| self.sheet(name)).try_collect()?;
        let best =
            sheets.into_iter().max_set_by_key(|sheet| sheet.header(score).map(|(_, score)| score));
        let mut best = best.into_iter();
        let first = best.next().unwrap_or_else(|| Sheet::new(self.file));
        for other in best {
            report.warn(
                other.location(),
                format!("this is not read, because {} is", first.location()),
            );
        }
        Ok(first)
    }
}

impl Sheets {
    fn open(bytes: Vec<u8>, budget: &mut Budget) -> Result<Self, Refusal> {
        if bytes.starts_with(COMPOUND_FILE) {
            return Err(Refusal::OldOrLocked);
        }
        let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
        check_unpacked_size(&mut archive)?;
        if let Ok(content) = archive.by_name("content.xml") {
            return ods::read(BufReader::new(content), budget).map(Self::Ods);
        }
        Ok(Self::Xlsx(Box::new(Xlsx::new(archive.into_inner()).map_err(damaged)?)))
    }
}

/// Refuses by the sizes that the archive declares, and then holds each part to its word.
fn check_unpacked_size(archive: &mut ZipArchive<Cursor<Vec<u8>>>) -> Result<(), Refusal> {
    let mut declared = 0u64;
    for index in 0..archive.len() {
        declared = declared.saturating_add(archive.by_index(index).map_err(damaged)?.size());
    }
    if declared > MAX_UNPACKED_BYTES {
        return Err(Refusal::TooLarge);
    }
    for index in 0..archive.len() {
        let part = archive.by_index(index).map_err(damaged)?;
        let size = part.size();
        if io::copy(&mut part.take(size + 1), &mut io::sink()).map_err(damaged)? > size {
            return Err(damaged("a part is larger than it declares"));
        }
    }
    Ok(())
}
