//! The figures that judge a timetable, counted from scratch.

use itertools::Itertools;
use serde::{Deserialize, Serialize};

use crate::scope::{Context, Counts};
use crate::{Occupancy, Score, TalliedTerm, Timetable};

/// The part of a [`Score`] that has typed fields.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Figures {
    /// Sections that need a place and have none.
    pub unplaced: u64,
    /// Requests that are met neither by a seat in their course nor by an alternate.
    pub unseated: u64,
    /// Over all students, the pairs of their sections that they cannot both attend.
    pub clash: u64,
    /// The votes that sections give up by not meeting at their most voted times.
    pub vote: u64,
    /// The steps by which sections fall short of their instructors' first rank.
    pub rank: u64,
    /// The penalties of the soft rules.
    pub rule: u64,
    /// The weighted sum of the criteria.
    pub cost: u64,
    /// The pairs of a section and a time that block.
    pub blocking: u64,

    pub sections: u64,
    /// Sections that meet at a time of their instructors' first rank.
    pub first_choice: u64,
    pub students: u64,
    pub students_without_clash: u64,
    pub worst_served: WorstServed,
    /// All of Δ.
    pub votes_cast: u64,
    /// The part of Δ that is for a time when some section of the course meets.
    pub votes_honoured: u64,
}

/// The students with the most clashes. All zero if nobody has one.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct WorstServed {
    /// The clashes of each.
    pub clashes: u64,
    pub students: u64,
}

impl Figures {
    /// Scores any timetable for the term, whether or not it keeps the hard constraints.
    pub fn new(tallied: &TalliedTerm, timetable: &Timetable) -> Self {
        *Score::new(tallied, timetable).figures()
    }

    /// `counts` are the timetable's figures.
    pub(crate) fn of(context: &Context, timetable: &Timetable, counts: &Counts) -> Self {
        let mut figures = Self { cost: context.term.weighting().cost(counts), ..Self::default() };
        for (criterion, figure) in counts.iter() {
            figures.field(criterion.key()).into_iter().for_each(|field| *field = figure);
        }
        figures.count_sections(context.tallied, timetable);
        figures.count_students(context, timetable);
        let occupancy = Occupancy::new(context.tallied, &timetable.places);
        figures.blocking = occupancy.blocking_pairs().count() as u64;
        figures
    }

    /// The figure of the criterion with this key, if it is one of these.
    pub(crate) fn of_criterion(mut self, key: &str) -> Option<u64> {
        self.field(key).copied()
    }

    fn field(&mut self, key: &str) -> Option<&mut u64> {
        match key {
            "clash" => Some(&mut self.clash),
            "vote" => Some(&mut self.vote),
            "rank" => Some(&mut self.rank),
            "rule" => Some(&mut self.rule),
            _ => None,
        }
    }

    fn count_sections(&mut self, tallied: &TalliedTerm, timetable: &Timetable) {
        let term = &tallied.term;
        let mut honoured = Vec::new();
        for (section, options) in tallied.options.iter_enumerated() {
            self.sections += 1;
            let Some(place) = timetable.places[section] else {
                self.unplaced += u64::from(!term.is_arranged(section));
                continue;
            };
            honoured.push((term.sections[section].course, place.time));
            self.first_choice += u64::from(options.at(place.time).is_some_and(|it| it.rank == 1));
        }
        let honoured = honoured.into_iter().sorted_unstable().dedup();
        self.votes_honoured =
            honoured.map(|(course, time)| u64::from(tallied.delta.get(course, time))).sum();
        self.votes_cast = tallied.delta.cells().map(|(.., votes)| u64::from(votes)).sum();
    }

    fn count_students(&mut self, context: &Context, timetable: &Timetable) {
        for (student, held) in timetable.seats.iter_enumerated() {
            self.unseated += u64::from(context.outcome(student, held).unmet_count());
            let clashes = timetable.clashes(context.term, student).count() as u64;
            self.students += 1;
            if clashes == 0 {
                self.students_without_clash += 1;
            } else if clashes > self.worst_served.clashes {
                self.worst_served = WorstServed { clashes, students: 1 };
            } else if clashes == self.worst_served.clashes {
                self.worst_served.students += 1;
            }
        }
    }
}
