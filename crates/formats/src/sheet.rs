//! A grid of clean cells, whichever kind of file it came from.

pub(crate) mod cell;
mod delimited;

use crate::diagnostic::Report;
use crate::input::{Input, check_memory, decode};
use crate::limits::{
    MAX_CELL_BYTES, MAX_CELLS, MAX_COLUMNS, MAX_ROWS, MAX_ROWS_ABOVE_HEADER, MEMORY_FOR_A_BYTE,
    MEMORY_FOR_A_ROW,
};
use crate::workbook::Workbook;
use crate::{Diagnostic, Location, Position, ReadError};

/// How well a cell would serve as a header of the table being sought. Zero is not at all.
pub(crate) type HeaderScore<'a> = &'a dyn Fn(&str) -> usize;

/// The rows that are not blank. All their text is one string, since ballots run to millions of rows.
#[derive(Debug)]
pub(crate) struct Sheet {
    file: Location,
    text: String,
    /// Where each cell starts in `text`, and then where the last ends.
    bounds: Vec<u32>,
    rows: Vec<RowSpan>,
}

#[derive(Debug, Clone, Copy)]
struct RowSpan {
    number: u32,
    /// The cells of this row and of all before it.
    cells_through: u32,
}

impl Sheet {
    /// Reads a file of one table, which is text or a workbook.
    pub(crate) fn read(
        input: Input,
        score: HeaderScore,
        report: &mut Report,
    ) -> Result<Self, ReadError> {
        let file = input.location();
        let bytes = input.bytes()?;
        if Workbook::is_one(&bytes) {
            return Ok(Workbook::open(bytes, file)?.best_sheet(score, report)?);
        }
        let text = decode(bytes, file.clone(), report)?;
        let lines = text.bytes().filter(|&byte| byte == b'\n').count();
        if lines > MAX_ROWS {
            return Err(file
                .says(format!("there are over {MAX_ROWS} rows; check that this is the right file"))
                .into());
        }
        check_memory(text.len() * MEMORY_FOR_A_BYTE + lines * MEMORY_FOR_A_ROW, file.clone())?;
        Ok(delimited::read(&text, file, score)?)
    }

    pub(crate) fn new(file: Location) -> Self {
        Self { file, text: String::new(), bounds: vec![0], rows: Vec::new() }
    }

    pub(crate) fn location(&self) -> Location {
        self.file.clone()
    }

    pub(crate) fn len(&self) -> usize {
        self.rows.len()
    }

    pub(crate) fn row(&self, index: usize) -> Cells<'_> {
        let RowSpan { number, cells_through } = self.rows[index];
        Cells {
            sheet: self,
            number: number as usize,
            bounds: &self.bounds[self.cells_before(index)..=cells_through as usize],
        }
    }

    pub(crate) fn rows_from(&self, first: usize) -> impl Iterator<Item = Cells<'_>> + Clone {
        (first..self.len()).map(|index| self.row(index))
    }

    /// The first of the rows near the top that look most like the header, and its score.
    pub(crate) fn header(&self, score: HeaderScore) -> Option<(usize, usize)> {
        let near_top = (0..self.len().min(MAX_ROWS_ABOVE_HEADER + 1)).rev();
        let scored = near_top.map(|index| (index, self.row(index).iter().map(score).sum()));
        scored.filter(|&(_, score)| score > 0).max_by_key(|&(_, score)| score)
    }

    /// Reports repeat their header on every page.
    pub(crate) fn repeats_header(&self, index: usize, header: usize) -> bool {
        let names = self.row(header);
        names.len() > 1 && self.row(index).iter().eq(names.iter())
    }

    fn cells_before(&self, index: usize) -> usize {
        index.checked_sub(1).map_or(0, |above| self.rows[above].cells_through as usize)
    }

    /// Adds a cell to the row being built.
    pub(crate) fn push(&mut self, number: usize, text: &str) -> Result<(), Diagnostic> {
        if text.len() > MAX_CELL_BYTES {
            let most = MAX_CELL_BYTES >> 20;
            return Err(self.refuse(number, format!("a cell is over the limit of {most} MiB")));
        }
        if self.bounds.len() - self.cells_before(self.len()) > MAX_COLUMNS {
            return Err(self.refuse(number, format!("there are over {MAX_COLUMNS} columns")));
        }
        let end = u32::try_from(self.text.len() + text.len())
            .ok()
            .filter(|_| self.bounds.len() <= MAX_CELLS);
        let Some(end) = end else {
            return Err(
                self.refuse(number, format!("there are over {MAX_CELLS} cells, or 4 GiB of text"))
            );
        };
        self.bounds.push(end);
        self.text.push_str(text);
        Ok(())
    }

    /// Ends the row being built, without its trailing blanks.
    pub(crate) fn end_row(&mut self, number: usize) -> Result<(), Diagnostic> {
        let first = self.cells_before(self.len());
        while let [.., start, end] = self.bounds[first..]
            && start == end
        {
            self.bounds.pop();
        }
        if self.bounds.len() > first + 1 {
            let [number, cells_through] =
                [number, self.bounds.len() - 1].map(|count| count.try_into().unwrap_or(u32::MAX));
            self.rows.push(RowSpan { number, cells_through });
        }
        if self.len() > MAX_ROWS {
            return Err(self.refuse(number, format!("there are over {MAX_ROWS} rows")));
        }
        Ok(())
    }

    fn refuse(&self, number: usize, cause: String) -> Diagnostic {
        let row = self.location().at(Position::Row(number));
        row.says(format!("{cause}; check that this is the right file"))
    }
}

/// A row of a sheet, up to its last filled cell.
#[derive(Clone, Copy)]
pub(crate) struct Cells<'a> {
    sheet: &'a Sheet,
    bounds: &'a [u32],
    pub number: usize,
}

impl<'a> Cells<'a> {
    pub(crate) fn len(self) -> usize {
        self.bounds.len() - 1
    }

    /// A cell's text, which is blank past the end of the row.
    pub(crate) fn get(self, index: usize) -> &'a str {
        match self.bounds.get(index..index + 2) {
            Some(&[start, end]) => &self.sheet.text[start as usize..end as usize],
            _ => "",
        }
    }

    pub(crate) fn iter(self) -> impl Iterator<Item = &'a str> + Clone {
        (0..self.len()).map(move |index| self.get(index))
    }

    pub(crate) fn location(self) -> Location {
        self.sheet.location().at(Position::Row(self.number))
    }
}
