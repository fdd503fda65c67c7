//! The rooms, which are those that the export uses.

use aula_model::ONLINE;
use aula_model::catalogue::RoomRow;
use itertools::Itertools;

use super::cells;
use super::provenance::Provenance;
use super::sections::{self, Section};

/// The rooms in the order of their ids, each with its building. Also gives each section its campus, and pins those with no room.
pub(super) fn make(
    sections: &mut [Section],
    provenance: &mut Provenance,
) -> Vec<(RoomRow, String)> {
    let in_rooms = sections.iter().filter(|section| !section.pattern.room.is_empty());
    let by_room = in_rooms.into_group_map_by(|section| &section.pattern.room).into_iter();
    let rooms = by_room
        .sorted_by_key(|&(name, _)| name)
        .map(|(name, held)| (room(name, &held, provenance), held[0].pattern.building.clone()));
    let rooms = rooms.collect_vec();
    for section in sections {
        let (pattern, about) = (section.pattern, &section.classes[0].about);
        let row = &mut section.row;
        if let Ok(position) = rooms.binary_search_by_key(&&pattern.room, |(room, _)| &room.room) {
            row.campus.clone_from(&rooms[position].0.campus);
        } else {
            (row.room, row.campus) = (ONLINE.into(), about.campus.clone());
        }
        if pattern.room.is_empty() && !pattern.is_online && !cells::is_online(&about.component) {
            let basis = "it has no room in the export, so it is given none; clear the cell to have it placed";
            provenance.infer((sections::FILE, &row.section, "room"), ONLINE, basis);
        }
        if !pattern.other_rooms.is_empty() {
            let basis = "rooms that it also had at the same time, which are left out";
            provenance.infer(
                ("actual/timetable.csv", &row.section, "room"),
                pattern.other_rooms.join(";"),
                basis,
            );
        }
    }
    rooms
}

fn room(name: &str, held: &[&Section], provenance: &mut Provenance) -> RoomRow {
    let most = |seats: fn(&Section) -> Option<u32>| {
        held.iter().filter_map(|section| seats(section)).max().filter(|&seats| seats > 0)
    };
    let (given, largest) =
        (most(|section| section.pattern.room_capacity), most(|section| section.size));
    let cell = ("rooms.csv", name, "capacity");
    match (given, largest) {
        (Some(_), _) => {}
        (None, Some(size)) => provenance.infer(cell, size, "the largest class that it held"),
        (None, None) => {
            provenance.infer(cell, "", "a placeholder: no size is known, so it is unlimited")
        }
    }
    let campus =
        held.iter().map(|section| &section.about().campus).find(|campus| !campus.is_empty());
    RoomRow {
        room: name.into(),
        capacity: given.or(largest),
        campus: campus.cloned().unwrap_or_default(),
        features: Vec::new(),
    }
}
