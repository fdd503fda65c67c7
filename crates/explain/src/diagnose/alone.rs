//! Sections that have no place even in an empty timetable.

use aula_model::{SectionId, TalliedTerm};
use itertools::Itertools;

use super::{Finding, Prover};

impl Prover<'_> {
    pub(super) fn sections_alone(&mut self) {
        for section in self.remaining(self.tallied.options.indices()) {
            for check in [no_time, no_room, rooms_unavailable] {
                if let Some(finding) = check(self.tallied, section) {
                    self.record(finding, &[section]);
                }
            }
        }
    }
}

fn no_time(tallied: &TalliedTerm, id: SectionId) -> Option<Finding> {
    if !tallied.options[id].times.is_empty() {
        return None;
    }
    let term = &tallied.term;
    let (section, pin) = (term.section_names[id].into(), term.sections[id].pinned_time);
    let away = |time| {
        let instructors = term.sections[id].instructors.iter();
        let away = instructors.filter(|&&who| !term.instructor_is_available(who, time));
        away.map(|&who| term.instructor_names[who].to_owned()).collect_vec()
    };
    let times = term.times_of_pattern(id).iter().filter(|&&time| pin.is_none_or(|pin| pin == time));
    let (times, never): (Vec<_>, Vec<_>) = times.partition(|&&time| term.time_comes(time));
    if let ([], [time, ..]) = (&times[..], &never[..]) {
        return Some(Finding::TimeNeverComes { section, time: term.time_names[*time].into() });
    }
    Some(match times.iter().map(|&time| (time, away(time))).min_by_key(|(_, away)| away.len()) {
        Some((time, away)) => {
            Finding::InstructorsUnavailable { section, time: term.time_names[time].into(), away }
        }
        None => {
            let pattern = term.catalogue().sections[id.index()].pattern.clone();
            Finding::NoTimeOfPattern { section, pattern }
        }
    })
}

fn no_room(tallied: &TalliedTerm, id: SectionId) -> Option<Finding> {
    let options = &tallied.options[id];
    if !options.rooms.is_empty() {
        return None;
    }
    let catalogue = tallied.term.catalogue();
    let row = &catalogue.sections[id.index()];
    let section = row.name().into();
    let largest = (catalogue.rooms.iter())
        .filter(|room| row.accepts(room))
        .filter_map(|room| Some((room.capacity?, &room.room)))
        .max_by_key(|&(capacity, _)| capacity);
    Some(match largest {
        Some((capacity, room)) => {
            Finding::RoomTooSmall { section, limit: options.limit, room: room.clone(), capacity }
        }
        None => Finding::NoSuchRoom {
            section,
            campus: row.campus.clone(),
            features: row.features.clone(),
        },
    })
}

fn rooms_unavailable(tallied: &TalliedTerm, id: SectionId) -> Option<Finding> {
    let (term, options) = (&tallied.term, &tallied.options[id]);
    let (&room, best) = options.rooms.first().zip(options.times.iter().min_by_key(|o| o.rank))?;
    let mut places = options.rooms.iter().cartesian_product(&options.times);
    let closed = places.all(|(room, o)| room.is_some_and(|room| !term.room_is_open(room, o.time)));
    closed.then(|| Finding::RoomsUnavailable {
        section: term.section_names[id].into(),
        room: term.room_name(room).into(),
        time: term.time_names[best.time].into(),
    })
}
