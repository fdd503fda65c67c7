//! Made-up exports in the layouts of enrolment systems.

use std::path::Path;

use aula_formats::import::{Import, read_schedule};
use aula_formats::{ReadError, read_listing, read_term, read_timetable};
use aula_model::{Timetable, violations};
use itertools::Itertools;

use crate::support::{Folder, assert_messages, errors, fixture};

pub(crate) const EXPORTS: [&str; 5] =
    ["banner.csv", "banner-tables.csv", "peoplesoft.csv", "workday.csv", "listing.csv"];

fn import(name: &str) -> Import {
    read_schedule(&fixture(name), None, "UTC").unwrap_or_else(|errors| panic!("{errors}"))
}

fn import_text(export: &str, mapping: Option<&str>) -> Result<Import, ReadError> {
    let folder = Folder::new();
    let mapping = mapping.map(|text| folder.write("mapping.toml", text));
    read_schedule(&folder.write("export.csv", export), mapping.as_deref(), "UTC")
}

/// Each section as `id | time | room | instructors | limit`, from the files that are written.
fn sections(import: &Import) -> Vec<String> {
    let folder = Folder::new();
    import.write(folder.path()).expect("the folder can be written");
    let (actual, _) = read_listing(&folder.path().join("actual")).expect("the timetable reads");
    let describe = |row: &aula_model::catalogue::SectionRow| {
        let spot = actual.sections[&row.section].place.clone().unwrap_or_default();
        let limit = row.limit.map_or("-".into(), |limit| limit.to_string());
        [row.section.clone(), spot.time, spot.room, row.instructors.join(";"), limit].join(" | ")
    };
    import.catalogue.sections.iter().map(describe).collect()
}

fn rows(import: &Import) -> Vec<String> {
    import
        .rows
        .iter()
        .map(|row| format!("{} {} {}", row.row, row.outcome, row.reason).trim().into())
        .collect()
}

fn warnings(import: &Import) -> Vec<String> {
    import.warnings.iter().map(ToString::to_string).collect()
}

#[test]
fn a_banner_listing_with_continued_rows() {
    let import = import("banner.csv");
    assert_eq!(
        sections(&import),
        [
            "CHEM 101-01 | MWF 09:00-09:50 | SCI 100 | Ana Uno;Bo Dos | 48",
            "CHEM 101-01 (2) | R 14:00-16:50 | SCI 210 | Ana Uno;Bo Dos | 48",
            "HIST 210-01 | TR 11:00-12:15 | HUM 12 | Cy Tres | 30",
            "MUS 100-02 | W 18:00-20:00 | online |  | 60",
        ]
    );
    assert_eq!(
        rows(&import),
        [
            "5 imported",
            "6 imported",
            "7 imported",
            "8 merged meets together with another class",
            "9 set aside a repeat of the header",
            "10 set aside arranged",
            "11 imported",
        ]
    );
    let [_, lab, rivers, _] = &import.catalogue.sections[..] else { unreachable!() };
    assert_eq!(
        (&*lab.course, &*lab.component, &*lab.parent),
        ("CHEM 101", "(meeting 2)", "CHEM 101-01")
    );
    assert_eq!(rivers.listed_as, ["GEOG 210"]);
    assert_messages(warnings(&import), &["placeholders in the year 2000"]);
    let inferred = import
        .inferred
        .iter()
        .map(|each| format!("{} {} {}", each.id, each.column, each.value))
        .collect_vec();
    for marked in ["HUM 12 capacity 30", "HIST 210-01 limit 30", "MUS 100-02 room online"] {
        assert!(inferred.contains(&marked.into()), "{inferred:?}");
    }
}

#[test]
fn banner_tables_with_a_row_for_each_instructor_and_undated_parts_of_term() {
    let import = import("banner-tables.csv");
    assert_eq!(
        sections(&import),
        [
            "ART 110-001 | TR 09:30-10:45 part A | FA 007 | Uno, Ana;Dos, Bo | 18",
            "ART 120-001 | TR 09:30-10:45 part B | FA 007 | Uno, Ana | 16",
            "ART 130-001 | S 13:00-15:50 part B | FA 101 | Tres, Cy | 12",
        ]
    );
    assert_eq!(rows(&import)[1], "3 merged another row of the same class");
    assert_messages(
        warnings(&import),
        &["the year 2000", "no dates for the parts of the term `A`, `B`"],
    );

    let mapping = "[sessions]\nA = \"2027-09-06 to 2027-10-22\"\nB = \"2027-10-25 to 2027-12-10\"";
    let dated =
        import_text(&crate::support::text(&fixture("banner-tables.csv")), Some(mapping)).unwrap();
    let weeks = dated
        .catalogue
        .times
        .iter()
        .map(|time| time.hours.weeks.unwrap().to_string())
        .sorted()
        .collect_vec();
    assert_eq!(
        (weeks, dated.warnings),
        (vec!["1-7".into(), "8-14".into(), "8-14".to_owned()], vec![])
    );
}

#[test]
fn a_peoplesoft_query_with_part_term_dates() {
    let import = import("peoplesoft.csv");
    assert_eq!(
        sections(&import),
        [
            "MATH 115-001 | TF 08:30-09:50 | EH0100 | Uno,Ana | 30",
            "MATH 115-001 (2) | R 08:30-09:50 | EH0200 | Uno,Ana | 30",
            "MATH 115-002 | MWF 13:00-14:20 | EH0100 | Dos,Bo | 30",
            "WRIT 201-001 | F 13:00-15:00 weeks 1-6 | EH0200 | Tres,Cy | 15",
            "WRIT 202-001 | F 13:00-15:00 weeks 7-14 | EH0200 | Tres,Cy | 15",
        ]
    );
    assert_eq!(
        [&rows(&import)[3], &rows(&import)[6]],
        ["5 set aside cancelled", "8 set aside no time"]
    );
    assert_eq!(
        import.catalogue.rooms.iter().map(|room| room.capacity).collect_vec(),
        [Some(40), Some(35)]
    );
    // As a component, the second meeting would shut every student out of the other section.
    assert_eq!(import.catalogue.sections[1].course, "MATH 115-001 (2)");
    assert_eq!(import.catalogue.rules[0].sections, ["MATH 115-001", "MATH 115-001 (2)"]);
}

#[test]
fn a_workday_report_with_packed_cells() {
    let import = import("workday.csv");
    assert_eq!(
        sections(&import),
        [
            "CS 1101-A01 | MTRF 09:00-09:50 | North Hall 116 | Ana Uno;Bo Dos | 80",
            "CS 1101-X01 | W 11:00-12:50 | North Hall 021 | Bo Dos | 25",
            "PH 1110-A01 | MF 13:00-13:50 | South Hall 107 | Cy Tres | 40",
            "PH 1110-A01 (2) | W 15:00-16:50 | South Hall 005 | Cy Tres | 40",
            "WR 1010-W01 | TR 18:00-19:15 | online | Di Cuatro | 20",
        ]
    );
    let (settings, first) = (&import.catalogue.settings, &import.catalogue.sections[0]);
    assert_eq!(
        [&first.title, &first.component, &first.pattern],
        ["Program Design", "Lecture", "4x50"]
    );
    assert_eq!((&*settings.id, settings.last_day.to_string()), ("2027-fall", "2027-12-10".into()));
}

#[test]
fn a_listing_with_a_column_for_each_day_and_surnames_only() {
    assert_eq!(
        sections(&import("listing.csv")),
        [
            "GEO 104-001 | TR 11:30-13:00 | G12 NH | Uno | 18",
            "GEO 220-001 | M 09:00-12:00 | B7 NH | Dos;Tres | 24",
            "GEO 230-001 | M 10:00-11:00 | G12 NH | Dos (2) | -",
        ]
    );
}

#[test]
fn every_import_is_a_term_whose_timetable_holds_and_whose_mapping_repeats_it() {
    for name in EXPORTS {
        let (folder, import) = (Folder::new(), import(name));
        import.write(folder.path()).unwrap();
        let files = read_term(folder.path()).unwrap();
        assert_eq!((files.term.catalogue(), files.warnings), (&import.catalogue, vec![]));
        let tallied = aula_tally::count(files.term, &files.ballots);
        let places = read_timetable(&folder.path().join("actual"), &tallied).unwrap().places;
        assert!(places.iter().all(Option::is_some));
        assert_eq!(
            violations(&tallied, &Timetable { places, ..Timetable::default() }),
            [],
            "{name}"
        );
        assert_eq!(folder.text("import/rows.csv").lines().count(), import.rows.len() + 1);

        let again =
            read_schedule(&fixture(name), Some(&folder.path().join("import/mapping.toml")), "UTC")
                .unwrap();
        assert_eq!((again.catalogue, again.columns), (import.catalogue, import.columns), "{name}");
    }
}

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
fn a_course_may_be_any_text() {
    let import = import_text(
        "course,days,start,end,room\nAlgebra,MW,09:00,10:00,1\nAlgebra,F,09:00,10:00,1\n",
        None,
    )
    .unwrap();
    assert_eq!(
        sections(&import),
        ["Algebra | MW 09:00-10:00 | 1 |  | -", "Algebra (2) | F 09:00-10:00 | 1 |  | -"]
    );
}

#[test]
fn a_named_course_column_comes_before_one_that_only_looks_like_codes() {
    let import = import_text("Course,Days,Time,Sala\nAlgebra,MW,9-10AM,ECS 301\n", None).unwrap();
    assert_eq!(import.catalogue.sections[0].course, "Algebra");
}

#[test]
fn dates_that_could_be_swapped_are_asked_about() {
    let export = "Course,Days,Time,Dates\nGEO 1,M,9-10AM,01/02/2028 - 05/06/2028\n";
    assert_messages(errors(import_text(export, None)), &["row 2, column `Dates`: …date_order"]);
    let first_day = |order| {
        import_text(export, Some(&format!("date_order = \"{order}\"")))
            .unwrap()
            .catalogue
            .settings
            .first_day
            .to_string()
    };
    assert_eq!([first_day("day-first"), first_day("month-first")], ["2028-02-01", "2028-01-02"]);
}

#[test]
fn a_row_that_cannot_be_read_is_set_aside_with_a_warning() {
    let export =
        "Course,Days,Time\nA 1,M,9-10AM\nA 2,MX,9-10AM\nA 3,T,1:00-2:00\nA 4,W,9-10AM,extra\n";
    let import = import_text(export, None).unwrap();
    assert_eq!(
        rows(&import),
        [
            "2 imported",
            "3 set aside unreadable",
            "4 set aside unreadable",
            "5 set aside unreadable"
        ]
    );
    assert_messages(
        warnings(&import),
        &[
            "placeholders",
            "row 3, column `Days`",
            "row 4, column `Time`: …add AM or PM",
            "row 5: …more cells",
        ],
    );
}

#[test]
fn a_wrong_time_zone_or_path_is_refused() {
    assert_messages(
        errors(read_schedule(&fixture("workday.csv"), None, "America/Detriot")),
        &["--timezone: …`America/Detroit`?"],
    );
    assert_messages(
        errors(read_schedule(Path::new("no/such.csv"), None, "UTC")),
        &["no/such.csv: there is no such file"],
    );
}

#[test]
fn a_report_that_groups_sections_under_their_course() {
    let export = "Course,Section,Days,Time,Name,Fee\nA 1,01,M,9-10AM,\"Uno,Ana\",5\n,02,T,9-10AM,,5\n,,,,\"Dos,Bo\",\n";
    let import = import_text(export, None).unwrap();
    assert_eq!(
        sections(&import),
        [
            "A 1-01 | M 09:00-10:00 | online | Uno,Ana | -",
            "A 1-02 | T 09:00-10:00 | online | Dos,Bo | -"
        ]
    );
    assert_eq!(import.unread_columns, ["Fee"]);
    assert_messages(warnings(&import), &["placeholders", "row 3: …given the one above"]);
}
