//! Turns a tallied term into the search's problem. Ids carry over unchanged.

use std::sync::Arc;

use aula_model::{Rule, RuleKind, TalliedTerm, Term, Timetable};
use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::grid::Grid;
use crate::problem::{Anchor, Component, Cost, Course, Problem, Room, Section, Weights};

pub(crate) fn compile(tallied: &TalliedTerm, earlier: Option<&Timetable>) -> Problem {
    let term = &tallied.term;
    let weights = term.settings().weights;

    let (mut room_sets, mut known_sets) = (Vec::new(), FxHashMap::default());
    let sections = std::iter::zip(&term.sections, &tallied.options).map(|(section, options)| {
        let room_set = *known_sets.entry(Arc::clone(&options.rooms)).or_insert_with(|| {
            room_sets.push(options.rooms.iter().map(|&room| (room, 0)).collect());
            room_sets.len() - 1
        });
        let times = options.times.iter().map(|option| {
            let weigh = |weight: u32, figure: u32| Cost::from(weight) * Cost::from(figure);
            (
                option.time,
                weigh(weights.vote, option.votes_lost) + weigh(weights.rank, option.rank - 1),
            )
        });
        Section {
            times: times.collect(),
            room_set,
            home: None,
            limit: options.limit,
            parent: section.parent,
        }
    });
    let sections = sections.collect();

    let rooms = term
        .rooms
        .iter()
        .map(|room| Room { site: room.campus.index(), unavailable: room.unavailable.clone() });
    let teaching = term.teaching.iter().filter(|taught| taught.len() > 1).map(|taught| Rule {
        kind: RuleKind::SameAttendees,
        sections: taught.clone(),
        penalty: None,
    });
    let requests = &tallied.requests;
    let mut problem = Problem {
        meetings: term.times.iter().map(|time| time.meeting).collect(),
        weeks: term.week_count(),
        rooms: rooms.collect(),
        travel: travel(term),
        room_sets,
        sections,
        rules: term.rules.iter().cloned().chain(teaching).collect(),
        courses: term.courses.iter().map(|course| self::course(term, course)).collect(),
        requests: requests.students().map(|student| requests.courses_of(student).into()).collect(),
        weights: Weights {
            time: 1,
            room: 1,
            rule: weights.rule.into(),
            clash: weights.clash.into(),
        },
        anchor: None,
    };
    if let Some(earlier) = earlier {
        anchor(&mut problem, earlier, weights.moved, weights.reseated);
    }
    problem
}

/// Charges each section `move_weight` for any place but its earlier one.
fn anchor(problem: &mut Problem, earlier: &Timetable, move_weight: u32, reseat_weight: u32) {
    let Problem { sections, room_sets, .. } = problem;
    let mut known_sets = FxHashMap::default();
    for (section, former) in sections.iter_mut().zip(&earlier.places) {
        let Some(aula_model::Place { time: home, room }) = *former else { continue };
        for (_, penalty) in section.times.iter_mut().filter(|(time, _)| *time != home) {
            *penalty += Cost::from(move_weight);
        }
        let at_home = *known_sets.entry((section.room_set, room)).or_insert_with(|| {
            let charge = |&(other, _)| (other, if other == room { 0 } else { move_weight });
            room_sets.push(room_sets[section.room_set].iter().map(charge).collect());
            room_sets.len() - 1
        });
        section.home = Some((home, at_home));
    }
    let (move_weight, reseat_weight) = (move_weight.into(), reseat_weight.into());
    problem.anchor = Some(Anchor { move_weight, reseat_weight, seats: earlier.seats.clone() });
}

fn travel(term: &Term) -> Grid<u16> {
    let campuses = &term.campus_names;
    let mut travel = Grid::new(campuses.len(), campuses.len(), 0);
    for (from, to) in campuses.ids().cartesian_product(campuses.ids().collect_vec()) {
        travel[(from.index(), to.index())] = term.trip(from, to);
    }
    travel
}

fn course(term: &Term, course: &aula_model::Course) -> Course {
    let components = course.components.iter().map(|&id| {
        let component = &term.components[id];
        let parent = course.components.iter().position(|&above| Some(above) == component.parent);
        Component { sections: component.sections.clone(), parent }
    });
    Course { configurations: vec![components.collect()] }
}
