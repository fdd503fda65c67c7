//! Reads a problem.

use std::path::Path;

use aula_model::{Clock, Meeting, RuleKind};
use aula_solver::itc::{
    Class, Configuration, Course, Distribution, Flaw, Instance, Problem, Room, Student, Weights,
};

use super::xml::{self, Document, Element};
use crate::limits::MAX_BAD_ROWS;
use crate::{ReadError, notation};

/// Reads and checks a problem file.
pub fn read_problem(path: &Path) -> Result<Problem, ReadError> {
    xml::read(path, "problem", |document, root| {
        let instance = instance(document, root);
        // With stand-ins for wrong values, the check would find flaws that are not there.
        let flaws = match document.is_sound().then(|| Problem::new(&instance))? {
            Ok(problem) => return Some(problem),
            Err(flaws) => flaws,
        };
        for flaw in flaws.iter().take(MAX_BAD_ROWS) {
            document.error(culprit(root, flaw).unwrap_or(root), flaw);
        }
        None
    })
}

fn instance(document: &mut Document, root: &Element) -> Instance {
    let [weights, rooms, courses, distributions, students] =
        document.children(root, ["optimization", "rooms", "courses", "distributions", "students"]);
    let weights = match weights[..] {
        [element] => {
            let [time, room, distribution, student] = ["time", "room", "distribution", "student"]
                .map(|name| document.number(element, name));
            Weights { time, room, distribution, student }
        }
        _ => {
            document.error(root, "<problem> needs one <optimization>, with the weights");
            Weights::default()
        }
    };
    Instance {
        name: document.text(root, "name"),
        weeks: document.number(root, "nrWeeks"),
        weights,
        rooms: rooms.iter().flat_map(|list| document.each(list, "room", room)).collect(),
        courses: courses.iter().flat_map(|list| document.each(list, "course", course)).collect(),
        distributions: distributions
            .iter()
            .flat_map(|list| document.each(list, "distribution", distribution))
            .collect(),
        students: students
            .iter()
            .flat_map(|list| document.each(list, "student", student))
            .collect(),
    }
}

fn id(document: &mut Document, element: &Element) -> String {
    document.text(element, "id")
}

fn meeting(document: &mut Document, element: &Element) -> Meeting {
    let (days, weeks, start) = document.time(element);
    Meeting { days, weeks, start, end: Clock(start.0 + document.slots(element, "length")) }
}

fn room(document: &mut Document, element: &Element) -> Room {
    let [trips, closed] = document.children(element, ["travel", "unavailable"]);
    Room {
        id: id(document, element),
        travel: trips
            .iter()
            .map(|trip| (document.text(trip, "room"), document.slots(trip, "value")))
            .collect(),
        unavailable: closed.iter().map(|hours| meeting(document, hours)).collect(),
    }
}

fn course(document: &mut Document, element: &Element) -> Course {
    let configurations = document.each(element, "config", |document, config| Configuration {
        subparts: document
            .each(config, "subpart", |document, part| document.each(part, "class", class)),
    });
    Course { id: id(document, element), configurations }
}

fn class(document: &mut Document, element: &Element) -> Class {
    let [times, rooms] = document.children(element, ["time", "room"]);
    Class {
        id: id(document, element),
        limit: document.number(element, "limit"),
        parent: element.attribute("parent").map(Into::into),
        times: times
            .iter()
            .map(|time| (meeting(document, time), document.number(time, "penalty")))
            .collect(),
        rooms: rooms
            .iter()
            .map(|room| (id(document, room), document.number(room, "penalty")))
            .collect(),
    }
}

fn distribution(document: &mut Document, element: &Element) -> Distribution {
    let has = |name| element.attribute(name).is_some();
    let is_required =
        has("required") && document.value(element, "required", notation::yes_or_no) == Some(true);
    let mut penalty = || if has("penalty") { document.number(element, "penalty") } else { 0 };
    Distribution {
        penalty: (!is_required).then(&mut penalty),
        kind: document.value(element, "type", str::parse).unwrap_or(RuleKind::SameStart),
        classes: document.each(element, "class", id),
    }
}

fn student(document: &mut Document, element: &Element) -> Student {
    Student { id: id(document, element), courses: document.each(element, "course", id) }
}

/// The element that a flaw is in. Of two with one id, the later is at fault.
fn culprit<'e, 'a>(root: &'e Element<'a>, flaw: &Flaw) -> Option<&'e Element<'a>> {
    let path: &[&str] = match flaw.element {
        "room" => &["rooms", "room"],
        "course" => &["courses", "course"],
        "class" => &["courses", "course", "config", "subpart", "class"],
        "distribution" => &["distributions", "distribution"],
        "student" => &["students", "student"],
        _ => return None,
    };
    let elements = path.iter().fold(vec![root], |parents, &name| {
        let children = parents.into_iter().flat_map(|parent| &parent.children);
        children.filter(|child| child.name() == name).collect()
    });
    match flaw.element {
        "distribution" => elements.get(flaw.id.parse::<usize>().ok()?.checked_sub(1)?).copied(),
        _ => elements
            .into_iter()
            .rfind(|element| element.attribute("id").is_some_and(|id| id == flaw.id)),
    }
}
