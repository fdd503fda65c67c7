//! A ballot as its student wrote it, and how a term reads that.

use super::{Ballot, Vote, set};
use crate::catalogue::Hours;
use crate::{CourseId, Meeting, Term, Weeks};

/// A row of a ballot as written. A blank time only asks for the course, and a blank course only
/// says that the student likes the time.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct BallotRow<'a> {
    pub course: &'a str,
    pub time: &'a str,
    /// 1 is the first choice, and the default.
    pub rank: u32,
}

/// A [`BallotRow`] with the rest of its cells.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Entry<'a> {
    pub row: BallotRow<'a>,
    pub is_required: bool,
    /// If there are any, the row's course is an alternate for any one of these.
    pub instead_of: Vec<&'a str>,
}

impl<'a> From<BallotRow<'a>> for Entry<'a> {
    fn from(row: BallotRow<'a>) -> Self {
        Self { row, is_required: false, instead_of: Vec::new() }
    }
}

/// Hours when a student cannot come, or if they are soft would rather not.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Busy {
    pub hours: Hours,
    pub is_soft: bool,
}

impl Busy {
    pub fn new(hours: Hours, is_soft: bool) -> Self {
        Self { hours, is_soft }
    }

    #[inline]
    pub(super) fn overlaps(&self, meeting: &Meeting) -> bool {
        let Hours { days, start, end, weeks } = self.hours;
        Meeting { days, start, end, weeks: weeks.unwrap_or(Weeks(u64::MAX)) }.overlaps(meeting)
    }
}

/// All that one student says: their rows of the ballots table, and of the busy table.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct WrittenBallot<'a> {
    pub entries: Vec<Entry<'a>>,
    pub busy: Vec<Busy>,
}

impl<'a> WrittenBallot<'a> {
    pub fn new(entries: Vec<Entry<'a>>, busy: Vec<Busy>) -> Self {
        Self { entries, busy }
    }
}

impl<'a> FromIterator<BallotRow<'a>> for WrittenBallot<'a> {
    fn from_iter<I: IntoIterator<Item = BallotRow<'a>>>(rows: I) -> Self {
        Self::new(rows.into_iter().map(Entry::from).collect(), Vec::new())
    }
}

impl Ballot {
    /// The rows that would cast this ballot's requests and votes. [`Self::written`] has the rest.
    pub fn rows<'a>(&self, term: &'a Term) -> Vec<BallotRow<'a>> {
        let row = |course, time, rank| BallotRow { course, time, rank };
        let (courses, times) = (&term.course_names, &term.time_names);
        let votes = self.votes.iter().map(|v| row(&courses[v.course], &times[v.time], v.rank));
        let unvoted = self.courses.iter().filter(|&&c| self.votes.iter().all(|v| v.course != c));
        let liked = self.liked.iter().map(|&time| row("", &times[time], 1));
        votes.chain(unvoted.map(|&course| row(&courses[course], "", 1))).chain(liked).collect()
    }

    /// What would cast this ballot.
    pub fn written<'a>(&self, term: &'a Term) -> WrittenBallot<'a> {
        let name = |course: CourseId| &term.course_names[course];
        let requests = self.rows(term).into_iter().map(|row| Entry {
            is_required: self.required.iter().any(|&course| name(course) == row.course),
            ..row.into()
        });
        let alternates = self.alternates().map(|alternate| Entry {
            instead_of: self.stands_for(alternate).map(name).collect(),
            ..BallotRow { course: name(alternate), time: "", rank: 1 }.into()
        });
        WrittenBallot::new(requests.chain(alternates).collect(), self.busy.to_vec())
    }
}

impl Term {
    /// As [`Self::resolve_written`], for a ballot of requests and votes alone.
    pub fn resolve_ballot<'a>(&self, rows: impl IntoIterator<Item = BallotRow<'a>>) -> Ballot {
        let (mut courses, mut votes, mut liked) = (Vec::new(), Vec::new(), Vec::new());
        for row in rows {
            match (self.course(row.course), self.time_names.id(row.time)) {
                (Some(course), Some(time)) => votes.push(Vote { course, rank: row.rank, time }),
                (Some(course), None) => courses.push(course),
                (None, Some(time)) if row.course.is_empty() => liked.push(time),
                (None, _) => {}
            }
        }
        // Two courses may since have been cross-listed: the earlier of two rival rows stands.
        let mut kept: Vec<Vote> = Vec::with_capacity(votes.len());
        for vote in votes {
            if !kept.iter().any(|earlier| self.are_rivals(earlier, &vote)) {
                kept.push(vote);
            }
        }
        Ballot::new(courses, kept, liked)
    }

    /// Reads a ballot that was checked when it was cast, perhaps against an earlier catalogue.
    /// A row for a course that has gone is dropped, and one whose time has gone only asks for the
    /// course.
    pub fn resolve_written(&self, WrittenBallot { entries, busy }: &WrittenBallot) -> Ballot {
        let requests = || entries.iter().filter(|entry| entry.instead_of.is_empty());
        let ballot = self.resolve_ballot(requests().map(|entry| entry.row));
        let required = requests().filter(|entry| entry.is_required);
        let required = required.filter_map(|entry| self.course(entry.row.course)).collect();

        let is_wanted = |course: &CourseId| ballot.courses.contains(course);
        let mut alternates = Vec::new();
        for entry in entries.iter().filter(|entry| !entry.instead_of.is_empty()) {
            let Some(own) = self.course(entry.row.course).filter(|it| !is_wanted(it)) else {
                continue;
            };
            let courses = entry.instead_of.iter().filter_map(|code| self.course(code));
            alternates.extend(courses.filter(is_wanted).map(|course| (own, course)));
        }
        let (required, alternates) = (set(required), set(alternates));
        Ballot { required, alternates, busy: busy.as_slice().into(), ..ballot }
    }

    /// Whether two votes give one rank to two times of one course and pattern, or two ranks to
    /// one time.
    pub(super) fn are_rivals(&self, a: &Vote, b: &Vote) -> bool {
        a.course == b.course
            && (a.rank == b.rank) != (a.time == b.time)
            && self.have_one_pattern(a.time, b.time)
    }
}
