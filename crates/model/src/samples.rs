//! Small terms for tests: rows written in a line, and whole terms drawn from a seed.

mod week;

use std::sync::Arc;

use fastrand::Rng;
use itertools::Itertools;
use jiff::civil::date;

pub use week::{random_policies, random_week};

use crate::catalogue::{
    Hours, RankingRow, RoomRow, RuleRow, SectionRow, Settings, TimeRow, TravelRow, UnavailableRow,
    Voting,
};
use crate::{Ballot, Ballots, Catalogue, Clock, ONLINE, RuleKind, Term, Vote};

/// A catalogue of fourteen weeks with the given tables and nothing else.
pub fn catalogue(times: Vec<TimeRow>, rooms: Vec<RoomRow>, sections: Vec<SectionRow>) -> Catalogue {
    let settings = Settings {
        id: "sample".into(),
        timezone: "Europe/Lisbon".into(),
        first_day: date(2027, 9, 6),
        last_day: date(2027, 12, 10),
        ..Settings::default()
    };
    Catalogue { settings, times, rooms, sections, ..Catalogue::default() }
}

/// Hours from text such as `MW 09:00-09:50`, or `MW 09:00-09:50 1-7` for some weeks.
pub fn hours(text: &str) -> Hours {
    let read = || {
        let mut words = text.split(' ');
        let days = words.next()?.parse().ok()?;
        let (start, end) = words.next()?.split_once('-')?;
        let weeks = words.next().map(str::parse).transpose().ok()?;
        Some(Hours { days, start: start.parse().ok()?, end: end.parse().ok()?, weeks })
    };
    read().expect("sample hours are written as in `MW 09:00-09:50 1-7`")
}

/// A time named by its [`hours`].
pub fn time(text: &str) -> TimeRow {
    TimeRow { time: text.into(), hours: hours(text), pattern: String::new() }
}

/// A room of unlimited capacity.
pub fn room(name: &str) -> RoomRow {
    RoomRow { room: name.into(), ..RoomRow::default() }
}

/// The only section of a course.
pub fn section(course: &str, instructors: &[&str]) -> SectionRow {
    let instructors = instructors.iter().map(|&name| name.into()).collect();
    SectionRow { course: course.into(), instructors, ..SectionRow::default() }
}

/// A term of up to `courses` courses that uses every column and rule. It may be impossible to
/// place in full.
pub fn random_term(rng: &mut Rng, courses: usize) -> Arc<Term> {
    let times = (0..rng.usize(2..6 + courses)).map(|index| random_time(rng, index)).collect();
    let rooms = (0..rng.usize(1..3 + courses / 2)).map(|index| random_room(rng, index)).collect();
    let mut catalogue = catalogue(times, rooms, Vec::new());
    catalogue.settings.rule = pick(rng, &[Voting::Relative, Voting::Independent, Voting::Borda]);
    catalogue.settings.distinct_times = Some(false);
    catalogue.travel = vec![TravelRow { from: "North".into(), to: "South".into(), minutes: 30 }];
    for course in 0..rng.usize(1..=courses) {
        add_random_course(rng, &mut catalogue, course, courses + 1);
    }
    add_random_preferences(rng, &mut catalogue);
    for _ in 0..rng.usize(0..=courses) {
        let names = catalogue.sections.iter().map(|row| row.section.clone());
        let count = rng.usize(2..5);
        let sections = rng.choose_multiple(names, count);
        let penalty = (rng.u8(..3) > 0).then(|| rng.u32(1..20));
        catalogue.rules.push(RuleRow { rule: pick(rng, &RuleKind::examples()), sections, penalty });
    }
    Arc::new(Term::new(catalogue).expect("a drawn catalogue is well formed"))
}

/// A ballot for up to four of the term's courses.
pub fn random_ballot(rng: &mut Rng, term: &Term) -> Ballot {
    let count = rng.usize(0..5);
    let courses = rng.choose_multiple(term.course_names.ids(), count);
    let mut votes = Vec::new();
    for &course in &courses {
        let count = rng.usize(0..5);
        let times = rng.choose_multiple(term.time_names.ids(), count);
        votes.extend(times.into_iter().zip(1..).map(|(time, rank)| Vote { course, rank, time }));
    }
    let count = rng.usize(0..3);
    Ballot::new(courses, votes, rng.choose_multiple(term.time_names.ids(), count))
}

pub fn random_ballots(rng: &mut Rng, term: &Term, students: usize) -> Ballots {
    (0..students).map(|student| (format!("s{student}"), random_ballot(rng, term))).collect()
}

fn pick<T: Clone>(rng: &mut Rng, items: &[T]) -> T {
    items[rng.usize(..items.len())].clone()
}

fn random_hours(rng: &mut Rng) -> Hours {
    let days = pick(rng, &["M", "T", "MW", "TR", "MWF"]);
    let weeks = pick(rng, &["", "", "", " 1-7", " 8-14", " 1;3;5;9"]);
    let start = Clock(8 * 60 + 30 * rng.u16(..14));
    let end = Clock(start.0 + pick(rng, &[50, 60, 75, 170]));
    hours(&format!("{days} {start}-{end}{weeks}"))
}

fn random_time(rng: &mut Rng, index: usize) -> TimeRow {
    let pattern = pick(rng, &["", "", "long"]).into();
    TimeRow { time: format!("t{index}"), hours: random_hours(rng), pattern }
}

fn random_features(rng: &mut Rng, one_in: u8) -> Vec<String> {
    (rng.u8(..one_in) == 0).then(|| "lab".into()).into_iter().collect()
}

fn random_room(rng: &mut Rng, index: usize) -> RoomRow {
    RoomRow {
        room: format!("r{index}"),
        capacity: pick(rng, &[None, None, Some(4), Some(10)]),
        campus: pick(rng, &["North", "South"]).into(),
        features: random_features(rng, 2),
    }
}

fn add_random_course(rng: &mut Rng, catalogue: &mut Catalogue, course: usize, instructors: usize) {
    let mut earlier: Vec<Vec<String>> = Vec::new();
    for component in 0..pick(rng, &[1, 1, 1, 2, 2, 3]) {
        let parents = (component > 0 && rng.bool()).then(|| pick(rng, &earlier));
        let names =
            (0..rng.usize(1..4)).map(|n| format!("c{course}-{component}-{n}")).collect_vec();
        for name in &names {
            let (time, room) = (pick(rng, &catalogue.times), pick(rng, &catalogue.rooms));
            let count = rng.usize(0..3);
            let taught_by = rng.choose_multiple(0..instructors, count);
            catalogue.sections.push(SectionRow {
                course: format!("c{course}"),
                section: name.clone(),
                component: component.to_string(),
                parent: parents.as_ref().map(|parents| pick(rng, parents)).unwrap_or_default(),
                instructors: taught_by.iter().map(|n| format!("p{n}")).collect(),
                limit: rng.bool().then(|| rng.u32(0..10)),
                pattern: time.pattern,
                campus: if rng.u8(..6) == 0 { room.campus } else { String::new() },
                features: random_features(rng, 8),
                time: if rng.u8(..10) == 0 { time.time } else { String::new() },
                room: match rng.u8(..12) {
                    0 => room.room,
                    1 => ONLINE.into(),
                    _ => String::new(),
                },
                ..SectionRow::default()
            });
        }
        earlier.push(names);
    }
}

fn add_random_preferences(rng: &mut Rng, catalogue: &mut Catalogue) {
    let Catalogue { times, rooms, sections, rankings, unavailable, .. } = catalogue;
    for instructor in sections.iter().flat_map(|row| &row.instructors).unique() {
        for course in [String::new(), pick(rng, sections).course] {
            let count = rng.usize(0..=times.len());
            for time in rng.choose_multiple(times.iter(), count) {
                let (instructor, time, course) =
                    (instructor.clone(), time.time.clone(), course.clone());
                rankings.push(RankingRow { instructor, time, rank: rng.u32(1..6), course });
            }
        }
        if rng.u8(..4) == 0 {
            let (instructor, hours) = (instructor.clone(), random_hours(rng));
            unavailable.push(UnavailableRow { room: String::new(), instructor, hours });
        }
    }
    if rng.bool() {
        let (room, hours) = (pick(rng, rooms).room, random_hours(rng));
        unavailable.push(UnavailableRow { room, instructor: String::new(), hours });
    }
}
