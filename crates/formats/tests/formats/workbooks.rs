//! A term, or one of its tables, as an xlsx or ods workbook.

use std::io::{Cursor, Write};

use aula_formats::{read_term, write_starter};
use itertools::Itertools;
use jiff::civil::date;
use rust_xlsxwriter::{ExcelDateTime, Format, Workbook, Worksheet, XlsxError};
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use crate::support::{Files, Folder, assert_messages};

fn xlsx(fill: impl FnOnce(&mut Worksheet) -> Result<&mut Worksheet, XlsxError>) -> Vec<u8> {
    let mut book = Workbook::new();
    book.add_worksheet().write(0, 0, "Notes").expect("the cell is sound");
    fill(book.add_worksheet()).expect("the cells are sound");
    book.save_to_buffer().expect("the workbook is sound")
}

pub(crate) fn zipped<'a>(parts: impl IntoIterator<Item = (&'a str, &'a [u8])>) -> Vec<u8> {
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, contents) in parts {
        archive.start_file(name, SimpleFileOptions::default()).expect("the name is new");
        archive.write_all(contents).expect("memory takes it");
    }
    archive.finish().expect("memory takes it").into_inner()
}

/// Sheets whose rows are lines and whose cells are parted by `|`. A cell that starts with a space
/// gives its attributes, then `>` and what it holds.
fn ods(sheets: &[(&str, &str)]) -> Vec<u8> {
    let cell = |cell: &str| match cell.strip_prefix(' ') {
        Some(typed) => format!("<table:table-cell {typed}</table:table-cell>"),
        None => format!("<table:table-cell><text:p>{cell}</text:p></table:table-cell>"),
    };
    let row = |row: &str| {
        format!("<table:table-row>{}</table:table-row>", row.split('|').map(cell).join(""))
    };
    let blank = r#"<table:table-row table:number-rows-repeated="1048000"><table:table-cell table:number-columns-repeated="16384"/></table:table-row>"#;
    let sheet = |(name, rows): &(&str, &str)| {
        format!(
            r#"<table:table table:name="{name}">{}{blank}</table:table>"#,
            rows.lines().map(row).join("")
        )
    };
    let content = format!(
        "<office:document-content>{}</office:document-content>",
        sheets.iter().map(sheet).join("")
    );
    zipped([("content.xml", content.as_bytes())])
}

fn alone(name: &str, workbook: Vec<u8>) -> Files {
    Files(Default::default()).with(name, workbook)
}

#[test]
fn the_starter_is_the_same_term_as_a_folder_and_as_a_workbook() {
    let folder = Folder::new();
    let [as_folder, as_workbook] = ["term", "term.xlsx"].map(|name| {
        let path = folder.path().join(name);
        write_starter(&path).unwrap();
        read_term(&path).unwrap()
    });
    assert_eq!(as_folder.term.catalogue(), as_workbook.term.catalogue());
    assert_eq!(as_folder.ballots, as_workbook.ballots);
    assert_eq!((as_folder.warnings, as_workbook.warnings), (vec![], vec![]));
    assert_eq!(&*as_workbook.ballots.students[0], "0001");
}

#[test]
fn xlsx_cells_are_read_as_they_are_shown() {
    let rooms = xlsx(|sheet| {
        sheet.write_row(2, 1, ["Room", "Capacity", "Campus"])?;
        sheet.write_with_format(3, 1, 7, &Format::new().set_num_format("000"))?.write(
            3,
            2,
            (0.1 + 0.2) * 100.0,
        )?;
        sheet.write(4, 1, 101)?.merge_range(3, 3, 4, 3, "North", &Format::new())
    });
    let times = xlsx(|sheet| {
        let clock = Format::new().set_num_format("h:mm AM/PM");
        sheet.write_row(0, 0, ["time", "days", "start", "end"])?.write_row(1, 0, ["t", "TTh"])?;
        sheet
            .write_with_format(1, 2, ExcelDateTime::from_hms(13, 20, 0)?, &clock)?
            .write(1, 3, 1435)
    });
    let files =
        Files::new().without("rooms.csv").with("rooms.xlsx", rooms).with("times.csv", times).read();
    let catalogue = files.term.catalogue();
    let rooms =
        catalogue.rooms.iter().map(|row| (&*row.room, row.capacity, &*row.campus)).collect_vec();
    assert_eq!(rooms, [("007", Some(30), "North"), ("101", None, "North")]);
    assert_eq!(aula_explain::wording::hours(&catalogue.times[0].hours), "TR 13:20-14:35");
}

#[test]
fn an_error_names_its_sheet_and_row() {
    let rooms = xlsx(|sheet| {
        sheet.set_name("All")?.write_row(1, 0, ["room", "capacity"])?.write_row(5, 0, ["A", "big"])
    });
    assert_messages(
        Files::new().with("rooms.csv", rooms).errors(),
        &["rooms.csv, sheet `All`, row 6, column `capacity`"],
    );
}

pub(crate) fn ods_term() -> Vec<u8> {
    ods(&[
        (
            "Settings",
            "id|timezone|first day|last day\nt|UTC| office:date-value=\"2027-09-06\"><text:p>6/9/27</text:p>|2027-12-10",
        ),
        (
            "Times",
            "time|days|start|end\nt|M| office:time-value=\"PT13H20M00S\"><text:p>1:20</text:p>|14:00",
        ),
        (
            "Rooms",
            "room|capacity|campus\n office:value=\"7\"><text:p>007</text:p>| office:value=\"1200\"><text:p>1.200</text:p>| table:number-rows-spanned=\"2\"><text:p>North</text:p>\nA<text:s text:c=\"2\"/>&amp; <text:span>B</text:span>",
        ),
        (
            "Sections",
            "course|section|title\n table:number-columns-repeated=\"2\"><office:annotation><text:p>a note</text:p></office:annotation><text:p>CS 1</text:p>|Code",
        ),
        ("Ballots", ""),
    ])
}

#[test]
fn an_ods_workbook_with_real_values() {
    let files = alone("term.ods", ods_term()).read();
    let catalogue = files.term.catalogue();
    assert_eq!(catalogue.settings.first_day, date(2027, 9, 6));
    assert_eq!(catalogue.times[0].hours.start.to_string(), "13:20");
    let rooms =
        catalogue.rooms.iter().map(|row| (&*row.room, row.capacity, &*row.campus)).collect_vec();
    assert_eq!(rooms, [("007", Some(1200), "North"), ("A  & B", None, "North")]);
    assert_eq!([&catalogue.sections[0].section, &catalogue.sections[0].title], ["CS 1", "Code"]);
}

#[test]
fn a_formula_without_its_value_is_not_a_blank() {
    let rooms = ods(&[("rooms", "room|capacity\nA| table:formula=\"of:=2*20\">")]);
    assert_messages(
        Files::new().with("rooms.csv", rooms).errors(),
        &["row 2, column `capacity`: `#NOT-CALCULATED!`"],
    );
}

#[test]
fn a_missing_sheet_is_named() {
    let errors = alone("term.ods", ods(&[("rooms", "room\nA"), ("section", "course\nB")])).errors();
    assert_messages(
        errors,
        &[
            "the sheet `term` is missing",
            "the sheet `times` is missing",
            "sheet `section`: the sheet `sections` is missing; if this is it",
        ],
    );
}

#[test]
fn workbooks_past_the_limits_are_refused() {
    let repeated =
        ods(&[("rooms", " table:number-columns-repeated=\"4000000000\"><text:p>x</text:p>")]);
    assert_messages(alone("term.ods", repeated).errors(), &["over the limit of 1 GiB"]);
    let deep = zipped([("content.xml", "<a>".repeat(100).as_bytes())]);
    assert_messages(alone("term.ods", deep).errors(), &["nests over the limit"]);

    let declaring = |size: u32| {
        let mut book = zipped([("xl/workbook.xml", &[b' '; 1000][..])]);
        let directory = book.windows(4).position(|bytes| bytes == b"PK\x01\x02").unwrap();
        book[directory + 24..][..4].copy_from_slice(&size.to_le_bytes());
        alone("term.xlsx", book).errors()
    };
    assert_messages(declaring(2 << 30), &["over the limit of 1 GiB"]);
    assert_messages(declaring(10), &["not a sound xlsx or ods workbook"]);
}

#[test]
fn other_files_are_refused_with_what_to_do() {
    assert_messages(
        alone("term.xlsx", b"\xd0\xcf\x11\xe0\xa1\xb1".into()).errors(),
        &["old Excel file, or it has a password"],
    );
    assert_messages(alone("term.xlsx", b"PK\x03\x04cut short".into()).errors(), &["save it again"]);
    assert_messages(alone("term.xlsx", b"room\n".into()).errors(), &["this is not a term"]);
}

#[test]
fn settings_in_rows_may_have_a_title_and_notes() {
    let rows = [
        ("t", "id"),
        ("UTC", "Time zone"),
        ("2027-09-06", "first_day"),
        ("2027-12-10", "last_day"),
    ];
    let with = |header, row: fn(&(&str, &str)) -> String| {
        let settings = format!("Autumn\n{header}{}", rows.iter().map(row).join("\n"));
        let tables =
            [("times", "time|days|hours\nt|M|9-10"), ("rooms", "room"), ("sections", "course")];
        alone("term.ods", ods(&[&[("term", settings.as_str())], &tables[..]].concat())).read()
    };
    let plain = with("", |(value, key)| format!("{key}|{value}"));
    let noted = with("Value|Key|Notes\n", |(value, key)| format!("{value}|{key}|ask Ana"));
    assert_eq!(
        (plain.term.settings(), &*noted.term.settings().timezone),
        (noted.term.settings(), "UTC")
    );
    assert_eq!((plain.warnings, noted.warnings), (vec![], vec![]));
}
