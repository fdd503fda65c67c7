//! Puts the sections, times and rooms together as a term's tables.

use aula_model::catalogue::{RoomRow, SectionRow, Settings, TimeRow};
use aula_model::table::{ROOMS, Record, SECTIONS, Tables};
use aula_model::{ARRANGED, Catalogue, ONLINE};
use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::sections::Sections;

#[derive(Debug)]
pub(super) struct ImportedTerm {
    pub tables: Tables,
    /// The time and the room that each section had, if that time is on offer.
    pub actual: Vec<Option<[String; 2]>>,
    /// Each a student and a course.
    pub enrolments: Vec<[String; 2]>,
}

impl ImportedTerm {
    /// `used` holds the time that each timed section had, and each room comes with its building.
    pub(super) fn new(
        settings: Settings,
        Sections { timed, arranged, rules }: Sections,
        used: &[TimeRow],
        times: Vec<TimeRow>,
        rooms: Vec<(RoomRow, String)>,
    ) -> Self {
        let offered: FxHashSet<_> = times.iter().map(|time| &time.time).collect();
        let timed = timed.into_iter().zip(used).map(|(section, TimeRow { time, pattern, .. })| {
            let room = Some(section.pattern.room.as_str()).filter(|room| !room.is_empty());
            let place =
                offered.contains(time).then(|| [time, room.unwrap_or(ONLINE)].map(String::from));
            (SectionRow { pattern: pattern.clone(), ..section.row }, section.classes, place)
        });
        let arranged = arranged
            .into_iter()
            .map(|(row, class)| (row, vec![class], Some([ARRANGED, ONLINE].map(String::from))));
        let (sections, classes, actual): (Vec<_>, Vec<_>, _) = timed.chain(arranged).multiunzip();
        let seats = sections.iter().zip(&classes).flat_map(|(row, classes)| {
            classes.iter().flat_map(|class| &class.students).map(|student| [student, &row.course])
        });
        let enrolments = seats.sorted().dedup().map(|seat| seat.map(String::clone)).collect();

        let (rooms, buildings): (_, Vec<_>) = rooms.into_iter().unzip();
        let mut tables = Tables::from(Catalogue {
            settings,
            times,
            rooms,
            sections,
            rules,
            ..Catalogue::default()
        });
        tables.set("objective", "week");
        for (row, building) in buildings.into_iter().enumerate() {
            tables.set_further(&ROOMS, row, Record::from_iter([("building", building)]));
        }
        for (row, about) in classes.iter().map(|classes| &classes[0].about).enumerate() {
            let attributes = [("department", &about.department), ("level", &about.level)];
            let given = attributes.into_iter().filter(|(_, value)| !value.is_empty());
            tables.set_further(&SECTIONS, row, given.collect());
        }
        let kept = tables.further(&SECTIONS).iter().flat_map(Record::cells).map(|(name, _)| name);
        tables.set("attributes", &kept.unique().sorted().join(";"));
        Self { tables, actual, enrolments }
    }
}
