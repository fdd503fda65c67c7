//! Sections that cannot go together: pins that collide, and hard rules that cannot hold.

use aula_model::{Place, RoomId, RoomPin, RuleId, RuleKind, SectionId, TalliedTerm};
use itertools::{Itertools, iproduct};

use super::{Conflict, Finding, Prover};
use crate::names::section_names;

impl Prover<'_> {
    /// Among the sections that have only one time.
    pub(super) fn colliding_pins(&mut self) {
        let options = &self.tallied.options;
        self.collisions(|section| options[section].times.len() == 1);
    }

    pub(super) fn colliding_pairs(&mut self) {
        self.collisions(|_| true);
    }

    fn collisions(&mut self, included: impl Fn(SectionId) -> bool) {
        let (tallied, term) = (self.tallied, &self.tallied.term);
        let mut confined = vec![Vec::new(); term.rooms.len()];
        for (section, options) in tallied.options.iter_enumerated() {
            if let [Some(room)] = *options.rooms
                && term.sections[section].is_pinned()
            {
                confined[room.index()].push(section);
            }
        }
        let rules =
            term.rules.iter().filter(|rule| rule.penalty.is_none() && rule.kind.is_pairwise());
        for group in confined.iter().chain(&term.teaching).chain(rules.map(|rule| &rule.sections)) {
            let group = group.iter().copied().filter(|&section| included(section));
            for [a, b] in group.array_combinations() {
                if self.set_aside[a] || self.set_aside[b] {
                    continue;
                }
                if let Some(conflicts) = collision(tallied, a, b) {
                    let sections = [a, b].map(|section| term.section_names[section].into());
                    let pinned = [a, b].iter().any(|&section| {
                        let section = &term.sections[section];
                        section.pinned_time.is_some()
                            || matches!(section.pinned_room, Some(RoomPin::Room(_)))
                    });
                    self.record(Finding::Collision { sections, pinned, conflicts }, &[b]);
                }
            }
        }
    }

    /// The hard rules that judge a whole set, by the sections that have only one time.
    pub(super) fn unsatisfiable_rules(&mut self) {
        let (options, term) = (&self.tallied.options, &self.tallied.term);
        for (id, rule) in term.rules.iter_enumerated() {
            if rule.penalty.is_some() || rule.kind.is_pairwise() {
                continue;
            }
            let sections = self.remaining(rule.sections.iter().copied());
            let is_fixed = |section: SectionId| options[section].times.len() == 1;
            let fixed = sections.iter().copied().filter(|&section| is_fixed(section)).collect_vec();
            // Another meeting can fill a break, so that rule is judged only on all its sections.
            let others = rule.sections.len() - fixed.len();
            let breaks_with = |&section: &SectionId| {
                let complete = others == usize::from(!is_fixed(section));
                let breaks_at = |time| {
                    let place_of = |other| match other == section {
                        true => Some(time),
                        false => fixed.contains(&other).then(|| options[other].times[0].time),
                    };
                    term.breaches(id, |other| {
                        place_of(other).map(|time| Place { time, room: None })
                    }) > 0
                };
                (complete || !matches!(rule.kind, RuleKind::MaxBreaks { .. }))
                    && options[section].times.iter().all(|option| breaks_at(option.time))
            };
            if let Some(culprit) = sections.iter().copied().find(breaks_with) {
                let involved = fixed.iter().copied().chain([culprit]).unique().collect_vec();
                let (rule, sections) = (rule.kind.to_string(), section_names(term, &involved));
                self.record(Finding::RuleUnsatisfiable { rule, sections }, &[culprit]);
            }
        }
    }
}

/// What stands between two sections, if something does wherever they meet.
fn collision(tallied: &TalliedTerm, a: SectionId, b: SectionId) -> Option<Vec<Conflict>> {
    let term = &tallied.term;
    let (first, second) = (&term.sections[a], &term.sections[b]);
    let instructor = first.instructors.iter().find(|who| second.instructors.contains(who));
    let is_shared =
        |rule: &&RuleId| term.rules[**rule].penalty.is_none() && second.rules.contains(rule);
    let rules = first.rules.iter().filter(is_shared);
    let rules = rules.filter(|&&rule| term.rules[rule].kind.is_pairwise()).collect_vec();

    let conflict = |here: Place, there: Place| {
        let place_of = |section| (section == a).then_some(here).or((section == b).then_some(there));
        let overlap = term.times[here.time].meeting.overlaps(&term.times[there.time].meeting);
        if overlap && here.room.is_some() && here.room == there.room {
            return Some(Conflict::Room(term.room_name(here.room).into()));
        }
        if let Some(&who) = instructor.filter(|_| term.clash(here, there)) {
            return Some(Conflict::Instructor(term.instructor_names[who].into()));
        }
        let broken = rules.iter().find(|&&&rule| term.breaches(rule, place_of) > 0)?;
        Some(Conflict::Rule(term.rules[**broken].kind.to_string()))
    };

    let (ours, theirs) = (&tallied.options[a], &tallied.options[b]);
    let mut conflicts = Vec::new();
    for (room, other_room) in room_pairs(tallied, &ours.rooms, &theirs.rooms) {
        for (option, other) in iproduct!(&ours.times, &theirs.times) {
            let here = Place { time: option.time, room };
            let found = conflict(here, Place { time: other.time, room: other_room })?;
            if !conflicts.contains(&found) {
                conflicts.push(found);
            }
        }
    }
    Some(conflicts)
}

/// One pair of rooms for each way that two rooms can stand to each other: the same or not, and so
/// many minutes apart.
fn room_pairs<'a>(
    tallied: &'a TalliedTerm,
    ours: &'a [Option<RoomId>],
    theirs: &'a [Option<RoomId>],
) -> impl Iterator<Item = (Option<RoomId>, Option<RoomId>)> + 'a {
    let term = &tallied.term;
    // Two rooms of a campus stand for all of them: one of the two differs from any given room.
    let sample = move |rooms: &'a [Option<RoomId>]| {
        let mut seen = vec![0; term.campus_names.len()];
        rooms.iter().copied().filter(move |room| {
            room.is_none_or(|room| {
                let seen = &mut seen[term.rooms[room].campus.index()];
                *seen += 1;
                *seen <= 2
            })
        })
    };
    let shared = ours.iter().filter(move |room| theirs.contains(room)).map(|&room| (room, room));
    let pairs = iproduct!(sample(ours), sample(theirs)).chain(shared);
    pairs.unique_by(move |&(a, b)| (a == b, term.travel(a, b)))
}
