//! Reads the sheets of an ods workbook.
//!
//! `calamine` would expand repeated cells before any limit could apply, and gives neither merged
//! cells nor the leading zeros that a number is shown with.

use std::io::BufRead;

use jiff::SignedDuration;
use quick_xml::escape::unescape;
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use super::grid::{Budget, Grid, clock_text, number_text};
use super::{Refusal, damaged};
use crate::limits::MAX_XML_DEPTH;
use crate::sheet::cell::NOT_CALCULATED;

/// Drawings and notes nest deeper than cells do.
const MAX_DEPTH: usize = 2 * MAX_XML_DEPTH;

pub(super) fn read(
    content: impl BufRead,
    budget: &mut Budget,
) -> Result<Vec<(String, Grid)>, Refusal> {
    let mut reader = Reader::from_reader(content);
    reader.config_mut().expand_empty_elements = true;
    let (mut sheets, mut buffer) = (Sheets::default(), Vec::new());
    loop {
        buffer.clear();
        match reader.read_event_into(&mut buffer).map_err(damaged)? {
            Event::Start(tag) => sheets.open(&tag, budget)?,
            Event::End(tag) => sheets.close(tag.name().into_inner(), budget)?,
            Event::Text(text) => sheets.add_text(&text.xml10_content()),
            Event::CData(text) => sheets.add_text(&text.xml10_content()),
            Event::GeneralRef(name) => {
                sheets.add_text(&unescape(&format!("&{};", &*name)).map_err(damaged)?)
            }
            Event::Eof if sheets.depth > 0 => return Err(damaged("it ends early")),
            Event::Eof => return Ok(sheets.grids),
            _ => {}
        }
    }
}

#[derive(Default)]
struct Sheets {
    grids: Vec<(String, Grid)>,
    depth: usize,
    /// The first of the rows that the open row element stands for, and how many there are.
    row: u32,
    rows: u32,
    column: u32,
    cell: Option<OpenCell>,
}

struct OpenCell {
    tag: BytesStart<'static>,
    depth: usize,
    shown: String,
    /// Only the cell's own paragraphs are its text, and not those of a note on it.
    is_in_paragraph: bool,
}

impl Sheets {
    fn open(&mut self, tag: &BytesStart, budget: &mut Budget) -> Result<(), Refusal> {
        self.depth += 1;
        if self.depth > MAX_DEPTH {
            return Err(damaged(format!("its XML nests over the limit of {MAX_DEPTH} deep")));
        }
        match (tag.name().into_inner(), &mut self.cell) {
            ("table:table", None) => {
                self.grids
                    .push((attribute(tag, "table:name").unwrap_or_default(), Grid::default()));
                self.row = 0;
            }
            ("table:table-row", None) => {
                (self.rows, self.column) = (count(tag, "table:number-rows-repeated"), 0)
            }
            ("table:table-cell" | "table:covered-table-cell", None) => {
                self.cell = Some(OpenCell {
                    tag: tag.to_owned(),
                    depth: self.depth,
                    shown: String::new(),
                    is_in_paragraph: false,
                });
            }
            ("text:p", Some(cell)) if self.depth == cell.depth + 1 => {
                cell.shown.push('\n');
                cell.is_in_paragraph = true;
            }
            ("text:s", _) => {
                let spaces = count(tag, "text:c");
                budget.spend(1, spaces.into())?;
                self.add_text(&" ".repeat(spaces as usize));
            }
            ("text:line-break", _) => self.add_text("\n"),
            ("text:tab", _) => self.add_text("\t"),
            _ => {}
        }
        Ok(())
    }

    fn close(&mut self, name: &str, budget: &mut Budget) -> Result<(), Refusal> {
        if let Some(cell) = self.cell.take_if(|cell| cell.depth == self.depth) {
            let height = self.rows.max(count(&cell.tag, "table:number-rows-spanned"));
            let width = count(&cell.tag, "table:number-columns-repeated");
            let (rows, columns) = (
                self.row..self.row.saturating_add(height),
                self.column..self.column.saturating_add(width),
            );
            self.column = columns.end;
            if let Some((_, grid)) = self.grids.last_mut() {
                grid.fill(rows, columns, &cell.text(), budget)?;
            }
        } else if let Some(cell) = &mut self.cell {
            cell.is_in_paragraph &= self.depth > cell.depth + 1;
        } else if name == "table:table-row" {
            self.row = self.row.saturating_add(self.rows);
        }
        self.depth -= 1;
        Ok(())
    }

    fn add_text(&mut self, text: &str) {
        if let Some(cell) = self.cell.as_mut().filter(|cell| cell.is_in_paragraph) {
            cell.shown.push_str(text);
        }
    }
}

impl OpenCell {
    fn text(&self) -> String {
        let (shown, value) = (self.shown.trim(), |name| attribute(&self.tag, name));
        let number = || {
            let number = number_text(value("office:value")?.parse().ok()?);
            Some(if shown.trim_start_matches('0') == number { shown.to_owned() } else { number })
        };
        let clock = || {
            Some(clock_text(
                value("office:time-value")?.parse::<SignedDuration>().ok()?.as_secs_f64(),
            ))
        };
        let date = || Some(value("office:date-value")?.trim_end_matches("T00:00:00").to_owned());
        let missing = || {
            (value("table:formula").is_some()
                && value("office:value-type").is_none()
                && self.shown.is_empty())
            .then(|| NOT_CALCULATED.to_owned())
        };
        let typed = number().or_else(clock).or_else(date).or_else(|| value("office:boolean-value"));
        let written = || value("office:string-value").filter(|text| !text.is_empty());
        typed.or_else(written).or_else(missing).unwrap_or_else(|| shown.to_owned())
    }
}

fn attribute(tag: &BytesStart, name: &str) -> Option<String> {
    Some(tag.try_get_attribute(name).ok()??.normalized_value(XmlVersion::Implicit1_0).ok()?.into())
}

fn count(tag: &BytesStart, name: &str) -> u32 {
    attribute(tag, name).and_then(|count| count.parse().ok()).unwrap_or(1)
}
