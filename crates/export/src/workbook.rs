//! A workbook: the list of sections, and the week of each room and each instructor.

use std::collections::BTreeMap;

use itertools::Itertools;
use rust_xlsxwriter::{
    DocProperties, ExcelDateTime, Format, FormatAlign, FormatBorder, Workbook, Worksheet, XlsxError,
};

use crate::grid::{DAY_NAMES, Entry, Week};
use crate::table::{self, COLUMNS};
use crate::{ExportError, Extract};

/// The most UTF-16 units that Excel lets a cell hold, halved so that any characters fit.
const MAX_CELL_CHARS: usize = 32_767 / 2;

/// In pixels. One long title must not push the other columns off the screen.
const MAX_FITTED_WIDTH: u32 = 320;

/// In characters: room for a section's id and a name on each line.
const DAY_WIDTH: u8 = 26;

impl Extract<'_> {
    /// An xlsx file. Text is stored as text, so a title such as `=SUM(A1)` is never run.
    pub(crate) fn workbook(&self) -> Result<Vec<u8>, ExportError> {
        self.write_workbook().map_err(|error| ExportError::Workbook(error.into()))
    }

    fn write_workbook(&self) -> Result<Vec<u8>, XlsxError> {
        let mut workbook = Workbook::new();
        // The default is the present, which would make equal timetables differ.
        let created = ExcelDateTime::from_ymd(2000, 1, 1)?;
        workbook.set_properties(&DocProperties::new().set_creation_datetime(&created));

        self.list(workbook.add_worksheet().set_name("Sections")?)?;
        let (days, sheet) = (self.days(), workbook.add_worksheet().set_name("Rooms")?);
        grid(sheet, "room", &days, &self.room_weeks(), |entry| {
            entry.listed.instructors.join(", ")
        })?;
        let sheet = workbook.add_worksheet().set_name("Instructors")?;
        grid(sheet, "instructor", &days, &self.instructor_weeks(), |entry| {
            entry.place.room.clone()
        })?;
        workbook.save_to_buffer()
    }

    fn list(&self, sheet: &mut Worksheet) -> Result<(), XlsxError> {
        for (row, values) in (1..).zip(self.rows()) {
            for (column, value) in (0..).zip(&values) {
                match value.as_f64() {
                    Some(number) => sheet.write_number(row, column, number)?,
                    None => sheet.write_string(row, column, clipped(&table::text(value)))?,
                };
            }
        }
        head(sheet, &COLUMNS, self.len() as u32)
    }
}

fn grid(
    sheet: &mut Worksheet,
    owner: &str,
    days: &[usize],
    weeks: &BTreeMap<&str, Week>,
    detail: fn(&Entry) -> String,
) -> Result<(), XlsxError> {
    let within = Format::new().set_text_wrap().set_align(FormatAlign::Top);
    let first = within.clone().set_border_top(FormatBorder::Thin);
    let lines = |entry: &Entry| {
        let weeks = entry.weeks.map(|weeks| format!("weeks {weeks}")).unwrap_or_default();
        let lines = [entry.section, &entry.listed.title, &detail(entry), &weeks];
        lines.iter().filter(|line| !line.is_empty()).join("\n")
    };
    let mut row = 0;
    for (name, week) in weeks {
        for (index, ((start, end), cells)) in week.iter().enumerate() {
            row += 1;
            // The name is on every row, so that the filter keeps a whole week.
            let heads = [name.to_string(), format!("{start}-{end}")];
            let cells = days.iter().map(|&day| cells[day].iter().map(lines).join("\n\n"));
            for (column, text) in (0..).zip(heads.into_iter().chain(cells)) {
                let format = if index == 0 { &first } else { &within };
                sheet.write_string_with_format(row, column, clipped(&text), format)?;
            }
        }
    }
    let header = [owner, "hours"].into_iter().chain(days.iter().map(|&day| DAY_NAMES[day]));
    head(sheet, &header.collect_vec(), row)?;
    sheet.set_column_range_width(2, days.len() as u16 + 1, DAY_WIDTH)?;
    Ok(())
}

/// Gives a filled sheet a header that stays in view, filters, and heads every printed page.
fn head(sheet: &mut Worksheet, header: &[&str], rows: u32) -> Result<(), XlsxError> {
    let format = Format::new().set_bold().set_background_color(0xE8_EC_F2);
    sheet.write_row_with_format(0, 0, header.iter().copied(), &format)?;
    sheet.autofilter(0, 0, rows, header.len() as u16 - 1)?.set_freeze_panes(1, 1)?;
    sheet.set_repeat_rows(0, 0)?.set_landscape().set_print_fit_to_pages(1, 0);
    sheet.set_autofit_max_width(MAX_FITTED_WIDTH).autofit();
    Ok(())
}

fn clipped(text: &str) -> &str {
    text.char_indices().nth(MAX_CELL_CHARS).map_or(text, |(end, _)| &text[..end])
}
