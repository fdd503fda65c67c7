//! An export from each enrolment system.

use aula_formats::import::read_schedule;
use aula_formats::{read_term, read_timetable};
use aula_model::{Timetable, violations};
use itertools::Itertools;

use super::*;
use crate::support::assert_messages;

#[test]
fn a_banner_listing_with_continued_rows() {
    let import = import("banner.csv");
    assert_eq!(
        sections(&import),
        [
            "CHEM 101-01 | MWF 09:00-09:50 | SCI 100 | Ana Uno | 48",
            "CHEM 101-01 (2) | R 14:00-16:50 | SCI 210 | Ana Uno;Bo Dos | 48",
            "HIST 210-01 | TR 11:00-12:15 | HUM 12 | Cy Tres | 30",
            "MUS 100-02 | W 18:00-20:00 | online |  | 60",
            "HIST 499-01 | arranged | online |  | 5",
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
            "10 imported",
            "11 imported",
        ]
    );
    let [_, lab, rivers, ..] = &import.catalogue.sections[..] else { unreachable!() };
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
        &["no dates for the parts of the term `A`, `B`", "the year 2000"],
    );

    let mapping = "[sessions]\nA = \"2027-09-06 to 2027-10-22\"\nB = \"2027-10-25 to 2027-12-10\"";
    let dated =
        import_text(&crate::support::text(&fixture("exports/banner-tables.csv")), Some(mapping))
            .unwrap();
    let weeks = dated
        .catalogue
        .times
        .iter()
        .map(|time| time.hours.weeks.unwrap().to_string())
        .sorted()
        .collect_vec();
    assert_eq!(
        (weeks, dated.warnings),
        (vec!["1-7".into(), "8-13".into(), "8-14".to_owned()], vec![])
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
            "WRIT 399-001 | arranged | online | Tres,Cy | 5",
        ]
    );
    assert_eq!([&rows(&import)[3], &rows(&import)[6]], ["5 set aside cancelled", "8 imported"]);
    assert_eq!(
        import.catalogue.rooms.iter().map(|room| room.capacity).collect_vec(),
        [Some(40), Some(35)]
    );
    assert_eq!(courses(&import)[..3], ["MATH 115 LEC", "MATH 115 LEC (meeting 2)", "MATH 115 LEC"]);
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
            "WR 1010-W02 | arranged | online | Di Cuatro | 20",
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
            "GEO 499-001 | arranged | online | Cuatro | 1",
        ]
    );
}

#[test]
fn every_import_is_a_term_whose_timetable_holds_and_whose_mapping_repeats_it() {
    for path in exports() {
        let (folder, name) = (Folder::new(), path.display());
        let import = read_schedule(&path, None, "UTC").unwrap();
        import.write(folder.path()).unwrap();
        let files = read_term(folder.path()).unwrap();
        assert_eq!((files.term.catalogue(), files.warnings), (&import.catalogue, vec![]), "{name}");
        let tallied = aula_tally::count(files.term, &files.ballots);
        let places = read_timetable(&folder.path().join("actual"), &tallied).unwrap().places;
        assert!(
            places
                .iter_enumerated()
                .all(|(id, place)| place.is_some() != tallied.term.is_arranged(id))
        );
        assert_eq!(
            violations(&tallied, &Timetable { places, ..Timetable::default() }),
            [],
            "{name}"
        );
        assert_eq!(folder.text("import/rows.csv").lines().count(), import.rows.len() + 1);

        let again =
            read_schedule(&path, Some(&folder.path().join("import/mapping.toml")), "UTC").unwrap();
        assert_eq!((again.catalogue, again.columns), (import.catalogue, import.columns), "{name}");
    }
}

#[test]
fn colleague_with_its_meetings_packed_and_a_location_that_is_a_campus() {
    let import = import("colleague.csv");
    assert_eq!(
        sections(&import)[..4],
        [
            "CHEM*101-01 | MW 09:00-09:50 | Science Hall, Room 100 | A. Uno | 24",
            "CHEM*101-01 (2) | R 14:00-16:50 | Science Hall, Room 210 | A. Uno | 24",
            "HIST*210-01 | TR 11:00-12:15 weeks 1-7 | HUM 12 | C. Tres;B. Dos | 20",
            "HIST*610-01 | TR 11:00-12:15 weeks 8-16 | HUM 12 | C. Tres | 12",
        ]
    );
    assert!(import.catalogue.rooms.iter().all(|room| room.campus == "MAIN"));
    assert_eq!(import.warnings, []);
}

#[test]
fn syllabus_plus_with_two_weekly_lectures_variants_and_joint_teaching() {
    let import = import("syllabus-plus.csv");
    assert_eq!(
        sections(&import),
        [
            "CHM1001/L1/01 | M 09:00-10:00 | Pine LT1 | Uno, A Dr | 120",
            "CHM1001/L2/01 | R 14:00-15:00 | Pine LT1 | Uno, A Dr | 120",
            "CHM1001/P1/01 | T 10:00-13:00 weeks 2-5;7-10 | Lab 1 | Dos, B Mr;Tres, C Prof | 60",
            "CHM1001/P1/02 | F 10:00-13:00 weeks 2-5;7-10 | Lab 1 | Dos, B Mr | 60",
            "HIS3001/S1/01 | M 09:00-11:00 | Ash 12 | Cuatro, D Dr | 20",
        ]
    );
    assert_eq!(
        courses(&import)[..4],
        ["CHM1001 Lecture L1", "CHM1001 Lecture L2", "CHM1001 Practical", "CHM1001 Practical"]
    );
    assert_eq!(import.catalogue.sections[4].listed_as, ["HIS4001"]);
    assert!(import.inferred.iter().any(|each| each.id == "CHM1001/P1/01" && each.value == "Lab 2"));
}

#[test]
fn celcat_with_a_mark_for_each_week() {
    let import = import("celcat.csv");
    assert_eq!(weeks(&import), ["1-4;6-8", "2;4;6;8", "1;3;7;9"]);
    assert_eq!(courses(&import), ["LAW101 Lecture", "LAW101 Seminar", "LAW101 Seminar"]);
}

#[test]
fn allocate_with_durations_and_lists_of_dates() {
    let import = import("allocate.tsv");
    assert_eq!(
        sections(&import),
        [
            "BIO1011_CL_S1_ON-CAMPUS-Lecture-01 | M 10:00-12:00 weeks 1-4;6-13 | CL_16Rnf/S1 |  | -",
            "BIO1011_CL_S1_ON-CAMPUS-Tutorial-01 | W 14:00-15:00 | CL_23Col/G12 | Ana Uno | -",
            "BIO1011_CL_S1_ON-CAMPUS-Tutorial-02 | W 15:00-16:30 | CL_23Col/G12 | Ana Uno | -",
            "48024_AUT_U_1_S-01 | F 18:00-19:30 weeks 1;3 | online |  | -",
        ]
    );
    assert_eq!(weeks(&import)[1], "2-4;6-13");
    assert_eq!(import.warnings, []);
}

#[test]
fn the_department_the_level_and_the_building_are_kept_for_policies_to_use() {
    let folder = Folder::new();
    import("colleague.csv").write(folder.path()).unwrap();
    assert_eq!(column(&folder.text("sections.csv"), "department")[1..3], ["CHEM", "HIST"]);
    assert_eq!(column(&folder.text("sections.csv"), "level")[2..4], ["UG", "GR"]);
    assert!(folder.text("term.toml").contains("objective = \"week\""));
    import("banner-tables.csv").write(folder.path()).unwrap();
    assert_eq!(column(&folder.text("rooms.csv"), "building"), ["FA", "FA"]);
    assert_eq!(column(&folder.text("sections.csv"), "department"), ["ART"; 3]);
    assert!(!folder.text("sections.csv").contains("level"));
}

#[test]
fn an_arranged_class_is_an_alternative_unless_it_is_of_another_kind() {
    let import = read(
        "Course,Sec,Type,Meetings\nA 1,1,Independent Study,TBA\nA 1,2,Lecture,M 9-10AM\nA 1,3,Lab,TBA\nA 1,4,Online,\n",
    );
    assert_eq!(courses(&import), ["A 1 Lecture", "A 1 Lecture", "A 1 Lab", "A 1 Lecture"]);
}
