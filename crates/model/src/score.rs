//! Every figure of a timetable.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use itertools::Itertools;
use serde::{Deserialize, Serialize};

use crate::scope::{Context, Counts};
use crate::{Baseline, Criterion, Figures, SectionId, StudentId, TalliedTerm, Term, Timetable};

/// A timetable's [`Figures`], and those that they have no field for: every other criterion, and
/// counts of students and sections that say how people fare.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Score {
    #[serde(flatten)]
    figures: Figures,
    #[serde(flatten)]
    further: BTreeMap<String, u64>,
}

impl Score {
    /// Scores any timetable for the term, whether or not it keeps the hard constraints.
    pub fn new(tallied: &TalliedTerm, timetable: &Timetable) -> Self {
        Self::against(tallied, timetable, None)
    }

    /// With a baseline, it also counts the departures from that.
    pub fn against(tallied: &TalliedTerm, timetable: &Timetable, from: Option<&Baseline>) -> Self {
        let (context, term) = (Context::new(tallied, from), &*tallied.term);
        let place_of = |section| timetable.places[section];
        let by_student = timetable.seats.iter_enumerated();
        let by_student = by_student.map(|(id, held)| context.count_student(id, held, place_of));
        let by_student = by_student.collect_vec();
        let mut counts = context.count_shared(timetable);
        by_student.iter().for_each(|&own| counts += own);
        let counts = counts.figures(term.week_count());

        let mut score = Self::from_parts(Figures::of(&context, timetable, &counts), []);
        for (criterion, figure) in counts.iter() {
            let has_field = score.figures.of_criterion(criterion.key()).is_some();
            if !has_field && (from.is_some() || !criterion.is_change()) {
                score.add(criterion.key(), figure);
            }
        }
        if let Some(moved) = score.get("move") {
            score.add("moved", moved);
        }
        score.add_students(&context, timetable, &by_student);
        score.add_worst_tenth(&context, timetable, &by_student);
        score.add_instructors(tallied, timetable);
        score
    }

    /// A score that was stored or sent.
    pub fn from_parts(figures: Figures, further: impl IntoIterator<Item = (String, u64)>) -> Self {
        Self { figures, further: further.into_iter().collect() }
    }

    pub fn figures(&self) -> &Figures {
        &self.figures
    }

    /// Each figure that [`Figures`] has no field for, by its key.
    pub fn further(&self) -> impl Iterator<Item = (&str, u64)> {
        self.further.iter().map(|(key, &figure)| (key.as_str(), figure))
    }

    /// A criterion's figure or a further one. Unset if this score was counted without it.
    pub fn get(&self, key: &str) -> Option<u64> {
        self.figures.of_criterion(key).or_else(|| self.further.get(key).copied())
    }

    /// The cost, and what the departures from a baseline add to it.
    pub fn cost_with_changes(&self, term: &Term) -> u64 {
        let changes = term.weighting().iter().filter(|(criterion, _)| criterion.is_change());
        changes.fold(self.figures.cost, |cost, (criterion, weight)| {
            let figure = self.get(criterion.key()).unwrap_or(0);
            figure.saturating_mul(weight.into()).saturating_add(cost)
        })
    }

    fn add(&mut self, key: &str, figure: u64) {
        self.further.insert(key.to_owned(), figure);
    }

    fn add_students(&mut self, context: &Context, timetable: &Timetable, counts: &[Counts]) {
        let term = context.term;
        let [mut requests, mut whole, mut missed, mut given, mut seated, mut reseated] = [0; 6];
        for (student, held) in timetable.seats.iter_enumerated() {
            let (ballot, outcome) = (context.ballot(student), context.outcome(student, held));
            requests += ballot.courses().len() as u64;
            whole += u64::from(outcome.unmet_count() == 0);
            missed += u64::from(outcome.required_missed());
            reseated +=
                u64::from(context.former_seats(student).iter().any(|it| !held.contains(it)));
            for &course in ballot.courses() {
                ballot.for_each_vote(term, course, |time, points| {
                    let is_then = |&section: &SectionId| {
                        term.sections[section].course == course
                            && timetable.places[section].is_some_and(|place| place.time == time)
                    };
                    given += u64::from(points);
                    seated += u64::from(points) * u64::from(held.iter().any(is_then));
                });
            }
        }
        let hours = ["avoid", "barred"].map(Criterion::named);
        let is_content = |own: &&Counts| hours.iter().flatten().all(|it| own.of(it) == 0);
        self.add("requests", requests);
        self.add("required_missed", missed);
        self.add("students_with_every_course", whole);
        self.add("students_in_their_hours", counts.iter().filter(is_content).count() as u64);
        self.add("votes_given", given);
        self.add("votes_seated", seated);
        if context.baseline.is_some() {
            self.add("reseated", reseated);
        }
    }

    /// The tenth of the students whose own part of the cost is the highest.
    fn add_worst_tenth(&mut self, context: &Context, timetable: &Timetable, counts: &[Counts]) {
        let (weeks, weighting) = (context.term.week_count(), context.term.weighting());
        let unmet = |student| context.outcome(student, &timetable.seats[student]).unmet_count();
        let burden = |student: StudentId| {
            (Reverse(weighting.cost(&counts[student.index()].figures(weeks))), student)
        };
        let mut worst = timetable.seats.indices().map(burden).collect_vec();
        worst.sort_unstable();
        worst.truncate(counts.len().div_ceil(10));

        let mut total = Counts::default();
        worst.iter().for_each(|(_, student)| total += counts[student.index()]);
        self.add("worst_tenth", worst.len() as u64);
        self.add("worst_tenth_unseated", worst.iter().map(|&(_, id)| u64::from(unmet(id))).sum());
        for criterion in ["clash", "avoid", "idle"].into_iter().filter_map(Criterion::named) {
            let figure = total.figures(weeks).of(criterion);
            self.add(&format!("worst_tenth_{}", criterion.key()), figure);
        }
    }

    /// Only a section whose instructors prefer some time to another has a first choice to get.
    fn add_instructors(&mut self, tallied: &TalliedTerm, timetable: &Timetable) {
        let term = &tallied.term;
        let (mut ranked, mut first) = (0, 0);
        for (section, place) in timetable.places.iter_enumerated() {
            if !term.is_arranged(section) && term.ranks(section).iter().any(|&rank| rank > 1) {
                let option = place.and_then(|place| tallied.options[section].at(place.time));
                ranked += 1;
                first += u64::from(option.is_some_and(|option| option.rank == 1));
            }
        }
        self.add("ranked_sections", ranked);
        self.add("ranked_first_choice", first);
    }
}

/// A score from before the further figures were counted.
impl From<Figures> for Score {
    fn from(figures: Figures) -> Self {
        Self::from_parts(figures, [])
    }
}
