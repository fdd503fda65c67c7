//! Divides each course into sections, in step with its demand.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use aula_model::ONLINE;
use aula_model::catalogue::SectionRow;
use fastrand::Rng;
use itertools::Itertools;

use crate::curriculum::{Curriculum, subject};
use crate::design::CAMPUSES;
use crate::week::{EVENING, HALF_TERM, LAB, Pattern, THRICE, TUTORIAL, TWICE};

/// The students that a section of each kind would ideally have. Only their ratio matters.
const LECTURE_SIZE: u64 = 120;
const GROUP_SIZE: u64 = 30;

/// The courses that have labs, among those of a subject with labs, or else tutorials.
const LAB_PERCENT: u8 = 55;
const TUTORIAL_PERCENT: u8 = 25;

/// Among the courses that are only lectures.
const ONLINE_PERCENT: u8 = 3;
const CROSS_LISTED_PERCENT: u8 = 3;

/// A course's seats, against its demand.
const SEATS_PERCENT: std::ops::RangeInclusive<u32> = 105..=125;

/// No section is planned for fewer.
const LEAST_LIMIT: u32 = 10;

pub(super) struct Offering {
    pub row: SectionRow,
    pub pattern: &'static Pattern,
    pub programme: usize,
}

/// A course's lectures, and the labs or tutorials beneath them.
#[derive(Clone, Copy)]
struct Split {
    lectures: u64,
    groups: u64,
    has_labs: bool,
}

/// Exactly `sections` sections, which must be at least the courses.
pub(super) fn offer(
    rng: &mut Rng,
    curriculum: &Curriculum,
    demand: &[u32],
    sections: usize,
    campuses: usize,
) -> Vec<Offering> {
    let mut offerings = Vec::with_capacity(sections);
    for (index, split) in split(rng, curriculum, demand, sections).into_iter().enumerate() {
        let course = &curriculum.courses[index];
        let (programme, code) = (course.programme, &course.code);
        let seats = (demand[index] * rng.u32(SEATS_PERCENT)).div_ceil(100);
        let limit = seats.div_ceil(split.lectures.max(split.groups) as u32).max(LEAST_LIMIT);
        let is_online = split.groups == 0 && rng.u8(..100) < ONLINE_PERCENT;
        let template = SectionRow {
            course: code.clone(),
            title: course.title.clone(),
            campus: CAMPUSES[programme % campuses].into(),
            ..SectionRow::default()
        };
        let pattern = match rng.u8(..100) {
            0..47 => &THRICE,
            47..94 => &TWICE,
            94..98 => &HALF_TERM,
            _ => &EVENING,
        };
        let listed_as =
            (rng.u8(..100) < CROSS_LISTED_PERCENT).then(|| format!("GEN {}", 101 + index));
        for lecture in 0..split.lectures {
            let groups = (lecture..split.groups).step_by(split.lectures as usize).count() as u32;
            let row = SectionRow {
                section: format!("{code} L{}", lecture + 1),
                component: "lecture".into(),
                limit: Some(limit * groups.max(1)),
                pattern: pattern.name.into(),
                room: if is_online { ONLINE.into() } else { String::new() },
                listed_as: listed_as.iter().cloned().collect(),
                ..template.clone()
            };
            offerings.push(Offering { row, pattern, programme });
        }
        let (component, letter, pattern) =
            if split.has_labs { ("lab", 'B', &LAB) } else { ("tutorial", 'T', &TUTORIAL) };
        let feature = subject(programme).lab.filter(|_| split.has_labs);
        for group in 0..split.groups {
            let row = SectionRow {
                section: format!("{code} {letter}{}", group + 1),
                component: component.into(),
                parent: format!("{code} L{}", group % split.lectures + 1),
                limit: Some(limit),
                pattern: pattern.name.into(),
                features: feature.into_iter().map(String::from).collect(),
                ..template.clone()
            };
            offerings.push(Offering { row, pattern, programme });
        }
    }
    offerings
}

/// Gives each further section to the lectures or groups that are fullest for their kind.
fn split(rng: &mut Rng, curriculum: &Curriculum, demand: &[u32], sections: usize) -> Vec<Split> {
    let mut spare = sections - curriculum.courses.len();
    let splits = curriculum.courses.iter().map(|course| {
        let has_labs = subject(course.programme).lab.is_some();
        let percent = if has_labs { LAB_PERCENT } else { TUTORIAL_PERCENT };
        let groups = usize::from(spare > 0 && rng.u8(..100) < percent);
        spare -= groups;
        Split { lectures: 1, groups: groups as u64, has_labs }
    });
    let mut splits = splits.collect_vec();

    // Groups are fuller than as many lectures, so no lecture is ever left without a group.
    let fullness = |course: usize, split: Split, of_groups: bool| {
        let (count, size) =
            if of_groups { (split.groups, GROUP_SIZE) } else { (split.lectures, LECTURE_SIZE) };
        let fullness = (u64::from(demand[course] + 1) << 32).checked_div(count * size)?;
        Some((fullness, Reverse(course), of_groups))
    };
    let kinds = splits.iter().enumerate().cartesian_product([false, true]);
    let mut fullest: BinaryHeap<_> = kinds
        .filter_map(|((course, &split), of_groups)| fullness(course, split, of_groups))
        .collect();
    for _ in 0..spare {
        let Some((_, Reverse(course), of_groups)) = fullest.pop() else { break };
        let split = &mut splits[course];
        *if of_groups { &mut split.groups } else { &mut split.lectures } += 1;
        fullest.extend(fullness(course, *split, of_groups));
    }
    splits
}
