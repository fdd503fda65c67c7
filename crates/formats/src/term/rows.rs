//! Turns the rows of a term's tables into a catalogue. A row with a wrong cell keeps its place and
//! its id, so that the rows that name it get no false errors.

use std::collections::BTreeMap;

use aula_model::catalogue::{
    RankingRow, RoomRow, RuleRow, SectionRow, Settings, TimeRow, TravelRow, UnavailableRow,
};
use aula_model::{Catalogue, ONLINE, RuleError, RuleKind, Suggestion, Table as Part};

use super::hours::HoursColumns;
use crate::diagnostic::Report;
use crate::notation::{self, is_placeholder};
use crate::table::{Row, Table};

pub(super) fn catalogue(
    settings: Settings,
    tables: &BTreeMap<Part, Table>,
    report: &mut Report,
) -> Catalogue {
    let mut catalogue = Catalogue { settings, ..Catalogue::default() };
    for (part, table) in tables {
        let rows = table.rows();
        match part {
            Part::Times => catalogue.times = times(table, report),
            Part::Rooms => catalogue.rooms = rows.map(|row| room(row, report)).collect(),
            Part::Sections => {
                catalogue.sections = rows.map(|row| section(row, &catalogue, report)).collect()
            }
            Part::Rankings => catalogue.rankings = rows.map(|row| ranking(row, report)).collect(),
            Part::Unavailable => catalogue.unavailable = unavailable(table, report),
            Part::Travel => catalogue.travel = rows.map(|row| trip(row, report)).collect(),
            Part::Rules => catalogue.rules = rows.map(|row| rule(row, report)).collect(),
            Part::Settings | Part::Ballots => {}
        }
    }
    catalogue
}

fn times(table: &Table, report: &mut Report) -> Vec<TimeRow> {
    let columns = HoursColumns::of(table);
    let time = |row: Row| TimeRow {
        time: row.text("time").into(),
        hours: columns.read(row, report),
        pattern: row.text("pattern").into(),
    };
    table.rows().map(time).collect()
}

fn room(row: Row, report: &mut Report) -> RoomRow {
    RoomRow {
        room: row.text("room").into(),
        capacity: row.optional("capacity", report, notation::number),
        campus: row.text("campus").into(),
        features: row.list("features"),
    }
}

fn section(
    row: Row,
    Catalogue { times, rooms, .. }: &Catalogue,
    report: &mut Report,
) -> SectionRow {
    let mut instructors = row.list("instructors");
    instructors.retain(|name| !is_placeholder(name));
    // `TBA` pins nothing, unless the term has a time or room of that name.
    let time = match row.text("time") {
        name if is_placeholder(name) && times.iter().all(|known| known.time != name) => "",
        name => name,
    };
    let room = match row.text("room") {
        name if is_placeholder(name) && rooms.iter().all(|known| known.room != name) => "",
        name if name.eq_ignore_ascii_case(ONLINE) => ONLINE,
        name => name,
    };
    SectionRow {
        course: row.text("course").into(),
        section: row.text("section").into(),
        title: row.text("title").into(),
        component: row.text("component").into(),
        parent: row.text("parent").into(),
        instructors,
        limit: row.optional("limit", report, notation::number),
        pattern: row.text("pattern").into(),
        campus: row.text("campus").into(),
        features: row.list("features"),
        time: time.into(),
        room: room.into(),
        listed_as: row.list("listed_as"),
    }
}

fn ranking(row: Row, report: &mut Report) -> RankingRow {
    RankingRow {
        instructor: row.text("instructor").into(),
        time: row.text("time").into(),
        rank: row.required("rank", report, notation::number).unwrap_or(1),
        course: row.text("course").into(),
    }
}

fn unavailable(table: &Table, report: &mut Report) -> Vec<UnavailableRow> {
    let columns = HoursColumns::of(table);
    let absence = |row: Row| UnavailableRow {
        room: row.text("room").into(),
        instructor: row.text("instructor").into(),
        hours: columns.read(row, report),
    };
    table.rows().map(absence).collect()
}

fn trip(row: Row, report: &mut Report) -> TravelRow {
    TravelRow {
        from: row.text("from").into(),
        to: row.text("to").into(),
        minutes: row.required("minutes", report, notation::number).unwrap_or(0),
    }
}

fn rule(row: Row, report: &mut Report) -> RuleRow {
    RuleRow {
        rule: row.required("rule", report, rule_kind).unwrap_or(RuleKind::SameStart),
        sections: row.list("sections"),
        penalty: row.optional("penalty", report, notation::number),
    }
}

/// Takes `min gap (30)` for `MinGap(30)`.
fn rule_kind(text: &str) -> Result<RuleKind, RuleError> {
    match text.parse() {
        Err(RuleError::Unknown { name, near: Suggestion::Respelled(right) }) => {
            text.replacen(&name, &right, 1).parse()
        }
        other => other,
    }
}
