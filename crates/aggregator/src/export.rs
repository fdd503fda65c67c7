//! A consistent copy of a fold, as a stream of messages.

use std::collections::BTreeMap;
use std::iter;
use std::sync::Arc;

use aula_model::{CourseId, Term, Weeks};
use aula_proto::records::RankingChanged;
use aula_proto::v1::{
    Catalogue, Choice, CourseRequests, CourseTally, ExportTallyRequest, Hours, InstructorRank,
    TalliedTerm, Unavailability,
};
use aula_proto::{Parts, Violations, batches};

use crate::fold::Fold;

/// Copies in compact form what is asked for. The names are spelled out a part at a time, after the
/// fold has moved on.
pub(crate) fn export(
    fold: &Fold,
    request: &ExportTallyRequest,
) -> impl Iterator<Item = TalliedTerm> + Send + use<> {
    let mut head = TalliedTerm { tally: Some(fold.turnout()), ..TalliedTerm::default() };
    let mut asked: Vec<(Box<str>, Box<[CourseId]>)> = Vec::new();
    if request.include_inputs {
        head.settings = Some(fold.term.settings().into());
        head.catalogue = Some(with_rankings(&fold.term, &fold.rankings));
        asked.extend(
            fold.ledger.voters().map(|(student, standing)| {
                (student.into(), fold.resolve(standing).courses().into())
            }),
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
    let term = Arc::clone(&fold.term);
    let requests = asked
        .into_iter()
        .map(move |(student, courses)| CourseRequests::new(&term, &student, &courses));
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

/// The catalogue, with each direct ranking in place of its instructor's rows. As with a ballot,
/// what a ranking says of a time, a course or a week that has since gone is left out.
fn with_rankings(term: &Term, rankings: &BTreeMap<String, RankingChanged>) -> Catalogue {
    let mut catalogue = Catalogue::from(term.catalogue().clone());
    catalogue.rankings.retain(|row| !rankings.contains_key(&row.instructor));
    let teaching = rankings.iter().filter(|(name, _)| term.instructor_names.id(name).is_some());
    for (instructor, ranking) in teaching {
        let rows = ranking.choices.iter().map(Choice::row).filter(|row| {
            term.time_names.id(row.time).is_some()
                && (row.course.is_empty() || term.course_names.id(row.course).is_some())
        });
        catalogue.rankings.extend(rows.map(|row| InstructorRank {
            instructor: instructor.clone(),
            time: row.time.to_owned(),
            rank: row.rank,
            course: row.course.to_owned(),
        }));
        let hours = ranking.unavailable.iter().filter_map(|hours| within(term, hours));
        catalogue.unavailable.extend(hours.map(|hours| Unavailability {
            room: String::new(),
            instructor: instructor.clone(),
            hours: Some(hours),
        }));
    }
    catalogue
}

/// The part of `hours` that falls in the term's weeks.
fn within(term: &Term, hours: &Hours) -> Option<Hours> {
    // Intake has checked the notation.
    let mut hours = hours.read("", &mut Violations::default());
    hours.weeks = hours.weeks.map(|weeks| Weeks(weeks.0 & Weeks::first(term.week_count()).0));
    (hours.weeks != Some(Weeks(0))).then(|| hours.into())
}
