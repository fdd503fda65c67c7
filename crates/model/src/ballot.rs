//! One student's wishes.

mod check;
mod outcome;
mod written;

use std::borrow::Cow;

use index_vec::IndexVec;
use itertools::Itertools;

pub use outcome::Outcome;
pub use written::{BallotRow, Busy, Entry, WrittenBallot};

use crate::catalogue::Voting;
use crate::{CourseId, StudentId, Term, TimeId};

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
    required: Box<[CourseId]>,
    /// Each alternate, once for every course that it may stand for.
    alternates: Box<[(CourseId, CourseId)]>,
    busy: Box<[Busy]>,
}

fn set<T: Ord>(mut items: Vec<T>) -> Box<[T]> {
    items.sort_unstable();
    items.dedup();
    items.into()
}

impl Ballot {
    /// A ballot that asks for `courses` and the courses of `votes`, and likes `liked` on their own.
    pub fn new(mut courses: Vec<CourseId>, votes: Vec<Vote>, liked: Vec<TimeId>) -> Self {
        courses.extend(votes.iter().map(|vote| vote.course));
        Self { courses: set(courses), votes: set(votes), liked: set(liked), ..Self::default() }
    }

    /// The courses asked for, in order.
    pub fn courses(&self) -> &[CourseId] {
        &self.courses
    }

    /// The votes, by course and then by rank.
    pub fn votes(&self) -> &[Vote] {
        &self.votes
    }

    /// The times that are liked with no course, in order.
    pub fn liked(&self) -> &[TimeId] {
        &self.liked
    }

    /// Every time named anywhere on the ballot, once.
    pub fn times(&self) -> impl Iterator<Item = TimeId> {
        let voted = self.votes.iter().map(|vote| vote.time);
        voted.chain(self.liked.iter().copied()).sorted_unstable().dedup()
    }

    pub fn requires(&self, course: CourseId) -> bool {
        self.required.contains(&course)
    }

    /// The courses that the student would take in place of others, in order.
    pub fn alternates(&self) -> impl Iterator<Item = CourseId> {
        self.alternates.iter().map(|&(alternate, _)| alternate).dedup()
    }

    /// The courses that an alternate may stand for, in order.
    pub fn stands_for(&self, alternate: CourseId) -> impl Iterator<Item = CourseId> {
        let own = self.alternates.iter().filter(move |&&(other, _)| other == alternate);
        own.map(|&(_, course)| course)
    }

    pub fn busy(&self) -> &[Busy] {
        &self.busy
    }

    /// Whether a time overlaps the student's firm hours.
    #[inline]
    pub fn cannot_come(&self, term: &Term, time: TimeId) -> bool {
        self.busy.iter().any(|busy| !busy.is_soft && busy.overlaps(&term.times[time].meeting))
    }

    /// Whether a time overlaps the student's soft hours.
    #[inline]
    pub fn would_rather_not(&self, term: &Term, time: TimeId) -> bool {
        self.busy.iter().any(|busy| busy.is_soft && busy.overlaps(&term.times[time].meeting))
    }

    /// Calls `visit` with each time to which the term's voting rule gives points for a course.
    #[inline]
    pub fn for_each_vote(&self, term: &Term, course: CourseId, mut visit: impl FnMut(TimeId, u32)) {
        let depth = match term.settings().rule {
            Voting::Independent => return self.times().for_each(|time| visit(time, 1)),
            Voting::Relative => 1,
            Voting::Borda => term.settings().borda_depth,
        };
        for vote in self.votes.iter().filter(|vote| vote.course == course && vote.rank <= depth) {
            visit(vote.time, depth + 1 - vote.rank);
        }
    }
}

/// Every student's ballot, in the order of their ids, so that the order of casting changes nothing.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Ballots {
    pub students: IndexVec<StudentId, Box<str>>,
    pub ballots: IndexVec<StudentId, Ballot>,
}

impl Ballots {
    /// With each ballot that stands for N entrants cast by `ID #1` to `ID #N` instead. An entrant
    /// who has a ballot already keeps it.
    pub fn with_entrants(&self, term: &Term) -> Cow<'_, Self> {
        if self.students.iter().all(|student| term.entrants(student).is_none()) {
            return Cow::Borrowed(self);
        }
        let mut cast: Vec<(Box<str>, Ballot)> = Vec::new();
        for (student, ballot) in self.students.iter().zip(&self.ballots) {
            let Some(count) = term.entrants(student) else {
                cast.push((student.clone(), ballot.clone()));
                continue;
            };
            let names = (1..=count).map(|number| format!("{student} #{number}").into());
            let names = names.filter(|name| self.students.binary_search(name).is_err());
            cast.extend(names.map(|name| (name, ballot.clone())));
        }
        Cow::Owned(cast.into_iter().collect())
    }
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
