//! What students say beyond their votes, and what the registrar knows of them.

use aula_model::catalogue::Hours;
use aula_model::table::{Record, STUDENTS, Tables};
use aula_model::{Ballot, BallotRow, Busy, Clock, Days, Entry, Meeting, Term};
use fastrand::Rng;
use itertools::Itertools;

use crate::curriculum::Curriculum;
use crate::week::{WEEKDAYS, meeting};

const EVERY_WEEKDAY: Days = Days(0b1_1111);
const FRIDAY: Days = Days(0b1_0000);

/// Students who work one afternoon a week, and so cannot come then.
const WORKING_PERCENT: u8 = 15;

/// The days and the hours that students would rather keep free, and the percentage who say so.
const DISLIKES: [(Days, u16, u16, u8); 3] =
    [(EVERY_WEEKDAY, 8, 9, 35), (EVERY_WEEKDAY, 17, 21, 40), (FRIDAY, 13, 21, 20)];

/// Of the requests.
const REQUIRED_PERCENT: u8 = 40;

/// Of the students who have a request that is not required.
const ALTERNATE_PERCENT: u8 = 30;

/// Students who are about to graduate.
const PRIORITY_PERCENT: u8 = 5;

const STEP_FREE: &str = "step-free";
const NEED_PERCENT: u8 = 1;

/// One room in this many has steps.
const STEPS_ONE_IN: usize = 8;

/// One student's hours.
#[derive(Default)]
pub(crate) struct Circumstances {
    busy: Vec<Busy>,
}

impl Circumstances {
    pub(crate) fn draw(rng: &mut Rng) -> Self {
        let hours = |days, from: u16, to: u16| Hours {
            days,
            start: Clock(from * 60),
            end: Clock(to * 60),
            weeks: None,
        };
        let mut busy = Vec::new();
        if rng.u8(..100) < WORKING_PERCENT {
            let day = Days(WEEKDAYS[rng.usize(..WEEKDAYS.len())]);
            busy.push(Busy::new(hours(day, 13, 18), false));
        }
        for (days, from, to, percent) in DISLIKES {
            busy.extend((rng.u8(..100) < percent).then(|| Busy::new(hours(days, from, to), true)));
        }
        Self { busy }
    }

    /// Whether the student would vote for a time.
    pub(crate) fn allow(&self, time: &Meeting) -> bool {
        !self.busy.iter().any(|busy| meeting(busy.hours).overlaps(time))
    }

    /// The ballot with the student's hours, some requests marked as required, and perhaps an
    /// alternate for the others from the programme of one of them.
    pub(crate) fn complete(
        self,
        rng: &mut Rng,
        ballot: &Ballot,
        term: &Term,
        curriculum: &Curriculum,
    ) -> Ballot {
        let (required, optional): (Vec<_>, Vec<_>) =
            ballot.courses().iter().partition(|_| rng.u8(..100) < REQUIRED_PERCENT);
        let names = |courses: &[_]| courses.iter().map(|&id| &term.course_names[id]).collect_vec();
        let (mut written, required) = (ballot.written(term), names(&required));
        for entry in &mut written.entries {
            entry.is_required = required.contains(&entry.row.course);
        }
        if let Some(like) = optional.first().filter(|_| rng.u8(..100) < ALTERNATE_PERCENT) {
            let programme = &curriculum.programmes[curriculum.courses[like.index()].programme];
            let course = &curriculum.courses[rng.usize(programme.clone())].code;
            // Resolving drops the alternate if the student asks for that course anyway.
            let mut alternate = Entry::from(BallotRow { course, time: "", rank: 1 });
            alternate.instead_of = names(&optional);
            written.entries.push(alternate);
        }
        written.busy = self.busy;
        term.resolve_written(&written)
    }
}

/// Lists the students who have a priority or a need, and marks the rooms that meet the need.
pub(crate) fn register(rng: &mut Rng, tables: &mut Tables, students: u32) {
    for (rooms_so_far, room) in (1..).zip(&mut tables.catalogue.rooms) {
        room.features.extend((rooms_so_far % STEPS_ONE_IN != 0).then(|| STEP_FREE.into()));
    }
    for student in 0..students {
        let cells = [("priority", "2", PRIORITY_PERCENT), ("needs", STEP_FREE, NEED_PERCENT)];
        let drawn = cells.into_iter().filter(|&(.., percent)| rng.u8(..100) < percent);
        let mut record: Record = drawn.map(|(column, text, _)| (column, text)).collect();
        if record != Record::default() {
            record.set("student", crate::student_name(student));
            tables.push(&STUDENTS, record);
        }
    }
}
