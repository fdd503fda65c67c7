//! Scores as rows for people.

use std::fmt::{self, Display, Formatter};

use aula_model::{Ballot, CRITERIA, Criterion, Figures, Objective, Score, TalliedTerm, Term};
use itertools::Itertools;
use serde::Serialize;

use super::{count, number, percent};

/// A total over fewer students than this says too much about each of them.
const CROWD: u64 = 20;

/// One figure of each of the scores that are shown together.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Row {
    pub label: &'static str,
    /// A sentence that says what it counts.
    pub meaning: &'static str,
    /// Whether it is among the first rows, which say how people fare.
    pub is_headline: bool,
    /// In the order of the scores.
    pub values: Vec<Value>,
}

/// A figure in words. It shows as in `1,200 (97.5%)`, or as a dash if its score lacks it.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Value {
    pub figure: String,
    /// Its percentage of the most that it could be.
    pub share: Option<String>,
}

impl Display for Value {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(&self.figure)?;
        self.share.iter().try_for_each(|share| write!(f, " ({share})"))
    }
}

/// The rows of one score, or of several side by side, for a registrar.
///
/// A row that says nothing is left out. Given the term, that is a figure with no weight or about
/// something that nobody asked for. Without it, it is a figure that is perfect in every score.
pub fn score(scores: &[&Score], tallied: Option<&TalliedTerm>) -> Vec<Row> {
    Rows { scores, tallied, is_shared: false, rows: Vec::new() }.all()
}

/// As [`score`], for anyone to read. It has no private criterion, and nothing to work one out from.
pub fn shared_score(scores: &[&Score], tallied: &TalliedTerm) -> Vec<Row> {
    Rows { scores, tallied: Some(tallied), is_shared: true, rows: Vec::new() }.all()
}

struct Rows<'a> {
    scores: &'a [&'a Score],
    tallied: Option<&'a TalliedTerm>,
    is_shared: bool,
    rows: Vec<Row>,
}

impl Rows<'_> {
    fn all(mut self) -> Vec<Row> {
        if self.any(|score| Some(score.figures().students)) {
            self.students();
        }
        self.times();
        self.rows.iter_mut().for_each(|row| row.is_headline = true);
        self.shortfalls();
        self.criteria(|criterion| !criterion.is_change());
        self.totals();
        self.criteria(Criterion::is_change);
        self.rows
    }

    fn students(&mut self) {
        let of_students = |key| move |it: &Score| share(it.get(key)?, it.figures().students);
        self.add(
            "Students with every course",
            "Students who have a seat in each course that they asked for, or in an alternate.",
            of_students("students_with_every_course"),
        );
        let requires = |ballot: &Ballot| ballot.courses().iter().any(|&it| ballot.requires(it));
        if self.may_show_private() && (self.any_ballot(requires) || self.has("required_missed")) {
            self.add(
                "Required courses missed",
                "Requests that a student marked as required, and that are not met.",
                |score| plain(score.get("required_missed")?),
            );
        }
        let has_hours = self.any_ballot(|ballot| !ballot.busy().is_empty());
        if self.may_show_private() && (has_hours || self.has("avoid") || self.has("barred")) {
            self.add(
                "Students with no class in hours that they avoid",
                "Students whose classes all fall outside the hours that they asked to keep free.",
                of_students("students_in_their_hours"),
            );
        }
        if self.has("clash") || self.term().is_some_and(|it| it.objective() == Objective::Clashes) {
            self.add(
                "Students with no clash",
                "Students who have no two classes that overlap, or leave too little time to travel.",
                |it| share(it.figures().students_without_clash, it.figures().students),
            );
        }
        if self.has("idle") || self.term().is_some_and(|it| it.objective() == Objective::Week) {
            self.add(
                "Waiting a week",
                "What the average student waits between classes, beyond the first hour of each gap.",
                |score| words(waiting(score.get("idle")?, score.figures().students)?),
            );
        }
        if self.may_show_private() {
            self.worst_tenth();
        }
    }

    fn worst_tenth(&mut self) {
        type Each = fn(u64, u64) -> Option<String>;
        let rows: [(_, _, Each); 3] = [
            ("Worst-served tenth: courses missed", "worst_tenth_unseated", average),
            ("Worst-served tenth: clashes", "worst_tenth_clash", average),
            ("Worst-served tenth: waiting a week", "worst_tenth_idle", waiting),
        ];
        for (label, key, each) in rows {
            if self.has(key) {
                self.add(
                    label,
                    "The average among the tenth of the students whose weeks cost the most.",
                    |score| words(each(score.get(key)?, score.get("worst_tenth")?)?),
                );
            }
        }
        if !self.has("worst_tenth") {
            self.add("Worst-served students", "The students with the most clashes.", |score| {
                worst_by_clashes(score.figures())
            });
        }
    }

    fn times(&mut self) {
        self.add(
            "Votes that got a seat at their time",
            "Votes whose student sits in the course at the time voted for, out of all the votes.",
            |score| share(score.get("votes_seated")?, score.get("votes_given")?),
        );
        self.add(
            "Instructors' first choice",
            "Sections at their instructors' first choice of time, among those whose instructors \
             ranked the times.",
            |score| share(score.get("ranked_first_choice")?, score.get("ranked_sections")?),
        );
    }

    fn shortfalls(&mut self) {
        self.add(
            "Sections unplaced",
            "Sections that need a time and a room, and have none.",
            |it| plain(it.figures().unplaced),
        );
        if self.any(|score| Some(score.figures().students)) {
            self.add(
                "Requests without a seat",
                "Requests that are met neither by a seat in their course nor by an alternate.",
                |score| plain(score.figures().unseated),
            );
        }
        // A score from before seats were counted can say no more of the votes than this.
        if self.scores.iter().any(|score| score.get("votes_given").is_none()) {
            self.add(
                "Votes for a time when the course meets",
                "Votes for a time at which some section of the course meets, whoever sits in it.",
                |score| share(score.figures().votes_honoured, score.figures().votes_cast),
            );
        }
    }

    fn criteria(&mut self, is_wanted: fn(&Criterion) -> bool) {
        for criterion in CRITERIA.iter().filter(|criterion| is_wanted(criterion)) {
            let matters = criterion.is_hard(Objective::Week)
                || self.term().is_none_or(|term| term.tables().weight(criterion) > 0);
            let is_hidden = self.is_shared && criterion.is_private();
            // That a re-solve moved nothing is worth saying.
            if matters && !is_hidden && (criterion.is_change() || self.has(criterion.key())) {
                let figure = |score: &Score| plain(score.get(criterion.key())?);
                self.add(criterion.label(), criterion.meaning(), figure);
            }
        }
    }

    fn totals(&mut self) {
        if self.any(|score| Some(score.figures().blocking)) {
            self.add(
                "Blocking pairs",
                "A section and a time that its instructors prefer, when a room is free then or \
                 held with fewer votes.",
                |score| plain(score.figures().blocking),
            );
        }
        // The whole cost would give the private figures away, and the rest of it would mislead.
        if !(self.is_shared && self.tallied.is_some_and(crate::privacy::is_at_stake)) {
            self.add("Cost", "The weighted sum of the figures. Lower is better.", |score| {
                plain(score.figures().cost)
            });
        }
    }

    /// Adds a row, unless no score has its figure.
    fn add(
        &mut self,
        label: &'static str,
        meaning: &'static str,
        value: impl Fn(&Score) -> Option<Value>,
    ) {
        let values = self.scores.iter().map(|score| value(score)).collect_vec();
        if values.iter().any(Option::is_some) {
            let dash = || Value { figure: "-".into(), share: None };
            let values = values.into_iter().map(|value| value.unwrap_or_else(dash)).collect();
            self.rows.push(Row { label, meaning, is_headline: false, values });
        }
    }

    fn term(&self) -> Option<&Term> {
        self.tallied.map(|tallied| &*tallied.term)
    }

    fn any(&self, figure: impl Fn(&Score) -> Option<u64>) -> bool {
        self.scores.iter().any(|score| figure(score).is_some_and(|figure| figure > 0))
    }

    fn has(&self, key: &str) -> bool {
        self.any(|score| score.get(key))
    }

    fn any_ballot(&self, has: impl Fn(&Ballot) -> bool) -> bool {
        let requests = self.tallied.map(|tallied| &tallied.requests);
        requests.is_some_and(|all| all.students().any(|student| has(all.ballot(student))))
    }

    fn may_show_private(&self) -> bool {
        !self.is_shared || self.scores.iter().all(|score| score.figures().students >= CROWD)
    }
}

/// Each student's share of a total. It is rounded up, so that a loss never shows as none.
fn average(total: u64, students: u64) -> Option<String> {
    let tenths = (students > 0).then(|| total.saturating_mul(10).div_ceil(students))?;
    Some(format!("{}.{}", tenths / 10, tenths % 10))
}

/// All that a score from before the tenth was counted says of its worst-served students.
fn worst_by_clashes(Figures { worst_served: worst, .. }: &Figures) -> Option<Value> {
    let text = format!("{} with {}", number(worst.students), count(worst.clashes, "clash"));
    words(text).filter(|_| worst.students > 0)
}

/// Each student's share of some hours.
fn waiting(hours: u64, students: u64) -> Option<String> {
    Some(match hours.saturating_mul(60).checked_div(students)? {
        minutes @ ..60 => format!("{minutes} min"),
        minutes => format!("{} h {:02} min", number(minutes / 60), minutes % 60),
    })
}

fn words(figure: String) -> Option<Value> {
    Some(Value { figure, share: None })
}

fn plain(figure: u64) -> Option<Value> {
    words(number(figure))
}

/// Unset if there is no whole to have a share of.
fn share(part: u64, whole: u64) -> Option<Value> {
    Some(Value { figure: number(part), share: Some(percent(part, whole)?) })
}
