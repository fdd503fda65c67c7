//! Headers, days and months in other languages.

use super::*;
use crate::support::assert_messages;

#[test]
fn an_export_in_each_language() {
    for (file, expected) in [
        (
            "mexican.csv",
            &[
                "1120-1 | MW 07:00-09:00 | J-101 | UNO PÉREZ ANA | 40",
                "1121-2 | TR 11:00-12:30 | L-3 | DOS RUIZ BO | 35",
                "1121-2 (2) | F 16:00-17:00 | J-101 | DOS RUIZ BO | 35",
            ][..],
        ),
        (
            "portuguese.csv",
            &[
                "Álgebra-L0101T01 | MW 09:30-11:00 | Auditório 4 |  | 60",
                "História dos Rios-L0202TP01 | S 14:00-15:30 weeks 1;3 | C5.08 |  | 25",
            ],
        ),
        (
            "brazilian.csv",
            &[
                "BCN0404-A1 | MW 08:00-10:00 | sala A-101 | Ana Uno | 90",
                "BCN0405-B1 | T 19:00-21:00 | S-204 | Bo Dos | 45",
                "BCN0405-B1 (2) | R 21:00-23:00 | S-205 | Bo Dos | 45",
            ],
        ),
        (
            "french.csv",
            &[
                "HIS101 | M 08:30-10:00 | Amphi A | Mme Uno | -",
                "HIS101-G1 | T 14:00-16:00 weeks 2 | B 12 | M. Dos | -",
            ],
        ),
        (
            "german.csv",
            &[
                "040101 | TR 10:15-11:45 | HS 1 | Prof. Dr. Uno | -",
                "040102 | M 14:00-16:00 weeks 2-10 | SR 2.01 |  | -",
            ],
        ),
        (
            "italian.csv",
            &[
                "FIS001 | MR 09:00-11:00 | Aula Magna | Uno Ana | -",
                "FIS002 | T 14:30-16:30 | T3 | Dos Bo | -",
            ],
        ),
        (
            "dutch.csv",
            &[
                "GEO1-1101 | M 09:00-10:45 | RUP-A | Uno | -",
                "GEO1-1102 | TWR 13:15-15:00 weeks 37;39 | BBG 023 | Dos | -",
            ],
        ),
    ] {
        let import = import(file);
        assert_eq!(
            (sections(&import), doubts(&import)),
            (expected.iter().map(|&row| row.to_owned()).collect(), vec![]),
            "{file}"
        );
    }
}

fn days(headers: &str, cells: &[&str]) -> (String, Vec<String>) {
    let rows =
        cells.iter().enumerate().map(|(n, days)| format!("A {n};{days};9:00-9:50\n")).join("");
    let import = read(&format!("{headers}\n{rows}"));
    let days = sections(&import)
        .iter()
        .filter_map(|row| Some(row.split(' ').nth(3)?.to_owned()))
        .join(" ");
    (days, doubts(&import))
}

#[test]
fn the_column_and_then_the_headers_settle_the_language_of_the_days() {
    for (headers, cells, expected) in [
        ("Course;Day;Time", &["Ma", "Lu-Mi", "Lunes a Viernes", "LuMiVi"][..], "T MW MTWRF MWF"),
        ("Course;Day;Time", &["ma", "wo", "do"], "M W R"),
        ("Sigla;Día;Horario", &["Ma", "Do"], "T U"),
        ("Vakcode;Dag;Tijd", &["Ma", "Do"], "M R"),
        ("Sigla;Día;Horario", &["LX", "MJ"], "MW TR"),
        ("Sigla;Día;Horario", &["MW", "TR"], "MW TR"),
    ] {
        assert_eq!(days(headers, cells), (expected.into(), vec![]), "{cells:?}");
    }
}

#[test]
fn days_that_could_be_others_draw_a_warning() {
    assert_messages(
        days("Course;Day;Time", &["ST"]).1,
        &["`ST` is read as the days `TS`, but could hold `U`"],
    );
    assert_messages(
        days("Course;Day;Time", &["Do", "Di"]).1,
        &["`Do` is read as the days…[days]", "`Di` is read as the days"],
    );
    assert_messages(
        days("Sigla;Día;Horario", &["LMV"]).1,
        &["`LMV` is read as the days `MTF`, but could hold `W`"],
    );
}
