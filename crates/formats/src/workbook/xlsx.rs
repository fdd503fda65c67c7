//! Reads a sheet of an xlsx workbook.

use std::io::Cursor;

use calamine::{DataRef, Style, Xlsx, XlsxError};

use super::grid::{Budget, Grid, clock_text, number_text};
use super::{Refusal, damaged};
use crate::sheet::cell::NOT_CALCULATED;

type Book = Xlsx<Cursor<Vec<u8>>>;

const SECONDS_A_DAY: f64 = 86_400.0;

/// The serial number of the last day of the year 9999.
const LAST_DATE: f64 = 2_958_465.0;

pub(super) fn read(book: &mut Book, name: &str, budget: &mut Budget) -> Result<Grid, Refusal> {
    let (mut grid, mut has_empty_cells) = (Grid::default(), false);
    let mut put = |(row, column): (u32, u32), text: &str| {
        grid.fill(row..row.saturating_add(1), column..column.saturating_add(1), text, budget)
    };
    let mut cells = match book.worksheet_cells_reader(name) {
        Err(XlsxError::NotAWorksheet(_)) => return Ok(grid),
        opened => opened.map_err(damaged)?,
    };
    while let Some((cell, style)) = cells.next_cell_with_style_id().map_err(damaged)? {
        has_empty_cells |= *cell.get_value() == DataRef::Empty;
        put(cell.get_position(), &text(cell.get_value(), cells.styles().get(style)))?;
    }
    drop(cells);

    // Programs that write a formula often leave its value out, which must not pass for a blank.
    let mut cells = book.worksheet_cells_reader(name).map_err(damaged)?;
    while has_empty_cells && let Some(cell) = cells.next_cell_with_formula().map_err(damaged)? {
        if cell.formula.is_some() && cell.value == DataRef::Empty {
            put(cell.pos, NOT_CALCULATED)?;
        }
    }
    drop(cells);

    for merged in book.merge_cells_by_sheet_name(name).map_err(damaged)? {
        grid.merge_down(merged.start.0..merged.end.0.saturating_add(1), merged.start.1, budget)?;
    }
    Ok(grid)
}

fn text(value: &DataRef, style: Option<&Style>) -> String {
    match value {
        DataRef::Empty => String::new(),
        DataRef::SharedString(text) => (*text).to_owned(),
        DataRef::String(text) | DataRef::DurationIso(text) => text.clone(),
        DataRef::DateTimeIso(text) => text.trim_end_matches("T00:00:00").to_owned(),
        DataRef::Bool(value) => value.to_string(),
        DataRef::Error(error) => error.to_string(),
        DataRef::Int(number) => padded(number.to_string(), style),
        DataRef::Float(number) => padded(number_text(*number), style),
        DataRef::DateTime(moment) => match moment.as_f64() {
            days @ 0.0..=1.0 => clock_text(days * SECONDS_A_DAY),
            days @ 1.0..=LAST_DATE => {
                let (year, month, day, ..) = moment.to_ymd_hms_milli();
                let date = format!("{year:04}-{month:02}-{day:02}");
                let clock = clock_text(days.fract() * SECONDS_A_DAY);
                if clock == "00:00" { date } else { format!("{date} {clock}") }
            }
            days => number_text(days),
        },
    }
}

/// An id such as `007` is often the number 7 in the format `000`.
fn padded(number: String, style: Option<&Style>) -> String {
    let format = style.and_then(|style| style.number_format.as_ref());
    let zeros = format
        .map(|format| &format.format_code)
        .filter(|code| code.bytes().all(|byte| byte == b'0'));
    let missing = zeros.map_or(0, |zeros| zeros.len().saturating_sub(number.len()));
    "0".repeat(missing) + &number
}
