//! Makes a catalogue of the classes: the times and rooms that they use, and their sections.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use aula_model::catalogue::{Hours, RoomRow, Settings, TimeRow};
use aula_model::{Catalogue, ONLINE};
use itertools::Itertools;

use super::calendar::{Calendar, Season};
use super::cells;
use super::classes::{Class, Slot};
use super::ledger::Ledger;
use super::sections::{self, Section};

/// The catalogue, and the time and room that each of its sections had.
pub(super) fn catalogue(
    classes: &[Class],
    calendar: &Calendar,
    (name, timezone): (&str, &str),
    ledger: &mut Ledger,
) -> (Catalogue, Vec<(String, String)>) {
    let (mut sections, rules) = sections::make(classes, ledger);
    let rooms = rooms(&sections, ledger);
    let seasons = sections.iter().map(|section| &section.sitting.slot.season).counts();
    let usual = seasons
        .into_iter()
        .max_by_key(|&(season, count)| (count, Reverse(season)))
        .map(|(season, _)| season);

    let (mut times, mut actual) = (BTreeMap::new(), Vec::new());
    for Section { row, sitting, class, .. } in &mut sections {
        let time = time(&sitting.slot, usual, calendar);
        row.pattern.clone_from(&time.pattern);
        let room = rooms.get(sitting.slot.room.as_str());
        match room {
            Some(room) => row.campus.clone_from(&room.campus),
            None => row.room = ONLINE.into(),
        }
        if room.is_none() && !sitting.is_online && !cells::is_online(&class.component) {
            ledger.infer(
                (sections::FILE, &row.section, "room"),
                ONLINE,
                "the export names no room, so it is given none; clear the cell to have it placed",
            );
        }
        actual.push((time.time.clone(), room.map_or(ONLINE, |room| &room.room).to_owned()));
        times.insert((time.pattern.clone(), time.hours.days, time.hours.start), time);
    }

    let [first_day, last_day] = calendar.dates;
    let catalogue = Catalogue {
        settings: Settings {
            id: id(name),
            name: name.into(),
            timezone: timezone.into(),
            first_day,
            last_day,
            ..Settings::default()
        },
        times: times.into_values().collect(),
        rooms: rooms.into_values().collect(),
        sections: sections.into_iter().map(|section| section.row).collect(),
        rules,
        ..Catalogue::default()
    };
    (catalogue, actual)
}

/// Times with as many days, as long, and in the same weeks share a pattern.
fn time(
    Slot { days, start, end, season, .. }: &Slot,
    usual: Option<&Season>,
    calendar: &Calendar,
) -> TimeRow {
    let suffix = match season.session.as_str() {
        "" if usual == Some(season) => String::new(),
        "" => format!(" weeks {}", season.weeks),
        session => format!(" part {session}"),
    };
    let weeks = Some(season.weeks).filter(|&weeks| weeks != calendar.every_week());
    TimeRow {
        time: format!("{days} {start}-{end}{suffix}"),
        hours: Hours { days: *days, start: *start, end: *end, weeks },
        pattern: format!("{}x{}{suffix}", days.iter().count(), end.0 - start.0),
    }
}

fn rooms<'a>(sections: &[Section<'a>], ledger: &mut Ledger) -> BTreeMap<&'a str, RoomRow> {
    let in_rooms = sections.iter().filter(|section| !section.sitting.slot.room.is_empty());
    let by_room = in_rooms.into_group_map_by(|section| section.sitting.slot.room.as_str());
    let room = |(name, held): (&'a str, Vec<&Section>)| {
        let given = held
            .iter()
            .filter_map(|section| section.sitting.room_capacity)
            .max()
            .filter(|&seats| seats > 0);
        let largest =
            held.iter().filter_map(|section| section.size).max().filter(|&seats| seats > 0);
        match (given, largest) {
            (Some(_), _) => {}
            (None, Some(size)) => ledger.infer(
                ("rooms.csv", name, "capacity"),
                size,
                "the largest class that it held",
            ),
            (None, None) => ledger.infer(
                ("rooms.csv", name, "capacity"),
                "",
                "a placeholder: no size is known, so it is unlimited",
            ),
        }
        let campus =
            held.iter().map(|section| &section.class.campus).find(|campus| !campus.is_empty());
        let campus = campus.cloned().unwrap_or_default();
        (
            name,
            RoomRow {
                room: name.into(),
                capacity: given.or(largest),
                campus,
                features: Vec::new(),
            },
        )
    };
    by_room.into_iter().sorted_by_key(|&(name, _)| name).map(room).collect()
}

/// A name in a form that is safe in a URL.
fn id(name: &str) -> String {
    let words = name.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
    let id = words.collect_vec().join("-").to_lowercase();
    if id.is_empty() { "imported".into() } else { id }
}
