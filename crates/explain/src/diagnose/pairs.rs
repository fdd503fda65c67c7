//! Sections that cannot go together: pins that collide, and hard rules that cannot hold.

use aula_model::{InstructorId, Place, RoomId, RoomPin, RuleId, RuleKind, SectionId, TalliedTerm};
use itertools::{Itertools, iproduct};
use rustc_hash::FxHashMap;

use super::{Conflict, Finding, Prover};
use crate::names::section_names;
use crate::policies::rule_name;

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
                // A whole's list has its parts' sections too. A part's has its whole's.
                let rooms = term.adjoining(room).iter().chain([&room]);
                rooms.for_each(|room| confined[room.index()].push(section));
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
                if let Some(conflicts) = Pair::new(tallied, a, b).collision() {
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
            let timed = rule.sections.iter().filter(|&&section| !term.is_arranged(section));
            let others = timed.count() - fixed.len();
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
                let (rule, sections) = (rule_name(term, id), section_names(term, &involved));
                self.record(Finding::RuleUnsatisfiable { rule, sections }, &[culprit]);
            }
        }
    }
}

/// Two sections, and what they have in common.
pub(super) struct Pair<'a> {
    tallied: &'a TalliedTerm,
    sections: [SectionId; 2],
    instructor: Option<InstructorId>,
    /// Those that are hard and pairwise.
    rules: Vec<RuleId>,
}

impl<'a> Pair<'a> {
    pub(super) fn new(tallied: &'a TalliedTerm, a: SectionId, b: SectionId) -> Self {
        let term = &tallied.term;
        let (first, second) = (&term.sections[a], &term.sections[b]);
        let instructor = first.instructors.iter().find(|who| second.instructors.contains(who));
        let rules = first.rules.iter().copied().filter(|id| {
            let rule = &term.rules[*id];
            rule.penalty.is_none() && rule.kind.is_pairwise() && second.rules.contains(id)
        });
        Self { tallied, sections: [a, b], instructor: instructor.copied(), rules: rules.collect() }
    }

    /// What stands between them, if something does wherever they meet.
    fn collision(&self) -> Option<Vec<Conflict>> {
        self.places().map(|places| self.conflict(places)).unique().collect()
    }

    /// Whether they can both be placed, but only so that nobody can attend both.
    pub(super) fn always_clash(&self) -> bool {
        let mut allowed =
            self.places().filter(|&places| self.conflict(places).is_none()).peekable();
        allowed.peek().is_some() && allowed.all(|[a, b]| self.tallied.term.clash(a, b))
    }

    /// What keeps them from two places. A room is blamed only where another room would help.
    fn conflict(&self, [here, there]: [Place; 2]) -> Option<Conflict> {
        let (term, [a, b]) = (&self.tallied.term, self.sections);
        if let Some(who) = self.instructor.filter(|_| term.clash(here, there)) {
            return Some(Conflict::Instructor(term.instructor_names[who].into()));
        }
        let collide = term.collide(here, there);
        let place_of = |section| (section == a).then_some(here).or((section == b).then_some(there));
        let broken = self.rules.iter().find(|&&rule| {
            term.breaches(rule, place_of) > 0
                || (collide && term.rules[rule].kind == RuleKind::SameRoom)
        });
        (broken.map(|&rule| Conflict::Rule(rule_name(term, rule))))
            .or_else(|| collide.then(|| Conflict::Room(term.room_name(here.room).into())))
    }

    /// Their pairs of places, with one pair of rooms for each way that two rooms can stand to each
    /// other.
    fn places(&self) -> impl Iterator<Item = [Place; 2]> {
        let term = &*self.tallied.term;
        let [ours, theirs] = self.sections.map(|section| &self.tallied.options[section]);
        // Two rooms of a site stand for all of them: one of the two differs from any given room.
        // A room that has parts, or is one, stands only for itself.
        let sample = |rooms: &'a [Option<RoomId>]| {
            let mut seen = FxHashMap::default();
            rooms.iter().copied().filter(move |room| {
                room.filter(|&room| term.adjoining(room).is_empty()).is_none_or(|room| {
                    *seen.entry(term.site(room)).and_modify(|count| *count += 1).or_insert(1) <= 2
                })
            })
        };
        let shared = ours.rooms.iter().filter(|room| theirs.rooms.contains(room));
        let rooms = iproduct!(sample(&ours.rooms), sample(&theirs.rooms));
        let rooms = rooms.chain(shared.map(|&room| (room, room))).unique_by(move |&(a, b)| {
            let turnaround = (a == b).then(|| a.map(|room| term.turnaround(room)));
            let adjoin = a.zip(b).is_some_and(|(a, b)| term.adjoining(a).contains(&b));
            (turnaround, adjoin, term.travel(a, b))
        });
        rooms.flat_map(move |(room, other_room)| {
            iproduct!(&ours.times, &theirs.times).map(move |(option, other)| {
                [Place { time: option.time, room }, Place { time: other.time, room: other_room }]
            })
        })
    }
}
