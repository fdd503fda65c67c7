//! A ballot in the shape that its term's voting rule gives it.

use std::collections::BTreeMap;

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
    /// For each pattern that has any, from the first choice down. A lecture and its lab are ranked apart.
    times: BTreeMap<String, Vec<String>>,
}

impl Wish {
    /// Each time and its rank.
    pub(super) fn votes(&self) -> impl Iterator<Item = (&str, usize)> {
        self.times.values().flat_map(|times| times.iter().map(String::as_str).zip(1..))
    }

    pub(super) fn first_choices(&self) -> impl Iterator<Item = &str> {
        self.votes().filter_map(|(time, rank)| (rank == 1).then_some(time))
    }
}

/// Unset if the time has left the catalogue.
fn pattern<'a>(term: &'a Term, time: &str) -> Option<&'a str> {
    Some(&term.catalogue().times[term.time_names.id(time)?.index()].pattern)
}

/// The course's own code, for a row that may give a cross-listed one.
fn code(term: &Term, row: &Choice) -> String {
    term.course(&row.course).map_or(&*row.course, |course| &term.course_names[course]).to_owned()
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
        let code = |row| code(term, row);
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
            for time in by_course.remove(course).into_iter().flatten().unique() {
                let own = times.entry(pattern(term, &time).unwrap_or_default().into()).or_default();
                own.extend((own.len() < depth).then_some(time));
            }
        }
        wishes
    }

    pub(super) fn choices(&self) -> Vec<Choice> {
        let choice = |course: &str, time: &str, rank| Choice {
            course: course.into(),
            time: time.into(),
            rank,
        };
        let asked = self.courses.iter().flat_map(|wish| {
            let votes = wish.votes().map(|(time, rank)| choice(&wish.course, time, rank as u32));
            votes.pad_using(1, |_| choice(&wish.course, "", 1))
        });
        asked.chain(self.liked.iter().map(|time| choice("", time, 1))).collect()
    }

    /// The rows of a `saved` ballot that the page does not show, because the term's rule gives them
    /// no votes. Another rule might, so they stay with their courses.
    pub(super) fn unseen(&self, term: &Term, saved: &[Choice]) -> Vec<Choice> {
        let depth = depth(term);
        let is_kept = |row: &&Choice| {
            let wish = self.courses.iter().find(|wish| wish.course == code(term, row));
            let is_shown = |wish: &Wish| wish.votes().any(|(time, _)| time == row.time);
            row.course.is_empty()
                || (row.rank as usize > depth && wish.is_some_and(|it| !is_shown(it)))
        };
        let timed = saved.iter().filter(|row| depth > 0 && pattern(term, &row.time).is_some());
        timed.filter(is_kept).cloned().collect()
    }

    pub(super) fn has(&self, course: &str) -> bool {
        self.courses.iter().any(|wish| wish.course == course)
    }

    pub(super) fn add(&mut self, course: &str) {
        if !self.has(course) {
            self.courses.push(Wish { course: course.to_owned(), times: BTreeMap::new() });
        }
    }

    pub(super) fn remove(&mut self, course: &str) {
        self.courses.retain(|wish| wish.course != course);
    }

    /// Takes a chosen time back. Any other becomes the last choice of its pattern, in its place if
    /// all are used.
    pub(super) fn pick(&mut self, term: &Term, course: &str, time: &str) {
        let Some(pattern) = pattern(term, time) else { return };
        let (times, most) =
            match (depth(term), self.courses.iter_mut().find(|it| it.course == course)) {
                (0, _) => (&mut self.liked, usize::MAX),
                (depth, Some(wish)) => (wish.times.entry(pattern.to_owned()).or_default(), depth),
                (_, None) => return,
            };
        if let Some(chosen) = times.iter().position(|chosen| chosen == time) {
            times.remove(chosen);
        } else {
            times.truncate(most - 1);
            times.push(time.to_owned());
        }
        self.liked.sort();
        self.courses.iter_mut().for_each(|wish| wish.times.retain(|_, times| !times.is_empty()));
    }

    /// The other courses with a first choice that overlaps `time`.
    pub(super) fn overlapping(&self, term: &Term, course: &str, time: &str) -> Vec<&str> {
        let meeting = |time: &str| term.time_names.id(time).map(|time| term.times[time].meeting);
        let others = self.courses.iter().filter(|other| other.course != course).filter(|other| {
            let mut firsts = other.first_choices().filter_map(meeting);
            meeting(time).is_some_and(|own| firsts.any(|theirs| theirs.overlaps(&own)))
        });
        others.map(|other| other.course.as_str()).collect()
    }
}
