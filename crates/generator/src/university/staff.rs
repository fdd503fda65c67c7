//! Gives the sections instructors who are free for them in the planted timetable.

use fastrand::Rng;

use crate::plan::{Plan, instructor};

/// The sections that an instructor is hired to teach.
const LOADS: std::ops::RangeInclusive<usize> = 1..=4;

const CO_TAUGHT_PERCENT: u8 = 6;

/// A programme looks this far down its list of instructors with time to spare before it hires.
const MAX_ASKED: usize = 8;

/// Returns each instructor's sections. All are of one programme, and so on one campus.
pub(super) fn assign(rng: &mut Rng, plan: &mut Plan, programmes: &[usize]) -> Vec<Vec<usize>> {
    let mut teaching: Vec<Vec<usize>> = Vec::new();
    // For each programme, the instructors below their load, with that load.
    let mut spare: Vec<Vec<(usize, usize)>> = vec![Vec::new(); plan.curriculum.programmes.len()];
    for (section, &programme) in programmes.iter().enumerate() {
        let spare = &mut spare[programme];
        for _ in 0..1 + usize::from(rng.u8(..100) < CO_TAUGHT_PERCENT) {
            let is_free = |&who: &usize| {
                !teaching[who]
                    .iter()
                    .any(|&other| plan.meeting(other).overlaps(plan.meeting(section)))
            };
            let found = spare.iter().take(MAX_ASKED).map(|&(who, _)| who).find(is_free);
            let who = found.unwrap_or_else(|| {
                spare.push((teaching.len(), rng.usize(LOADS)));
                teaching.push(Vec::new());
                teaching.len() - 1
            });
            teaching[who].push(section);
            spare.retain(|&(who, load)| teaching[who].len() < load);
            plan.catalogue.sections[section].instructors.push(instructor(who));
        }
    }
    teaching
}
