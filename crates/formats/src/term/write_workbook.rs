//! Writes a term as one xlsx workbook, with real numbers, times and dates.

use aula_model::Clock;
use aula_model::table::{BALLOTS, BUSY, Kind, SETTINGS, Tables};
use jiff::civil::Date;
use rust_xlsxwriter::{ExcelDateTime, Format, Workbook, Worksheet, XlsxError};

use super::write::{TextTable, busy_records, entry_cells, or_blank, text_tables};
use super::{TermFiles, settings};

pub(super) fn workbook(files: &TermFiles) -> Result<Vec<u8>, XlsxError> {
    let (mut rows, mut busy) = (Vec::new(), Vec::new());
    for (student, ballot) in files.written() {
        rows.extend(ballot.entries.iter().map(|entry| entry_cells(student, entry).into()));
        busy.extend(busy_records(student, &ballot));
    }
    let header = BALLOTS.columns.iter().map(|column| column.name.into()).collect();
    let ballots = [TextTable { schema: &BALLOTS, header, rows }, TextTable::new(&BUSY, &busy)];
    let mut book = Workbook::new();
    add_settings(book.add_worksheet(), files.term.tables())?;
    for table in text_tables(files.term.tables()).chain(ballots) {
        add_table(book.add_worksheet(), &table)?;
    }
    book.save_to_buffer()
}

fn add_settings(sheet: &mut Worksheet, tables: &Tables) -> Result<(), XlsxError> {
    let settings = &tables.catalogue.settings;
    add_header(sheet.set_name(SETTINGS.name)?, ["setting", "value"])?;
    let mut rows = 1..;
    let mut add_key = |sheet: &mut Worksheet, key: &str| {
        let row = rows.next().unwrap_or_default();
        sheet.write_string(row, 0, key).map(|_| row)
    };
    for (key, text) in [
        ("id", settings.id.clone()),
        ("name", settings.name.clone()),
        ("timezone", settings.timezone.clone()),
        ("rule", settings.rule.to_string()),
        ("distinct_times", or_blank(settings.distinct_times)),
    ] {
        let row = add_key(sheet, key)?;
        sheet.write_string(row, 1, text)?;
    }
    let as_date = Format::new().set_num_format("yyyy-mm-dd");
    let dates: [(_, &[Date]); 3] = [
        ("first_day", &[settings.first_day]),
        ("last_day", &[settings.last_day]),
        ("holidays", &settings.holidays),
    ];
    for (key, dates) in dates {
        let row = add_key(sheet, key)?;
        for (date, column) in dates.iter().zip(1..) {
            sheet.write_datetime_with_format(
                row,
                column,
                ExcelDateTime::parse_from_str(&date.to_string())?,
                &as_date,
            )?;
        }
    }
    let depth = ("borda_depth".to_owned(), settings.borda_depth.to_string());
    for (key, text) in [depth].into_iter().chain(settings::further(tables)) {
        let row = add_key(sheet, &key)?;
        match text.parse::<u32>() {
            Ok(number) => sheet.write_number(row, 1, number)?,
            Err(_) => sheet.write_string(row, 1, text)?,
        };
    }
    sheet.autofit();
    Ok(())
}

fn add_table(sheet: &mut Worksheet, table: &TextTable) -> Result<(), XlsxError> {
    add_header(sheet.set_name(table.schema.name)?, table.header.iter().map(String::as_str))?;
    for (name, column) in table.header.iter().zip(0..) {
        let kind = table.schema.column(name).map(|column| column.kind);
        let (is_number, is_clock) =
            (matches!(kind, Some(Kind::Number { .. })), kind == Some(Kind::Clock));
        // Columns of text keep `007` from becoming 7, and `1-7` a date, when more is typed.
        let format = if is_number {
            "0"
        } else if is_clock {
            "[hh]:mm"
        } else {
            "@"
        };
        let format = Format::new().set_num_format(format);
        sheet.set_column_format(column, &format)?;
        for (cells, row) in table.rows.iter().zip(1..) {
            let text = &cells[usize::from(column)];
            let number = text.parse().ok().filter(|_| is_number);
            let share_of_day = |clock: Clock| f64::from(clock.0) / f64::from(Clock::END_OF_DAY.0);
            match number.or_else(|| text.parse().ok().filter(|_| is_clock).map(share_of_day)) {
                Some(value) => sheet.write_number_with_format(row, column, value, &format)?,
                None => sheet.write_string_with_format(row, column, text, &format)?,
            };
        }
    }
    sheet.autofit();
    Ok(())
}

fn add_header<'a>(
    sheet: &mut Worksheet,
    names: impl IntoIterator<Item = &'a str>,
) -> Result<(), XlsxError> {
    sheet.write_row_with_format(0, 0, names, &Format::new().set_bold())?;
    sheet.set_freeze_panes(1, 0).map(drop)
}
