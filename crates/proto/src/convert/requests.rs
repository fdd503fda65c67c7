//! Ballots in the compact form that solves read and drafts keep.

use aula_model::catalogue::Hours;
use aula_model::{
    Ballot, BallotRow, Ballots, Busy, Clock, CourseId, Days, Entry, Term, Weeks, WrittenBallot,
};

use super::Violations;
use crate::v1::{self, Alternate, CourseRequests};

impl CourseRequests {
    /// A ballot that only asks for its courses.
    pub fn new(term: &Term, student: &str, courses: &[CourseId]) -> Self {
        let courses = courses.iter().map(|&course| term.course_names[course].to_owned());
        Self { student: student.to_owned(), courses: courses.collect(), ..Self::default() }
    }

    pub fn of(term: &Term, student: &str, ballot: &Ballot) -> Self {
        let (courses, name) = (ballot.courses(), |id: CourseId| term.course_names[id].to_owned());
        let position = |course| courses.partition_point(|&other| other < course) as u32;
        let votes = ballot.votes().iter();
        let required = courses.iter().copied().filter(|&course| ballot.requires(course));
        let alternates = ballot.alternates().map(|alternate| Alternate {
            course: name(alternate),
            instead_of: ballot.stands_for(alternate).map(name).collect(),
        });
        Self {
            votes: votes
                .flat_map(|it| [position(it.course), it.time.index() as u32, it.rank])
                .collect(),
            liked: ballot.liked().iter().map(|time| time.index() as u32).collect(),
            required: required.map(position).collect(),
            alternates: alternates.collect(),
            busy: ballot.busy().iter().flat_map(pack).collect(),
            ..Self::new(term, student, courses)
        }
    }

    /// Unset if its numbers do not fit its courses and the `times` of its catalogue.
    fn written<'a>(&'a self, times: &'a [v1::Time]) -> Option<WrittenBallot<'a>> {
        let ((votes, []), (busy, [])) = (self.votes.as_chunks(), self.busy.as_chunks()) else {
            return None;
        };
        let entry = |course, time, rank| Entry::from(BallotRow { course, time, rank });
        let time = |position: u32| Some(times.get(position as usize)?.time.as_str());
        let mut entries: Vec<_> = self.courses.iter().map(|course| entry(course, "", 1)).collect();
        for &course in &self.required {
            entries.get_mut(course as usize)?.is_required = true;
        }
        for &[course, at, rank] in votes {
            entries.push(entry(self.courses.get(course as usize)?, time(at)?, rank.max(1)));
        }
        for &at in &self.liked {
            entries.push(entry("", time(at)?, 1));
        }
        for Alternate { course, instead_of } in &self.alternates {
            let mut alternate = entry(course, "", 1);
            alternate.instead_of.extend(instead_of.iter().map(String::as_str));
            entries.push(alternate);
        }
        Some(WrittenBallot::new(entries, busy.iter().map(unpack).collect::<Option<_>>()?))
    }
}

impl v1::TalliedTerm {
    /// Its ballots as `term` reads them, which may be a later state of its own term.
    pub fn ballots(&self, term: &Term) -> Result<Ballots, Violations> {
        let times = self.catalogue.as_ref().map_or(&[][..], |catalogue| &catalogue.times);
        let ballots = self.requests.iter().enumerate().map(|(row, asked)| {
            let written = asked.written(times).ok_or_else(|| {
                v1::Violation::new(
                    format!("requests[{row}]"),
                    "its numbers do not fit the catalogue",
                )
            })?;
            Ok((asked.student.as_str(), term.resolve_written(&written)))
        });
        ballots.collect()
    }
}

fn pack(&Busy { hours: Hours { days, start, end, weeks }, is_soft, .. }: &Busy) -> [u64; 5] {
    let weeks = weeks.map_or(0, |weeks| weeks.0);
    [days.0.into(), start.0.into(), end.0.into(), weeks, is_soft.into()]
}

fn unpack(&[days, start, end, weeks, soft]: &[u64; 5]) -> Option<Busy> {
    let hours = Hours {
        days: Days(days.try_into().ok()?),
        start: Clock(start.try_into().ok()?),
        end: Clock(end.try_into().ok()?),
        weeks: (weeks != 0).then_some(Weeks(weeks)),
    };
    Some(Busy::new(hours, soft != 0))
}
