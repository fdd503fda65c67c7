//! The model, against known values and against slow definitions that are plainly right.

#![cfg(test)]

mod ballots;
mod figures;
mod options;
mod rules;
mod times;
mod validation;
mod violations;

use aula_model::catalogue::{RankingRow, SectionRow};
use aula_model::{
    BallotRow, Ballots, Catalogue, Delta, Place, Requests, TalliedTerm, Term, Theta, Timetable,
    samples,
};

const NINE: &str = "M 09:00-09:50";
const TEN: &str = "M 10:00-10:50";
const ELEVEN: &str = "M 11:00-11:50";

/// Three times, and the rooms `r1` and `r2`.
fn catalogue(sections: Vec<SectionRow>) -> Catalogue {
    let times = [NINE, TEN, ELEVEN].map(samples::time).into();
    samples::catalogue(times, ["r1", "r2"].map(samples::room).into(), sections)
}

/// A section named `course/component/n`.
fn part(name: &str, parent: &str, limit: u32) -> SectionRow {
    let mut words = name.split('/');
    let (course, component) = (words.next().unwrap(), words.next().unwrap_or_default());
    SectionRow {
        section: name.into(),
        component: component.into(),
        parent: parent.into(),
        limit: Some(limit),
        ..samples::section(course, &[])
    }
}

fn ranking(instructor: &str, time: &str, rank: u32, course: &str) -> RankingRow {
    RankingRow { instructor: instructor.into(), time: time.into(), rank, course: course.into() }
}

/// A term with the given cells of Δ, and a student for each list of courses.
fn tallied(catalogue: Catalogue, votes: &[(&str, &str, u32)], students: &[&[&str]]) -> TalliedTerm {
    let term = Term::new(catalogue).unwrap();
    let ballot = |courses: &[&str]| {
        term.resolve_ballot(courses.iter().map(|&course| BallotRow { course, time: "", rank: 1 }))
    };
    let ballots: Ballots = students
        .iter()
        .enumerate()
        .map(|(id, courses)| (format!("s{id}"), ballot(courses)))
        .collect();
    let cells = votes.iter().map(|&(course, time, votes)| {
        (term.course(course).unwrap(), term.time_names.id(time).unwrap(), votes)
    });
    let courses = term.courses.len();
    let delta = Delta::new(courses, cells);
    TalliedTerm::new(term.into(), delta, Theta::new(courses, []), Requests::new(courses, &ballots))
}

/// Each section's time and room, where a blank time is unplaced, and each student's sections.
fn timetable(term: &Term, places: &[(&str, &str)], seats: &[&[&str]]) -> Timetable {
    let place = |&(time, room)| {
        term.time_names.id(time).map(|time| Place { time, room: term.room_names.id(room) })
    };
    let held =
        |names: &&[&str]| names.iter().map(|name| term.section_names.id(name).unwrap()).collect();
    Timetable {
        places: places.iter().map(place).collect(),
        seats: seats.iter().map(held).collect(),
    }
}
