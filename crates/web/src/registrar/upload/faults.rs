//! What is wrong with the files, each shown on the row that it is in.

use aula_explain::wording::number;
use aula_formats::{Diagnostic, Location, Position};
use maud::{Markup, html};

use super::Files;
use crate::view::{inline, scrolling, words};

/// The separators that spreadsheets save with.
const DELIMITERS: [u8; 4] = *b",;\t|";

/// Enough of a cell or a line to recognise it by.
const MAX_CHARS: usize = 120;

pub(super) fn in_place(heading: &str, faults: &[Diagnostic], files: &Files) -> Markup {
    html! {
        @for faults in faults.chunk_by(|a, b| a.location.file == b.location.file) {
            @let name = &faults[0].location.file;
            @let text = files.iter().find(|file| file.0 == *name).and_then(|file| str::from_utf8(&file.1).ok());
            section.card {
                h2 { (heading) " in " (name) }
                ul.rows {
                    @for Diagnostic { location, message, repeats } in faults {
                        li { div.whole {
                            @let place = location.to_string();
                            @if let Some(place) = place.strip_prefix(name).and_then(|rest| rest.strip_prefix(", ")) {
                                h3 { (inline(&words::sentence(place))) }
                            }
                            p { (inline(&words::sentence(message))) }
                            @if let Some(excerpt) = text.and_then(|text| excerpt(text, location)) { (excerpt) }
                            @if *repeats > 0 { small { "And " (number(*repeats)) " more like it." } }
                        } }
                    }
                }
            }
        }
    }
}

/// Unset where the place cannot be found again for certain, as in a workbook.
fn excerpt(text: &str, location: &Location) -> Option<Markup> {
    let clip = |text: &str| text.chars().take(MAX_CHARS).collect::<String>();
    match location.position? {
        Position::Line(line) => {
            Some(html! { p { mark { code { (clip(text.lines().nth(line.checked_sub(1)?)?)) } } } })
        }
        Position::Row(row) => {
            let column = location.column.as_deref()?;
            let (header, cells) = row_of(text, row, column)?;
            let table = html! {
                table.excerpt {
                    thead { tr { @for name in &header { th scope="col" { (clip(name)) } } } }
                    tbody { tr {
                        @for (index, name) in header.iter().enumerate() {
                            @let cell = clip(cells.get(index).unwrap_or_default());
                            td { @if name == column { mark { @if cell.is_empty() { "(blank)" } (cell) } } @else { (cell) } }
                        }
                    } }
                }
            };
            Some(scrolling(&location.to_string(), table))
        }
    }
}

/// The header that has `column`, and a row as a spreadsheet numbers it.
fn row_of(text: &str, row: usize, column: &str) -> Option<(csv::StringRecord, csv::StringRecord)> {
    // Blank lines count, which a CSV reader would skip, and a line break within quotes does not.
    let rows = || {
        let mut is_quoted = false;
        text.split(move |letter| {
            is_quoted ^= letter == '"';
            letter == '\n' && !is_quoted
        })
    };
    let cells = |line: &str, delimiter| {
        let mut reader = csv::ReaderBuilder::new();
        reader.has_headers(false).delimiter(delimiter).trim(csv::Trim::All);
        reader.from_reader(line.as_bytes()).into_records().next()?.ok()
    };
    let line = rows().nth(row.checked_sub(1)?)?;
    let top = rows().take(row - 1).find(|line| line.contains(column))?;
    DELIMITERS.into_iter().find_map(|delimiter| {
        let header =
            cells(top, delimiter).filter(|header| header.iter().any(|name| name == column))?;
        Some((header, cells(line, delimiter)?))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_row_is_found_as_a_spreadsheet_numbers_it() {
        let text = "Rooms\r\nroom;capacity\r\n\r\n\"A\nB\";1\r\nC;\"1;2\"\r\n";
        let (header, cells) = row_of(text, 5, "capacity").unwrap();
        assert_eq!((header, cells), (vec!["room", "capacity"].into(), vec!["C", "1;2"].into()));
        assert_eq!(
            [row_of(text, 9, "capacity"), row_of(text, 0, "room"), row_of(text, 5, "x")],
            [None, None, None]
        );
    }
}
