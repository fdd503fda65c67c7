//! One student's wishes.

use index_vec::IndexVec;
use itertools::Itertools;

use crate::{Cause, CourseId, Fault, StudentId, Suggestion, Table, Term, TimeId};

/// Several times any real load. Counting a ballot costs the square of its courses.
const MAX_BALLOT_COURSES: usize = 64;

/// Room to rank a week of times for each course, while a ballot stays a small message.
const MAX_BALLOT_ROWS: usize = 1024;

/// A row of a ballot as written. A blank time only asks for the course, and a blank course only
/// says that the student likes the time.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct BallotRow<'a> {
    pub course: &'a str,
    pub time: &'a str,
    /// 1 is the first choice, and the default.
    pub rank: u32,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Vote {
    pub course: CourseId,
    pub rank: u32,
    pub time: TimeId,
}

/// A ballot in one term's ids, with cross-listed codes merged and repeats removed.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Ballot {
    courses: Box<[CourseId]>,
    votes: Box<[Vote]>,
    liked: Box<[TimeId]>,
}

impl Ballot {
    /// A ballot that asks for `courses` and the courses of `votes`, and likes `liked` on their own.
    pub fn new(mut courses: Vec<CourseId>, votes: Vec<Vote>, liked: Vec<TimeId>) -> Self {
        fn set<T: Ord>(mut items: Vec<T>) -> Box<[T]> {
            items.sort_unstable();
            items.dedup();
            items.into()
        }
        courses.extend(votes.iter().map(|vote| vote.course));
        Self { courses: set(courses), votes: set(votes), liked: set(liked) }
    }

    /// The courses asked for, in order.
    pub fn courses(&self) -> &[CourseId] {
        &self.courses
    }

    /// The votes, by course and then by rank.
    pub fn votes(&self) -> &[Vote] {
        &self.votes
    }

    /// The rows that would cast this ballot.
    pub fn rows<'a>(&self, term: &'a Term) -> Vec<BallotRow<'a>> {
        let row = |course, time, rank| BallotRow { course, time, rank };
        let (courses, times) = (&term.course_names, &term.time_names);
        let votes = self.votes.iter().map(|v| row(&courses[v.course], &times[v.time], v.rank));
        let unvoted = self.courses.iter().filter(|&&c| self.votes.iter().all(|v| v.course != c));
        let liked = self.liked.iter().map(|&time| row("", &times[time], 1));
        votes.chain(unvoted.map(|&course| row(&courses[course], "", 1))).chain(liked).collect()
    }

    /// Every time named anywhere on the ballot, once.
    pub fn times(&self) -> impl Iterator<Item = TimeId> {
        let voted = self.votes.iter().map(|vote| vote.time);
        voted.chain(self.liked.iter().copied()).sorted_unstable().dedup()
    }
}

/// Every student's ballot, in the order of their ids, so that the order of casting changes nothing.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Ballots {
    pub students: IndexVec<StudentId, Box<str>>,
    pub ballots: IndexVec<StudentId, Ballot>,
}

/// Each student must appear once.
impl<S: Into<Box<str>>> FromIterator<(S, Ballot)> for Ballots {
    fn from_iter<I: IntoIterator<Item = (S, Ballot)>>(cast: I) -> Self {
        let (students, ballots) = cast
            .into_iter()
            .map(|(student, ballot)| (student.into(), ballot))
            .sorted_by(|a: &(Box<str>, _), b| a.0.cmp(&b.0))
            .unzip();
        Self { students, ballots }
    }
}

impl Term {
    /// Reads a ballot that was checked when it was cast, perhaps against an earlier catalogue.
    /// A row for a course that has gone is dropped, and one whose time has gone only asks for the
    /// course.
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
            if !kept.iter().any(|earlier| rivals(earlier, &vote)) {
                kept.push(vote);
            }
        }
        Ballot::new(courses, kept, liked)
    }

    /// Checks one student's rows. A fault's row is a position in `rows`.
    pub fn check_ballot(&self, rows: &[BallotRow]) -> Result<Ballot, Vec<Fault>> {
        let fault = |row, (column, cause)| Fault { table: Table::Ballots, row, column, cause };
        let too_large = |what, count, most| {
            Err(vec![fault(0, ("course", Cause::BallotTooLarge { what, count, most }))])
        };
        if rows.len() > MAX_BALLOT_ROWS {
            return too_large("rows", rows.len(), MAX_BALLOT_ROWS);
        }
        if rows.len() > MAX_BALLOT_COURSES {
            let named = rows.iter().filter(|row| !row.course.is_empty());
            let count = named.unique_by(|row| self.course(row.course).ok_or(row.course)).count();
            if count > MAX_BALLOT_COURSES {
                return too_large("courses", count, MAX_BALLOT_COURSES);
            }
        }

        let mut faults = Vec::new();
        let mut votes: Vec<(Vote, &BallotRow)> = Vec::with_capacity(rows.len());
        for (index, row) in rows.iter().enumerate() {
            let (course, time) = (self.course(row.course), self.time_names.id(row.time));
            let mut report = |column, cause| faults.push(fault(index, (column, cause)));
            if course.is_none() && !row.course.is_empty() {
                let near = Suggestion::among(row.course, self.course_codes());
                report("course", Cause::Unknown { kind: "course", name: row.course.into(), near });
            }
            if time.is_none() && !row.time.is_empty() {
                let near = self.time_names.suggest(row.time);
                report("time", Cause::Unknown { kind: "time", name: row.time.into(), near });
            }
            if row.rank == 0 {
                report("rank", Cause::OutOfRange { value: 0, least: 1, most: u32::MAX });
            }
            let Some((course, time)) = course.zip(time) else { continue };
            let cast = (Vote { course, rank: row.rank, time }, row);
            match votes.iter().find_map(|&earlier| self.conflict(earlier, cast)) {
                Some((column, cause)) => report(column, cause),
                None => votes.push(cast),
            }
        }
        if faults.is_empty() { Ok(self.resolve_ballot(rows.iter().copied())) } else { Err(faults) }
    }

    /// Why a vote cannot stand beside an earlier one, and the column to blame.
    fn conflict(
        &self,
        (earlier, other): (Vote, &BallotRow),
        (vote, row): (Vote, &BallotRow),
    ) -> Option<(&'static str, Cause)> {
        let names = || (row.course.to_owned(), row.time.to_owned());
        if rivals(&earlier, &vote) {
            let ((course, time), rank) = (names(), vote.rank);
            let cause = if earlier.rank == rank {
                Cause::SharedRank { course, rank, time, other: other.time.into() }
            } else {
                Cause::TwoRanks { course, time, rank, other: earlier.rank }
            };
            return Some(("rank", cause));
        }
        let overlap = earlier.course != vote.course
            && (earlier.rank, vote.rank) == (1, 1)
            && self.settings().wants_distinct_times()
            && self.times[earlier.time].meeting.overlaps(&self.times[vote.time].meeting);
        overlap.then(|| {
            let ((course, time), other_time) = (names(), other.time.into());
            (
                "time",
                Cause::FirstChoicesOverlap { course, time, other: other.course.into(), other_time },
            )
        })
    }
}

/// Whether two votes give one course one rank for two times, or two ranks for one time.
fn rivals(a: &Vote, b: &Vote) -> bool {
    a.course == b.course && (a.rank == b.rank) != (a.time == b.time)
}
