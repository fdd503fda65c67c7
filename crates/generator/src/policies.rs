//! Departments, buildings, and policies about them that the planted timetable keeps.

use aula_model::table::{POLICIES, ROOMS, Record, SECTIONS, Tables};
use aula_model::{Days, Places, Term};
use itertools::Itertools;

use crate::DesignError;
use crate::curriculum::Curriculum;
use crate::week::WEEKDAYS;

/// Unless the design says how many, each programme is a department, up to this many.
const USUAL_DEPARTMENTS: usize = 60;

const ROOMS_A_BUILDING: usize = 12;

/// The policies for the whole university, which come before those for one department.
const GENERAL: [&[(&str, &str)]; 3] = [
    &[
        ("name", "Prime time"),
        ("each", "department"),
        ("days", "MTWR"),
        ("start", "10:00"),
        ("end", "14:00"),
        ("allow", "60%"),
        ("penalty", "5"),
    ],
    &[
        ("name", "Sport"),
        ("where", "level=1"),
        ("days", "W"),
        ("start", "14:00"),
        ("end", "18:00"),
        ("penalty", "2"),
    ],
    &[("name", "Late Fridays"), ("each", "department"), ("days", "F"), ("start", "15:00")],
];

/// A department has a home building, a room of its own and an hour for its meeting.
const KINDS_A_DEPARTMENT: usize = 3;

/// Gives the sections departments and levels, and the rooms buildings, and adds `count` policies.
pub(crate) fn add(
    tables: &mut Tables,
    curriculum: &Curriculum,
    planted: &Places,
    count: usize,
    departments: Option<u32>,
) -> Result<(), DesignError> {
    let homes = add_departments(tables, curriculum, planted, departments)?;
    let mut rooms = buildings(tables);
    let mut policies = GENERAL.iter().map(|row| row.iter().copied().collect()).collect_vec();
    policies.truncate(count);
    for index in 0..count - policies.len() {
        let (turn, kind) = (index / KINDS_A_DEPARTMENT, index % KINDS_A_DEPARTMENT);
        let department = turn % homes.len();
        let mut policy = of_department(department, kind, turn, &mut rooms[homes[department]]);
        if turn >= homes.len() {
            policy.set("name", format!("{} ({})", policy.get("name"), turn / homes.len() + 1));
        }
        policies.push(policy);
    }
    rooms.into_iter().enumerate().for_each(|(row, room)| tables.set_further(&ROOMS, row, room));
    policies.into_iter().for_each(|policy| tables.push(&POLICIES, policy));
    tables.set("attributes", "department;level");
    allow_the_planted(tables, planted)
}

/// Returns the room that each department uses most.
fn add_departments(
    tables: &mut Tables,
    Curriculum { courses, programmes, .. }: &Curriculum,
    planted: &Places,
    asked: Option<u32>,
) -> Result<Vec<usize>, DesignError> {
    let count = asked.map_or(programmes.len().min(USUAL_DEPARTMENTS), |count| count as usize);
    if !(1..=courses.len()).contains(&count) {
        let (value, range) = (count as u32, 1..=courses.len() as u32);
        return Err(DesignError::OutOfRange { what: "the departments", value, range });
    }
    let by_course = tables.catalogue.sections.chunk_by(|a, b| a.course == b.course).enumerate();
    let course_of = by_course.flat_map(|(course, rows)| rows.iter().map(move |_| course));
    let mut rooms_used = vec![Vec::new(); count];
    for (section, course) in course_of.collect_vec().into_iter().enumerate() {
        let department = match count <= programmes.len() {
            true => courses[course].programme % count,
            false => course * count / courses.len(),
        };
        rooms_used[department].extend(planted[section].and_then(|place| place.room));
        let level = (courses[course].year + 1).to_string();
        let cells = [("department", name(department)), ("level", level)];
        tables.set_further(&SECTIONS, section, Record::from_iter(cells));
    }
    let busiest = rooms_used.iter().map(|used| used.iter().sorted().dedup_with_count().max());
    Ok(busiest.map(|found| found.map_or(0, |(_, room)| room.index())).collect())
}

/// Each room's further cells. A campus of several rooms gets at least two buildings.
fn buildings(tables: &Tables) -> Vec<Record> {
    let campuses = tables.catalogue.rooms.chunk_by(|a, b| a.campus == b.campus);
    let buildings =
        campuses.flat_map(|rooms| rooms.chunks(rooms.len().div_ceil(2).min(ROOMS_A_BUILDING)));
    let cells = |number: usize| Record::from_iter([("building", format!("Building {number}"))]);
    (1..).zip(buildings).flat_map(|(number, rooms)| vec![cells(number); rooms.len()]).collect()
}

/// `home` is the further cells of the room that the department uses most.
fn of_department(department: usize, kind: usize, turn: usize, home: &mut Record) -> Record {
    let name = name(department);
    match kind {
        0 => Record::from_iter([
            ("name", format!("{name} at home")),
            ("where", format!("department={name}")),
            ("rooms", format!("building!={}", home.get("building"))),
            ("penalty", "1".into()),
        ]),
        1 => {
            let owners = home.get("owner").split(';').filter(|owner| !owner.is_empty());
            let owners = owners.chain([name.as_str()]).unique().join(";");
            home.set("owner", owners);
            Record::from_iter([
                ("name", format!("{name}'s room")),
                ("where", format!("department!={name}")),
                ("rooms", format!("owner={name}")),
                ("penalty", "3".into()),
            ])
        }
        _ => Record::from_iter([
            ("name", format!("{name}'s meeting")),
            ("where", format!("department={name}")),
            ("days", Days(WEEKDAYS[turn % WEEKDAYS.len()]).to_string()),
            ("start", "16:00".into()),
            ("end", "17:00".into()),
        ]),
    }
}

/// Lets each hard policy allow as many sections as the planted timetable has there.
fn allow_the_planted(tables: &mut Tables, planted: &Places) -> Result<(), DesignError> {
    let too_many = DesignError::TooManyPolicies {
        policies: tables.further(&POLICIES).len(),
        sections: planted.len(),
    };
    let term = Term::from_tables(tables.clone()).map_err(|_| too_many)?;
    for quotas in term.quotas().raw.chunk_by(|a, b| a.policy == b.policy) {
        let row = quotas[0].policy;
        if term.policies()[row].penalty.is_none() {
            let used = quotas.iter().map(|quota| term.used(quota, |section| planted[section]));
            let mut record = tables.further(&POLICIES)[row.index()].clone();
            record.set("allow", used.max().unwrap_or(0).to_string());
            tables.set_further(&POLICIES, row.index(), record);
        }
    }
    Ok(())
}

fn name(department: usize) -> String {
    format!("D{:02}", department + 1)
}
