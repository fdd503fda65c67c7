//! Checks an instance, and turns it into the search's problem.

use aula_model::{Idx, MAX_WEIGHT, Meeting, Names, RoomId, Suggestion, TimeId, Weeks};
use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::{Class, Configuration, Instance, Problem};
use crate::grid::Grid;
use crate::problem::{Component, Cost, Course, Room, Rule, Section, TimeOffer, Weights};

/// Travel is a table of every pair of rooms. The competition's largest problem has under 1,000.
const MAX_ROOMS: usize = 10_000;

/// Something wrong with one element of an instance.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{element} `{id}`: {cause}")]
pub struct Flaw {
    /// `problem`, `room`, `course`, `class`, `distribution` or `student`.
    pub element: &'static str,
    /// Its id. Distributions have none, and are numbered from 1.
    pub id: String,
    cause: Cause,
}

#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
enum Cause {
    #[error("an earlier one has the same id; give each its own")]
    Repeated,
    #[error("there is no {kind} `{name}`{}", near.or("add it, or correct the reference"))]
    Unknown { kind: &'static str, name: String, near: Suggestion },
    #[error("{what} is {value}, outside {least} to {most}; give a number in that range")]
    OutOfRange { what: &'static str, value: u64, least: u64, most: u64 },
    #[error("a time has no days, no weeks or no length; complete or remove it")]
    EmptyTime,
    #[error("it has no configuration, or one with nothing in it; give each subpart a class")]
    EmptyCourse,
    #[error(
        "the classes of its subpart need parents in one other subpart of the configuration, or none"
    )]
    Parents,
    #[error("class `{0}` is listed twice; list it once")]
    ListedTwice(String),
}

/// The element being checked: its name and its id.
type At<'a> = (&'static str, &'a str);

#[derive(Default)]
struct Flaws(Vec<Flaw>);

impl Flaws {
    /// A file of nothing but slips gets suggestions only for the first, as each reads every id.
    const MAX_SUGGESTIONS: usize = 100;

    fn add(&mut self, (element, id): At, cause: Cause) {
        self.0.push(Flaw { element, id: id.to_owned(), cause });
    }

    fn declare<I: Idx>(&mut self, at: At, names: &mut Names<I>) {
        if names.id(at.1).is_some() {
            self.add(at, Cause::Repeated);
        }
        names.intern(at.1);
    }

    fn find<I: Idx>(
        &mut self,
        at: At,
        kind: &'static str,
        name: &str,
        names: &Names<I>,
    ) -> Option<I> {
        let id = names.id(name);
        if id.is_none() {
            let near = if self.0.len() < Self::MAX_SUGGESTIONS {
                names.suggest(name)
            } else {
                Suggestion::None
            };
            self.add(at, Cause::Unknown { kind, name: name.to_owned(), near });
        }
        id
    }

    fn in_range(&mut self, at: At, what: &'static str, value: u64, least: u64, most: u64) {
        if !(least..=most).contains(&value) {
            self.add(at, Cause::OutOfRange { what, value, least, most });
        }
    }

    fn weight(&mut self, at: At, what: &'static str, value: u32) -> u32 {
        self.in_range(at, what, value.into(), 0, MAX_WEIGHT.into());
        value
    }

    fn finish(&mut self) -> Result<(), Vec<Flaw>> {
        if self.0.is_empty() { Ok(()) } else { Err(std::mem::take(&mut self.0)) }
    }
}

#[derive(Default)]
struct Compiler {
    problem: Problem,
    flaws: Flaws,
    times: FxHashMap<Meeting, TimeId>,
    room_sets: FxHashMap<Vec<(Option<RoomId>, Cost)>, usize>,
}

impl Problem {
    /// Checks an instance, and returns its flaws if it has any.
    pub fn new(instance: &Instance) -> Result<Self, Vec<Flaw>> {
        let mut compiler = Compiler::default();
        compiler.header(instance);
        compiler.declare_ids(instance);
        // With an id repeated, references would resolve to the wrong element.
        compiler.flaws.finish()?;
        compiler.rooms(instance);
        compiler.courses(instance);
        compiler.distributions(instance);
        compiler.students(instance);
        compiler.flaws.finish()?;
        Ok(compiler.problem)
    }
}

impl Compiler {
    fn header(&mut self, instance: &Instance) {
        let (at, flaws) = (("problem", instance.name.as_str()), &mut self.flaws);
        flaws.in_range(at, "the number of weeks", instance.weeks.into(), 1, Weeks::MAX.into());
        flaws.in_range(at, "the number of rooms", instance.rooms.len() as u64, 0, MAX_ROOMS as u64);
        let mut weight = |value| flaws.weight(at, "a weight", value).into();
        let super::Weights { time, room, distribution, student } = instance.weights;
        let [time, room, _, clash]: [Cost; 4] =
            [time, room, distribution, student].map(&mut weight);
        self.problem.inner.weights = Weights { time, room, clash };
        self.problem.inner.needs_every_component = true;
        self.problem.inner.weeks = instance.weeks;
        self.problem.name.clone_from(&instance.name);
    }

    fn declare_ids(&mut self, instance: &Instance) {
        let Problem { classes, rooms, courses, students, .. } = &mut self.problem;
        instance.rooms.iter().for_each(|room| self.flaws.declare(("room", &room.id), rooms));
        for course in &instance.courses {
            self.flaws.declare(("course", &course.id), courses);
            for class in course.configurations.iter().flat_map(|each| &each.subparts).flatten() {
                self.flaws.declare(("class", &class.id), classes);
            }
        }
        instance
            .students
            .iter()
            .for_each(|student| self.flaws.declare(("student", &student.id), students));
    }

    fn rooms(&mut self, instance: &Instance) {
        let Problem { inner, rooms, .. } = &mut self.problem;
        inner.travel = Grid::new(rooms.len(), rooms.len(), 0);
        for (site, room) in instance.rooms.iter().enumerate() {
            inner.rooms.push(Room {
                site,
                unavailable: room.unavailable.clone(),
                ..Room::default()
            });
            for (name, slots) in &room.travel {
                if let Some(other) = self.flaws.find(("room", &room.id), "room", name, rooms) {
                    inner.travel[(site, other.index())] = *slots;
                    inner.travel[(other.index(), site)] = *slots;
                }
            }
        }
    }

    fn courses(&mut self, instance: &Instance) {
        for course in &instance.courses {
            let is_empty = |each: &Configuration| {
                each.subparts.is_empty() || each.subparts.iter().any(Vec::is_empty)
            };
            if course.configurations.is_empty() || course.configurations.iter().any(is_empty) {
                self.flaws.add(("course", &course.id), Cause::EmptyCourse);
            }
            let configurations =
                course.configurations.iter().map(|each| self.configuration(each)).collect();
            self.problem.inner.courses.push(Course { configurations });
        }
    }

    /// Adds the classes, and orders the subparts so that parents come first.
    fn configuration(&mut self, configuration: &Configuration) -> Vec<Component> {
        let mut waiting = Vec::new();
        for classes in &configuration.subparts {
            let sections = classes.iter().map(|class| self.section(class)).collect_vec();
            waiting.push(
                sections
                    .into_iter()
                    .map(|section| self.problem.inner.sections.push(section))
                    .collect_vec(),
            );
        }
        let sections = &self.problem.inner.sections;
        let mut ordered: Vec<Component> = Vec::new();
        loop {
            let ready = waiting.iter().enumerate().find_map(|(position, own)| {
                let parents = || own.iter().map(|&section| sections[section].parent);
                if parents().all(|parent| parent.is_none()) {
                    return Some((position, None));
                }
                let holds_all = |above: &Component| {
                    parents().all(|p| p.is_some_and(|p| above.sections.contains(&p)))
                };
                ordered.iter().position(holds_all).map(|above| (position, Some(above)))
            });
            let Some((position, parent)) = ready else { break };
            let own = waiting.remove(position).into_iter().sorted_by_key(|&id| sections[id].parent);
            ordered.push(Component { sections: own.collect(), parent });
        }
        for own in waiting {
            self.flaws.add(("class", &self.problem.classes[own[0]]), Cause::Parents);
        }
        ordered
    }

    fn section(&mut self, class: &Class) -> Section {
        let (at, flaws) = (("class", class.id.as_str()), &mut self.flaws);
        let Problem { inner, classes, rooms, .. } = &mut self.problem;

        // An answer names a time without its length, so only the first with each start can be meant.
        let mut times = Vec::new();
        for &(meeting, penalty) in class.times.iter().unique_by(|(m, _)| (m.days, m.weeks, m.start))
        {
            if !meeting.overlaps(&meeting) {
                flaws.add(at, Cause::EmptyTime);
            }
            let time = *self.times.entry(meeting).or_insert_with(|| inner.meetings.push(meeting));
            times.push((time, flaws.weight(at, "a penalty", penalty).into()));
        }

        let mut offered = FxHashMap::default();
        for (name, penalty) in &class.rooms {
            offered.insert(
                flaws.find(at, "room", name, rooms),
                Cost::from(flaws.weight(at, "a penalty", *penalty)),
            );
        }
        let offered = if class.rooms.is_empty() {
            vec![(None, 0)]
        } else {
            offered.into_iter().sorted().collect()
        };
        let room_set = *self.room_sets.entry(offered).or_insert_with_key(|offered| {
            inner.room_sets.push(offered.clone());
            inner.room_sets.len() - 1
        });

        let parent = class.parent.as_ref().and_then(|name| flaws.find(at, "class", name, classes));
        let times = times.into_iter().map(|(time, penalty)| TimeOffer { time, penalty, room_set });
        Section { times: times.collect(), room_set, limit: class.limit, parent }
    }

    fn distributions(&mut self, instance: &Instance) {
        for (distribution, number) in instance.distributions.iter().zip(1..) {
            let number: String = format!("{number}");
            let (at, flaws) = (("distribution", number.as_str()), &mut self.flaws);
            for name in distribution.classes.iter().duplicates() {
                flaws.add(at, Cause::ListedTwice(name.clone()));
            }
            let penalty =
                distribution.penalty.map(|penalty| flaws.weight(at, "the penalty", penalty));
            let find = |name: &String| flaws.find(at, "class", name, &self.problem.classes);
            let sections = distribution.classes.iter().filter_map(find).collect();
            let (kind, weight) = (distribution.kind, instance.weights.distribution.into());
            self.problem.inner.rules.push(Rule { kind, sections, penalty, weight });
        }
    }

    fn students(&mut self, instance: &Instance) {
        for student in &instance.students {
            let at = ("student", student.id.as_str());
            let find = |name: &String| self.flaws.find(at, "course", name, &self.problem.courses);
            let courses = student.courses.iter().filter_map(find).unique().collect();
            self.problem.inner.requests.push(courses);
        }
    }
}
