//! The figures that judge a timetable, counted from scratch.

use itertools::Itertools;
use serde::{Deserialize, Serialize};

use crate::{Occupancy, SectionId, TalliedTerm, Timetable};

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Figures {
    /// Sections without a place.
    pub unplaced: u64,
    /// Requests for a course that got no seat.
    pub unseated: u64,
    /// Over all students, the pairs of their sections that they cannot both attend.
    pub clash: u64,
    /// The votes that sections give up by not meeting at their most voted times.
    pub vote: u64,
    /// The steps by which sections fall short of their instructors' first rank.
    pub rank: u64,
    /// The penalties of the soft rules.
    pub rule: u64,
    /// The weighted sum of `clash`, `vote`, `rank` and `rule`.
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
        let mut figures = Self::default();
        figures.count_sections(tallied, timetable);
        figures.count_students(tallied, timetable);

        let term = &tallied.term;
        let place_of = |section: SectionId| timetable.places[section];
        figures.rule = term.rules.indices().map(|rule| term.rule_cost(rule, place_of)).sum();
        figures.blocking =
            Occupancy::new(tallied, &timetable.places).blocking_pairs().count() as u64;

        let weights = term.settings().weights;
        figures.cost = [
            (weights.clash, figures.clash),
            (weights.vote, figures.vote),
            (weights.rank, figures.rank),
            (weights.rule, figures.rule),
        ]
        .into_iter()
        .fold(0, |cost, (weight, figure)| {
            figure.saturating_mul(weight.into()).saturating_add(cost)
        });
        figures
    }

    fn count_sections(&mut self, tallied: &TalliedTerm, timetable: &Timetable) {
        let term = &tallied.term;
        let mut honoured = Vec::new();
        for (section, options) in tallied.options.iter_enumerated() {
            self.sections += 1;
            let Some(place) = timetable.places[section] else {
                self.unplaced += 1;
                continue;
            };
            honoured.push((term.sections[section].course, place.time));
            // A time that the section may not take is a violation, and has no price.
            if let Some(option) = options.at(place.time) {
                self.vote += u64::from(option.votes_lost);
                self.rank += u64::from(option.rank - 1);
                self.first_choice += u64::from(option.rank == 1);
            }
        }
        let honoured = honoured.into_iter().sorted_unstable().dedup();
        self.votes_honoured =
            honoured.map(|(course, time)| u64::from(tallied.delta.get(course, time))).sum();
        self.votes_cast = tallied.delta.cells().map(|(.., votes)| u64::from(votes)).sum();
    }

    fn count_students(&mut self, tallied: &TalliedTerm, timetable: &Timetable) {
        let term = &tallied.term;
        for (student, held) in timetable.seats.iter_enumerated() {
            let is_seated =
                |course| held.iter().any(|&section| term.sections[section].course == course);
            let wanted = tallied.requests.courses_of(student).iter();
            self.unseated += wanted.filter(|&&course| !is_seated(course)).count() as u64;

            let clashes = timetable.clashes(term, student).count() as u64;
            self.students += 1;
            self.clash += clashes;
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
