//! What a mapping file can say.

use std::path::Path;

use super::*;
use crate::support::{assert_messages, errors};

#[test]
fn columns_are_recognised_by_content_and_a_mapping_overrides_them() {
    let export =
        "Title,Kurs,Wann,Exam,Wo\nRocks,GEO 1-02,MoWe 9:00AM - 9:50AM,Fr 1:00PM - 3:00PM,H 1\n";
    assert_eq!(
        sections(&import_text(export, None).unwrap()),
        ["GEO 1-02 | MW 09:00-09:50 | online |  | -"]
    );
    let mapped =
        import_text(export, Some("[columns]\nroom = \"wo\"\nmeetings = \"Exam\"\ntitle = \"\""))
            .unwrap();
    assert_eq!(sections(&mapped), ["GEO 1-02 | F 13:00-15:00 | H 1 |  | -"]);
    assert_eq!(mapped.catalogue.sections[0].title, "");
    assert_messages(
        errors(import_text(export, Some("[columns]\nroom = \"Wannn\""))),
        &["line 2…did you mean `Wann`?"],
    );
    assert_messages(
        errors(import_text(export, Some("[columns]\nrom = \"Wo\""))),
        &["did you mean `columns.room`?"],
    );
    assert_messages(
        errors(import_text("Course,Room\nGEO 1,H 1\n", None)),
        &["the days…--mapping", "the times"],
    );
}

#[test]
fn a_wrong_time_zone_or_path_is_refused() {
    assert_messages(
        errors(read_schedule(&fixture("exports/workday.csv"), None, "America/Detriot")),
        &["--timezone: …`America/Detroit`?"],
    );
    assert_messages(
        errors(read_schedule(Path::new("no/such.csv"), None, "UTC")),
        &["no/such.csv: there is no such file"],
    );
}

/// Also holds that the mapping which the import writes repeats it.
#[track_caller]
fn mapped(export: &str, mapping: &str) -> Import {
    let (folder, import) = (
        Folder::new(),
        import_text(export, Some(mapping)).unwrap_or_else(|errors| panic!("{errors}")),
    );
    import.write(folder.path()).expect("the folder can be written");
    let again = import_text(export, Some(&folder.text("import/mapping.toml")))
        .unwrap_or_else(|errors| panic!("{errors}"));
    assert_eq!(again.catalogue, import.catalogue);
    import
}

#[test]
fn the_names_of_days() {
    let export = "Course,Day,Time\nA 1,1,9:00-9:50\nA 2,24,10:00-10:50\nA 3,ST,11:00-11:50\n";
    assert_messages(
        errors(import_text(export, None)),
        &["2 of the 3 rows", "row 2, column `Day`: `1` is not…[days]…(2 rows)"],
    );
    let import = mapped(export, "[days]\n1 = \"Monday\"\n2 = \"T\"\n4 = \"Thu\"\nS = \"Sunday\"");
    assert_eq!(
        sections(&import),
        [
            "A 1 | M 09:00-09:50 | online |  | -",
            "A 2 | TR 10:00-10:50 | online |  | -",
            "A 3 | TU 11:00-11:50 | online |  | -"
        ]
    );
}

#[test]
fn any_language_of_cldr() {
    let export = "Course,Day,Time,Dates\nA 1,\"poniedziałek, śr.\",9:00-9:50,4 października 2027 - 15 grudnia 2027\n";
    let import = mapped(export, "language = \"pl\"");
    assert_eq!(sections(&import), ["A 1 | MW 09:00-09:50 | online |  | -"]);
    assert_eq!(import.catalogue.settings.last_day.to_string(), "2027-12-15");
    assert_messages(
        errors(import_text(export, Some("language = \"Polish\""))),
        &["`Polish` is not a known language"],
    );
}

#[test]
fn numbered_periods() {
    let periods = "[periods]\n1 = \"08:30-09:40\"\n2 = \"09:50-11:00\"\n3 = \"11:10-12:20\"";
    let export = "Course,Day,Period\nA 1,Mon,1-2\nA 2,Tue,3\nA 3,Wed,\"2,3\"\n";
    assert_messages(
        errors(import_text(export, None)),
        &["3 of the 3 rows", "column `Period`: `1-2` is not a known period…[periods]"],
    );
    let expected = [
        "A 1 | M 08:30-11:00 | online |  | -",
        "A 2 | T 11:10-12:20 | online |  | -",
        "A 3 | W 09:50-12:20 | online |  | -",
    ];
    assert_eq!(sections(&mapped(export, periods)), expected);
    assert_eq!(
        sections(&mapped("Sigla,Horario\nA 1,L:1-2\nA 2,Ma:3\nA 3,\"W:2,3\"\n", periods)),
        expected
    );
    assert_eq!(
        sections(&mapped("Course,Day,Start,End\nA 1,M,1,2\nA 2,T,3,3\nA 3,W,2,3\n", periods)),
        expected
    );
}

#[test]
fn a_file_with_no_header() {
    let export = "GEO 1;Rocks;Monday;9:00;9:50;H 1\nGEO 2;Maps;Tuesday;9:00;9:50;H 2\n";
    assert_messages(
        errors(import_text(export, None)),
        &["no row looks like a header…`header = false`"],
    );
    let import = mapped(export, "header = false\n[columns]\ntitle = 2\nroom = 6");
    assert_eq!(
        sections(&import),
        ["GEO 1 | M 09:00-09:50 | H 1 |  | -", "GEO 2 | T 09:00-09:50 | H 2 |  | -"]
    );
    assert_eq!(rows(&import), ["1 imported", "2 imported"]);
}

#[test]
fn several_columns_for_one_field() {
    let export = "Course,When,Room,Practical,Bench\nGEO 1,M 9:00-9:50,H 1,F 13:00-15:50,L 2\n";
    let import = mapped(
        export,
        "[columns]\nmeetings = [\"When\", \"Practical\"]\nroom = [\"Room\", \"Bench\"]",
    );
    assert_eq!(
        sections(&import),
        ["GEO 1 | M 09:00-09:50 | H 1 |  | -", "GEO 1 (2) | F 13:00-15:50 | L 2 |  | -"]
    );
    assert_messages(
        errors(import_text(export, Some("[columns]\ntitle = [\"Room\", \"Bench\"]"))),
        &["give one"],
    );
}

#[test]
fn the_number_of_the_first_week() {
    let export = "Course,Day,Time,Weeks\nA 1,M,9:00-9:50,50-52\nA 2,T,9:00-9:50,\"51, 2-3\"\n";
    assert_eq!(weeks(&mapped(export, "first_week = 49")), ["2-4", "3;6-7"]);
}
