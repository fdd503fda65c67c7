//! A ballot in the shape that its term's voting rule gives it.

use aula_model::Term;
use aula_model::catalogue::Voting;
use aula_proto::v1::Choice;
use itertools::Itertools;

#[derive(Debug, Default, PartialEq)]
pub(super) struct Wishes {
    pub courses: Vec<Wish>,
    /// The times that suit any course, in the order of their ids.
    pub liked: Vec<String>,
}

#[derive(Debug, PartialEq)]
pub(super) struct Wish {
    pub course: String,
    /// From the first choice down.
    pub times: Vec<String>,
}

/// The times that count for one course. With none, times are liked for the whole ballot.
pub(super) fn depth(term: &Term) -> usize {
    match term.settings().rule {
        Voting::Relative => 1,
        Voting::Independent => 0,
        Voting::Borda => term.settings().borda_depth as usize,
    }
}

impl Wishes {
    /// Keeps the times that count. A course that has left the catalogue stays, to be seen.
    pub(super) fn new(term: &Term, choices: &[Choice]) -> Self {
        let code = |row: &Choice| match term.course(&row.course) {
            Some(course) => term.course_names[course].to_owned(),
            None => row.course.clone(),
        };
        let (mut wishes, depth) = (Self::default(), depth(term));
        choices.iter().filter(|row| !row.course.is_empty()).for_each(|row| wishes.add(&code(row)));
        let timed = choices.iter().filter(|row| term.time_names.id(&row.time).is_some());
        if depth == 0 {
            wishes.liked = timed.map(|row| row.time.clone()).sorted().dedup().collect();
            return wishes;
        }
        let counted = timed.filter(|row| row.rank as usize <= depth).sorted_by_key(|row| row.rank);
        let mut by_course = counted.map(|row| (code(row), row.time.clone())).into_group_map();
        for Wish { course, times } in &mut wishes.courses {
            times.extend(by_course.remove(course).into_iter().flatten().unique().take(depth));
        }
        wishes
    }

    pub(super) fn choices(&self) -> Vec<Choice> {
        let choice = |course: &str, time: &str, rank| Choice {
            course: course.into(),
            time: time.into(),
            rank,
        };
        let asked = self.courses.iter().flat_map(|Wish { course, times }| {
            let votes = times.iter().zip(1..).map(|(time, rank)| choice(course, time, rank));
            votes.pad_using(1, |_| choice(course, "", 1))
        });
        asked.chain(self.liked.iter().map(|time| choice("", time, 1))).collect()
    }

    pub(super) fn has(&self, course: &str) -> bool {
        self.courses.iter().any(|wish| wish.course == course)
    }

    pub(super) fn add(&mut self, course: &str) {
        if !self.has(course) {
            self.courses.push(Wish { course: course.to_owned(), times: Vec::new() });
        }
    }

    pub(super) fn remove(&mut self, course: &str) {
        self.courses.retain(|wish| wish.course != course);
    }

    /// Takes a chosen time back. Any other becomes the last choice, in its place if all are used.
    pub(super) fn pick(&mut self, term: &Term, course: &str, time: &str) {
        let (times, most) =
            match (depth(term), self.courses.iter_mut().find(|it| it.course == course)) {
                (0, _) => (&mut self.liked, usize::MAX),
                (depth, Some(wish)) => (&mut wish.times, depth),
                (_, None) => return,
            };
        if let Some(chosen) = times.iter().position(|chosen| chosen == time) {
            times.remove(chosen);
        } else {
            times.truncate(most - 1);
            times.push(time.to_owned());
        }
        self.liked.sort();
    }

    /// The other courses whose first choice overlaps `time`.
    pub(super) fn overlapping(&self, term: &Term, course: &str, time: &str) -> Vec<&str> {
        let meeting = |time: &str| term.time_names.id(time).map(|time| term.times[time].meeting);
        let others = self.courses.iter().filter(|other| other.course != course).filter(|other| {
            let first = other.times.first().and_then(|time| meeting(time));
            first.zip(meeting(time)).is_some_and(|(theirs, own)| theirs.overlaps(&own))
        });
        others.map(|other| other.course.as_str()).collect()
    }
}
