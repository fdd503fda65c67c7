//! Whatever the tables' schemas and the list of criteria hold survives a message.

use aula_model::table::{CATALOGUE, Kind, Record, STUDENTS, Tables};
use aula_model::{CRITERIA, Term, samples};
use aula_proto::{Parts, v1};
use prost::Message;

fn tables() -> Tables {
    let sections = vec![samples::section("CS1", &["ada"])];
    let rooms = vec![samples::room("A")];
    samples::catalogue(vec![samples::time("M 09:00-10:00")], rooms, sections).into()
}

fn read(catalogue: v1::Catalogue, settings: &v1::TermSettings) -> Result<Term, Vec<String>> {
    let term = catalogue.into_term(&tables().catalogue.settings.id, settings);
    term.map_err(|faults| faults.0.into_iter().map(|fault| fault.field).collect())
}

#[test]
fn every_column_of_every_table_is_sent() {
    for table in CATALOGUE {
        let further = table.columns.iter().filter(|it| table.is_addition() || it.is_addition);
        let columns = further.map(|it| it.name).chain(table.has_attributes.then_some("own"));
        for column in columns {
            let mut tables = Tables::default();
            tables.push(table, Record::from_iter([(column, "marker")]));
            let sent = format!("{:?}", v1::Catalogue::from(&tables));
            assert!(sent.contains("marker"), "the column `{column}` of `{table}` is lost");
        }
    }
}

#[test]
fn every_setting_and_weight_comes_back() {
    let mut tables = tables();
    for column in aula_model::table::SETTINGS.columns {
        let text = match column.kind {
            Kind::Objective => "week",
            Kind::Span => "12:00-13:00",
            Kind::Flag => "yes",
            _ => "7",
        };
        tables.set(column.name, text);
    }
    let mut settings = v1::TermSettings::from(&tables);
    settings.weights = None;
    assert_eq!(read((&tables).into(), &settings).unwrap().tables(), &tables);

    for (weight, criterion) in (7001..).zip(CRITERIA) {
        tables.set(&format!("weights.{}", criterion.key()), &weight.to_string());
    }
    assert_eq!(read((&tables).into(), &(&tables).into()).unwrap().tables(), &tables);
}

#[test]
fn a_long_table_travels_in_small_parts() {
    let mut tables = tables();
    for number in 0..20_000 {
        let row = [("student", format!("{number:0100}")), ("year", String::new())];
        tables.push(&STUDENTS, Record::from_iter(row));
    }
    let mut whole = v1::Catalogue::default();
    for part in v1::Catalogue::from(&tables).split() {
        assert!(part.encoded_len() < 2 << 20);
        whole.absorb(part);
    }
    assert!(whole.tables.len() > 1);
    assert!(read(whole, &(&tables).into()).unwrap().tables() == &tables);
}

#[test]
fn further_faults_name_their_fields() {
    let table = |name: &str, columns: &[&str], cells: &[&str]| {
        let owned = |texts: &[&str]| texts.iter().map(|&text| text.to_owned()).collect();
        let rows = vec![v1::table::Row { cells: owned(cells) }];
        v1::Table { name: name.into(), columns: owned(columns), rows }
    };
    let fields = |room: &str, setting: &str, weight: &str, added| {
        let (mut catalogue, mut settings) =
            (v1::Catalogue::from(&tables()), v1::TermSettings::from(&tables()));
        catalogue.rooms[0].further.insert(room.into(), "soon".into());
        catalogue.tables = added;
        let further = settings.further.get_or_insert_default();
        further.values.insert(setting.into(), "soon".into());
        further.weights.insert(weight.into(), u32::MAX);
        read(catalogue, &settings).unwrap_err()
    };

    let misshapen = vec![
        table("rooms", &[], &[]),
        table("students", &["student", "student"], &["a", "b"]),
        table("students", &["student"], &[]),
    ];
    let expected = [
        "term.settings.further.values",
        "term.settings.further.weights",
        "catalogue.rooms[0].further",
        "catalogue.tables[0].name",
        "catalogue.tables[1].columns",
        "catalogue.tables[2].rows[0]",
    ];
    assert_eq!(fields("capacity", "dinner", "lots", misshapen), expected);

    let wrong = vec![table("students", &["student", "priority"], &["a", "0"])];
    let expected = [
        "term.settings.further.weights[lost]",
        "term.settings.further.values[lunch]",
        "catalogue.rooms[0].further[turnaround]",
        "catalogue.tables[students].rows[0].priority",
    ];
    assert_eq!(fields("turnaround", "lunch", "lost", wrong), expected);
}
