//! The largest parts of a tally, found in one pass and with no copy of it.

use std::cmp::Reverse;

use aula_model::{CourseId, IndexVec};
use aula_proto::v1::{CoursePair, CourseTally, TallySummary, TimeTotal, TimeVotes};
use itertools::Itertools;

use crate::fold::Fold;

/// More than a screen shows. The whole tally is for `ExportTally`.
const MAX_ROWS: u32 = 100;

/// With no `courses` it looks at them all. One that is not in the catalogue has no votes.
pub(crate) fn summarise(fold: &Fold, courses: &[String], limit: u32) -> TallySummary {
    let (term, tally) = (&fold.term, &fold.tally);
    let limit = if limit == 0 { MAX_ROWS } else { limit.min(MAX_ROWS) } as usize;
    let mut chosen: IndexVec<CourseId, bool> = vec![courses.is_empty(); term.courses.len()].into();
    courses.iter().filter_map(|code| term.course(code)).for_each(|course| chosen[course] = true);

    let wanted = term.courses.indices().filter(|&course| chosen[course]);
    let top = wanted.k_smallest_by_key(limit, |&course| (Reverse(tally.demand(course)), course));
    let top = top.collect_vec();
    let mut rows: IndexVec<CourseId, _> = vec![None; term.courses.len()].into();
    top.iter().for_each(|&course| rows[course] = Some(Vec::new()));
    let mut totals = vec![0; term.times.len()];
    for (course, time, votes) in tally.delta_cells().filter(|&(course, ..)| chosen[course]) {
        totals[time.index()] += u64::from(votes);
        rows[course].iter_mut().for_each(|row| row.push((time, votes)));
    }

    let times = term.time_names.iter().zip(totals).filter(|&(_, votes)| votes > 0);
    let courses = top.into_iter().map(|course| {
        CourseTally {
            course: term.course_names[course].to_owned(),
            demand: tally.demand(course),
            delta: (rows[course].iter().flatten().sorted())
                .map(|&(time, votes)| TimeVotes { time: term.time_names[time].to_owned(), votes })
                .collect(),
            ..CourseTally::default()
        }
        .with_busy(term, &fold.busy, course)
    });
    let pairs = (tally.theta_cells().filter(|&(one, other, _)| chosen[one] || chosen[other]))
        .k_smallest_by_key(limit, |&(one, other, students)| (Reverse(students), one, other))
        .map(|(one, other, students)| CoursePair {
            course: term.course_names[one].to_owned(),
            other: term.course_names[other].to_owned(),
            students,
        });
    TallySummary {
        tally: Some(fold.turnout()),
        times: times.map(|(time, votes)| TimeTotal { time: time.to_owned(), votes }).collect(),
        courses: courses.collect(),
        pairs: pairs.collect(),
    }
}
