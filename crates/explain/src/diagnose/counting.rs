//! More sections than there are times or places for them.
//!
//! The times are split into bands, within which every two overlap. A room or a person holds at
//! most one section in a band, so each section needs a band of its own there. Parts of rooms and
//! turnaround only take places away, so a count that leaves them out is still a proof.

use std::sync::Arc;

use aula_model::{
    IndexVec, Place, PolicyId, RoomId, RuleKind, SectionId, TalliedTerm, Term, TimeId,
};
use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::{Conflict, Finding, Prover, hall};
use crate::names::section_names;
use crate::policies::rule_name;

/// What each section needs one of, to itself.
#[derive(Clone, Copy)]
pub(super) enum Slots<'a> {
    /// A band of times.
    Times,
    /// A band in one room, outside the policies that the section is `barred_by`.
    Places { barred_by: &'a dyn Fn(SectionId) -> Vec<PolicyId> },
}

/// Sections that break Hall's condition: they outnumber all their slots by `excess`.
#[derive(Default)]
pub(super) struct Violator {
    pub sections: Vec<SectionId>,
    pub excess: usize,
}

impl Prover<'_> {
    pub(super) fn too_few_times(&mut self) {
        let (tallied, term) = (self.tallied, &self.tallied.term);
        let people = term.teaching.iter_enumerated();
        let people = people
            .map(|(who, taught)| (Conflict::Instructor(term.instructor_names[who].into()), taught));
        let rules = term
            .rules
            .iter_enumerated()
            .filter(|(_, rule)| rule.penalty.is_none() && keeps_apart(rule.kind));
        let rules = rules.map(|(id, rule)| (Conflict::Rule(rule_name(term, id)), &rule.sections));
        for (conflict, sections) in people.chain(rules) {
            if fit_at_once(tallied, sections) {
                continue;
            }
            self.count(sections, Slots::Times, |sections, times| Finding::TooFewTimes {
                sections: section_names(term, sections),
                times,
                kept_apart_by: conflict.clone(),
            });
        }
    }

    pub(super) fn too_few_places(&mut self) {
        let (options, term) = (&self.tallied.options, &self.tallied.term);
        let in_rooms = options.indices().filter(|&id| *options[id].rooms != [None]).collect_vec();
        self.count(&in_rooms, Slots::Places { barred_by: &|_| Vec::new() }, |sections, places| {
            let lists =
                sections.iter().map(|&id| &options[id].rooms).unique_by(|&list| Arc::as_ptr(list));
            let rooms = lists.flat_map(|list| list.iter()).unique().sorted();
            let rooms = rooms.map(|&room| term.room_name(room).into()).collect();
            Finding::TooFewPlaces { sections: section_names(term, sections), places, rooms }
        });
    }

    /// Counts each pattern's sections, whose bands are the tightest, and then all of them together.
    fn count(
        &mut self,
        sections: &[SectionId],
        slots: Slots,
        finding: impl Fn(&[SectionId], u32) -> Finding,
    ) {
        let mut sets = by_pattern(&self.tallied.term, sections);
        if sets.len() > 1 {
            sets.push(sections.to_vec());
        }
        for set in sets {
            for Violator { sections, excess } in
                violators(self.tallied, &self.remaining(set), slots)
            {
                let fitting = sections.len() - excess;
                self.record(finding(&sections, fitting as u32), &sections);
            }
        }
    }
}

pub(super) fn by_pattern(term: &Term, sections: &[SectionId]) -> Vec<Vec<SectionId>> {
    let pattern = |section: &SectionId| &term.catalogue().sections[section.index()].pattern;
    let sorted = sections.iter().copied().sorted_by_key(pattern).collect_vec();
    sorted.chunk_by(|a, b| pattern(a) == pattern(b)).map(<[_]>::to_vec).collect()
}

fn keeps_apart(kind: RuleKind) -> bool {
    use RuleKind::{DifferentTime, MinGap, NotOverlap, SameAttendees};
    matches!(kind, NotOverlap | SameAttendees | DifferentTime | MinGap { .. })
}

/// Whether first fit keeps the sections apart, as it nearly always does, which saves the count.
fn fit_at_once(tallied: &TalliedTerm, sections: &[SectionId]) -> bool {
    let mut taken = Vec::new();
    sections.iter().all(|&section| {
        let mut meetings =
            tallied.options[section].times.iter().map(|o| &tallied.term.times[o.time].meeting);
        let free = meetings.find(|meeting| !taken.iter().any(|other| meeting.overlaps(other)));
        taken.extend(free.copied());
        free.is_some()
    })
}

/// The sets of sections that outnumber the slots that they can take.
pub(super) fn violators(
    tallied: &TalliedTerm,
    sections: &[SectionId],
    slots: Slots,
) -> Vec<Violator> {
    let (term, options) = (&*tallied.term, &tallied.options);
    let by_room = matches!(slots, Slots::Places { .. });
    let times_of = |section: SectionId| options[section].times.iter().map(|option| option.time);
    let rooms_of = |section: SectionId| -> &[Option<RoomId>] {
        if by_room { &options[section].rooms } else { &[None] }
    };
    let policies_of = |section| match slots {
        Slots::Places { barred_by } => barred_by(section),
        Slots::Times => Vec::new(),
    };

    let mut alike: FxHashMap<_, Vec<SectionId>> = FxHashMap::default();
    for &section in sections {
        let rooms = by_room.then(|| Arc::as_ptr(&options[section].rooms));
        let key = (rooms, times_of(section).collect_vec(), policies_of(section));
        alike.entry(key).or_default().push(section);
    }
    // With the choosiest first, few have to make way later.
    let choice = |id: SectionId| (rooms_of(id).len(), options[id].times.len(), id);
    let groups = alike.into_values().sorted_by_key(|group| choice(group[0])).collect_vec();
    let policies = &groups.iter().map(|group| policies_of(group[0])).collect_vec();

    let (band_of, bands) = bands(term, groups.iter().flat_map(|group| times_of(group[0])));
    let band_of = &band_of;
    let slots_of = |group: usize| {
        let section = groups[group][0];
        rooms_of(section).iter().flat_map(move |&room| {
            let is_open = move |&time: &TimeId| {
                let covers = |&id: &PolicyId| term.policies()[id].covers(Place { time, room });
                room.is_none_or(|room| term.room_is_open(room, time))
                    && !policies[group].iter().any(covers)
            };
            let first = room.map_or(0, RoomId::index) * bands;
            times_of(section).filter(is_open).map(move |time| first + band_of[time])
        })
    };
    let sizes = groups.iter().map(Vec::len).collect_vec();
    let slot_count = bands * if by_room { term.rooms.len() } else { 1 };
    let violator = |shortage: hall::Shortage| {
        let members = shortage.groups.iter().flat_map(|&group| &groups[group]);
        Violator { sections: members.copied().sorted().collect(), excess: shortage.excess }
    };
    hall::shortages(&sizes, slot_count, slots_of).into_iter().map(violator).collect()
}

/// The band of each of `times`, and the number of bands. Taking them by their ends gives the fewest
/// bands where all meet on the same dates; any split would be sound.
fn bands(term: &Term, times: impl Iterator<Item = TimeId>) -> (IndexVec<TimeId, usize>, usize) {
    let meeting = |time: TimeId| &term.times[time].meeting;
    let mut band_of = IndexVec::from_vec(vec![0; term.times.len()]);
    let mut bands: Vec<Vec<TimeId>> = Vec::new();
    for time in times.unique().sorted_by_key(|&time| (meeting(time).end, time)) {
        let fits = |band: &Vec<TimeId>| band.iter().all(|&t| meeting(t).overlaps(meeting(time)));
        band_of[time] = bands.iter().position(fits).unwrap_or(bands.len());
        bands.resize(bands.len().max(band_of[time] + 1), Vec::new());
        bands[band_of[time]].push(time);
    }
    (band_of, bands.len())
}
