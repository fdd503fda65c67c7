//! Pins, unavailability and rules that the planted timetable keeps.

use aula_model::catalogue::{Hours, RuleRow, UnavailableRow};
use aula_model::{Clock, Days, RuleKind};
use fastrand::Rng;
use itertools::Itertools;

use crate::plan::{Plan, instructor};
use crate::week::{WEEKDAYS, meeting};

/// Sections pinned to a time, and as many again to a room.
const PINNED_PERCENT: u8 = 2;

/// Instructors and rooms for which an absence is drawn. It stands if they are free then.
const ABSENT_PERCENT: u8 = 25;
const ABSENT_HOURS: u16 = 3;

/// Instructors of several sections, and lectures with a group, for which a rule is drawn.
const RULED_PERCENT: u8 = 12;

/// What an instructor may ask of their week.
const WISHES: [RuleKind; 7] = [
    RuleKind::SameDays,
    RuleKind::SameRoom,
    RuleKind::MinGap { gap: 30 },
    RuleKind::WorkDay { span: 360 },
    RuleKind::MaxDays { days: 3 },
    RuleKind::MaxDayLoad { load: 180 },
    RuleKind::MaxBreaks { breaks: 1, gap: 60 },
];

/// What a course may ask of a lecture and a lab or tutorial beneath it.
const SEQUENCES: [RuleKind; 3] =
    [RuleKind::NotOverlap, RuleKind::SameAttendees, RuleKind::Precedence];

const PENALTIES: std::ops::RangeInclusive<u32> = 2..=10;

pub(super) fn add_pins(rng: &mut Rng, plan: &mut Plan) {
    for (row, planted) in plan.catalogue.sections.iter_mut().zip(&plan.planted) {
        if rng.u8(..100) < PINNED_PERCENT {
            row.time = plan.week.rows[planted.time].time.clone();
        }
        if let Some(room) = planted.room.filter(|_| rng.u8(..100) < PINNED_PERCENT) {
            row.room = plan.catalogue.rooms[room].room.clone();
        }
    }
}

pub(super) fn add_absences(rng: &mut Rng, plan: &mut Plan, teaching: &[Vec<usize>]) {
    let mut in_room = vec![Vec::new(); plan.catalogue.rooms.len()];
    for (section, planted) in plan.planted.iter().enumerate() {
        planted.room.into_iter().for_each(|room| in_room[room].push(section));
    }
    let mut absence = |sections: &[usize]| {
        let start = Clock(60 * rng.u16(8..=17));
        let days = Days(*rng.choice(WEEKDAYS)?);
        let hours = Hours { days, start, end: Clock(start.0 + 60 * ABSENT_HOURS), weeks: None };
        let is_free = !sections.iter().any(|&id| plan.meeting(id).overlaps(&meeting(hours)));
        (is_free && rng.u8(..100) < ABSENT_PERCENT).then_some(hours)
    };
    let instructors =
        teaching.iter().enumerate().map(|(who, own)| (String::new(), instructor(who), own));
    let rooms = plan.catalogue.rooms.iter().zip(&in_room);
    let rows = instructors
        .chain(rooms.map(|(row, own)| (row.room.clone(), String::new(), own)))
        .filter_map(|(room, instructor, own)| {
            Some(UnavailableRow { room, instructor, hours: absence(own)? })
        });
    plan.catalogue.unavailable = rows.collect();
}

pub(super) fn add_rules(rng: &mut Rng, plan: &mut Plan, teaching: &[Vec<usize>]) {
    let rows = &plan.catalogue.sections;
    // A course's groups follow its lectures, so the nearest earlier row of that name is close by.
    let families =
        (0..rows.len()).filter(|&child| !rows[child].parent.is_empty()).filter_map(|child| {
            Some(vec![
                rows[..child].iter().rposition(|row| row.section == rows[child].parent)?,
                child,
            ])
        });
    let weeks = teaching.iter().filter(|own| own.len() > 1).map(|own| (own.clone(), &WISHES[..]));
    let subjects = weeks.chain(families.map(|family| (family, &SEQUENCES[..])));
    let rules = subjects.filter_map(|(sections, kinds)| {
        let &rule = rng.choice(kinds).filter(|_| rng.u8(..100) < RULED_PERCENT)?;
        let is_hard = rng.u8(..3) == 0 && is_kept(plan, rule, &sections);
        Some(RuleRow {
            rule,
            sections: sections.iter().map(|&section| rows[section].section.clone()).collect(),
            penalty: (!is_hard).then(|| rng.u32(PENALTIES)),
        })
    });
    plan.catalogue.rules = rules.collect();
}

/// Whether the planted timetable keeps a rule among sections of one campus.
fn is_kept(plan: &Plan, rule: RuleKind, sections: &[usize]) -> bool {
    let breaks = |[&a, &b]: [&usize; 2]| {
        let same_room = plan.planted[a].room == plan.planted[b].room;
        rule.pair_breaks(plan.meeting(a), plan.meeting(b), same_room, 0)
    };
    let mut meetings = sections.iter().map(|&section| *plan.meeting(section)).collect_vec();
    !sections.iter().array_combinations().any(breaks) && rule.excess(&mut meetings) == 0
}
