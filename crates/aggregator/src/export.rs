//! A consistent copy of a fold, as a stream of messages.

use std::iter;
use std::sync::Arc;

use aula_log::with_rankings;
use aula_model::{Ballot, CourseId};
use aula_proto::v1::{CourseRequests, CourseTally, ExportTallyRequest, TalliedTerm};
use aula_proto::{Parts, batches};

use crate::fold::Fold;

/// Copies in compact form what is asked for. The names are spelled out a part at a time, after the
/// fold has moved on.
pub(crate) fn export(
    fold: &Fold,
    request: &ExportTallyRequest,
) -> impl Iterator<Item = TalliedTerm> + Send + use<> {
    let mut head = TalliedTerm { tally: Some(fold.turnout()), ..TalliedTerm::default() };
    let mut asked: Vec<(Box<str>, Ballot)> = Vec::new();
    if request.include_inputs {
        head.settings = Some(fold.term.tables().into());
        head.whole_ballots = true;
        head.catalogue = Some(with_rankings(&fold.term, &fold.rankings));
        asked.extend(
            fold.ballots.voters().map(|(student, stored)| (student.into(), fold.resolve(stored))),
        );
    }
    let mut courses = CourseTally::of_delta(&fold.term, &fold.tally.delta());
    for (id, course) in iter::zip(fold.term.courses.indices(), &mut courses) {
        course.demand = fold.tally.demand(id);
    }

    let (term, theta) = (Arc::clone(&fold.term), request.include_theta.then(|| fold.tally.theta()));
    let courses = courses.into_iter().enumerate().map(move |(id, course)| match &theta {
        Some(theta) => course.with_theta(&term, theta, CourseId::new(id)),
        None => course,
    });
    let (term, busy) = (Arc::clone(&fold.term), request.include_busy.then(|| fold.busy.clone()));
    let courses = courses.enumerate().map(move |(id, course)| match &busy {
        Some(busy) => course.with_busy(&term, busy, CourseId::new(id)),
        None => course,
    });
    let term = Arc::clone(&fold.term);
    let requests = asked
        .into_iter()
        .map(move |(student, ballot)| CourseRequests::of(&term, &student, &ballot));
    head.split()
        .chain(
            batches(courses, usize::MAX)
                .map(|courses| TalliedTerm { courses, ..Default::default() }),
        )
        .chain(
            batches(requests, usize::MAX)
                .map(|requests| TalliedTerm { requests, ..Default::default() }),
        )
}
