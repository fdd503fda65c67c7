//! One thread's search: batches of moves at a given temperature, and the best that they have seen.

use aula_model::{SectionId, Timetable};

use super::budget::BATCH;
use super::chain::Chain;
use super::checking;
use super::cooling::Step;
use super::layout::Layout;
use super::mover::Mover;
use super::moves::{Insertion, Ties, clear, descend, fill, load, reroom, retime, swap};
use super::picker::Picker;
use super::stability::{Preferences, Stabiliser};
use super::state::{Spots, State};
use crate::problem::Cost;
use crate::rng::Rng;
use crate::seating::{Rates, Requests, Seating};

/// The percentage of moves that go to unplaced sections while there are any: early in a run, and
/// once it looks as if they will never fit.
const EARLY_INSERTIONS: usize = 30;
const LATE_INSERTIONS: usize = 3;

/// The passes over the requests for each refresh of the tables, which costs about as much as one.
const SWEEPS: usize = 2;

/// About how many plain moves take as long as one that must end stable.
const STABLE_MOVE: usize = 8;

/// Each refresh renews the estimates of their students' days for one section in this many.
const ESTIMATE_EVERY: usize = 12;

/// The last descent goes between seats and places until neither changes, or until it has passed over
/// about this many seats. Later rounds find little, and a large term has no time for them.
const FINAL_WORK: usize = 100_000;
const MAX_FINAL_ROUNDS: usize = 20;

/// The same for the walk among equal seatings before it, which matters only in a small term.
const PLATEAU_WORK: usize = 10_000;
const MAX_PLATEAU_ROUNDS: usize = 100;

/// How good a timetable is. Less is better, field by field.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Score {
    /// Always zero unless stability was asked for.
    pub blocking: usize,
    pub unplaced: usize,
    pub cost: Cost,
}

impl Score {
    const WORST: Self = Self { blocking: usize::MAX, unplaced: usize::MAX, cost: Cost::MAX };
}

/// A timetable that the search has held.
#[derive(Clone)]
pub(super) struct Snapshot {
    pub score: Score,
    spots: Spots,
    slots: Vec<SectionId>,
}

#[derive(Clone)]
pub(super) struct Annealer<'a> {
    mover: Mover<'a>,
    insertion: Insertion,
    stabiliser: Option<Stabiliser<'a>>,
    picker: Picker,
    requests: &'a Requests<'a>,
    batches_until_reseating: u64,
    reseatings: usize,
    best: Snapshot,
}

impl<'a> Annealer<'a> {
    pub(super) fn new(
        layout: &'a Layout<'a>,
        requests: &'a Requests<'a>,
        preferences: Option<&'a Preferences>,
        start: &Timetable,
        rng: Rng,
    ) -> Self {
        let state = State::new(layout, Seating::new(requests, &start.seats));
        let mut mover = Mover::new(Chain::new(state), rng);
        load(&mut mover, &start.places);
        fill(&mut mover);
        let mut insertion = Insertion::new(layout);
        if preferences.is_none() {
            insertion.insert_the_easy(&mut mover);
        }
        if layout.prices_students {
            mover.chain.state.refresh_estimating(|_| true);
        }

        let mut annealer = Self {
            best: Snapshot { score: Score::WORST, spots: Spots::new(), slots: Vec::new() },
            stabiliser: preferences.map(|preferences| Stabiliser::new(preferences, &mut mover)),
            insertion,
            picker: Picker::new(layout),
            batches_until_reseating: 0,
            reseatings: 0,
            mover,
            requests,
        };
        annealer.keep_if_best();
        annealer
    }

    pub(super) fn with_rng(mut self, rng: Rng) -> Self {
        self.mover.rng = rng;
        self
    }

    pub(super) fn state(&self) -> &State<'a> {
        &self.mover.chain.state
    }

    /// With conflicts at the rate that they have for now.
    pub(super) fn score(&self) -> Score {
        Score {
            blocking: self.stabiliser.as_ref().map_or(0, Stabiliser::blocking),
            unplaced: self.state().unplaced.len(),
            cost: self.state().cost,
        }
    }

    /// How far the present rates of conflicts are below the full one, if they are.
    fn discount(&self) -> Option<Rates> {
        Some(Rates::all(self.requests.full_rate()) - self.state().rates)
            .filter(|&it| it != Rates::default())
    }

    pub(super) fn best(&self) -> &Snapshot {
        &self.best
    }

    pub(super) fn snapshot(&self) -> Snapshot {
        let State { spots, seating, .. } = self.state();
        Snapshot { score: self.score(), spots: spots.clone(), slots: seating.slots().into() }
    }

    pub(super) fn restore(&mut self, snapshot: &Snapshot) {
        self.mover.chain.state.seating.restore(&snapshot.slots);
        self.mover.chain.reset(&snapshot.spots);
        if let Some(stabiliser) = &mut self.stabiliser {
            stabiliser.survey(&mut self.mover);
        }
        self.check();
    }

    /// The best timetable seen, after a descent on its seats and, unless it must stay stable, on its
    /// places. Ties are settled on the way.
    pub(super) fn finish(mut self) -> Timetable {
        self.mover.chain.state.rates = Rates::all(self.requests.full_rate());
        self.restore(&self.best.clone());
        let seats = self.requests.slot_count().max(1);
        if self.requests.may_turn_away() {
            (0..(PLATEAU_WORK / seats).min(MAX_PLATEAU_ROUNDS))
                .for_each(|_| self.cross_a_plateau());
        }
        let mut ties = self.requests.criteria.map(|criteria| Ties::new(criteria, self.state()));
        let mut unplaced = 0;
        for round in 0..(FINAL_WORK / seats).clamp(1, MAX_FINAL_ROUNDS) {
            // Under `week` the sections first get a last chance to end conflicts themselves.
            let is_reseated = (round == 0 && self.requests.may_turn_away()) || self.polish_seats();
            unplaced = self.state().unplaced.len();
            self.mover.chain.state.refresh_estimating(|_| true);
            let mut is_moved = self.descend();
            if ties
                .as_mut()
                .is_some_and(|ties| ties.settle(&mut self.mover, self.stabiliser.as_ref()))
            {
                is_moved = true;
                self.descend();
            }
            self.check();
            if !is_reseated && !is_moved {
                return self.state().timetable();
            }
        }
        // Under `week` the seats have the last word, since a move of a section may leave a conflict.
        if self.requests.may_turn_away() || self.state().unplaced.len() != unplaced {
            self.polish_seats();
        }
        self.state().timetable()
    }

    /// Seats that cost the same are not alike: an exchange may gather in one section the students
    /// who would like it moved.
    fn cross_a_plateau(&mut self) {
        let Mover { chain: Chain { state, .. }, rng, .. } = &mut self.mover;
        state.update_seating();
        state.seating.anneal(0.0, state.rates, rng);
        state.refresh_estimating(|_| true);
        self.descend();
    }

    fn polish_seats(&mut self) -> bool {
        self.mover.chain.state.rates = Rates::all(self.requests.final_rate());
        self.mover.chain.state.update_seating();
        self.mover.chain.state.seating.polish(&mut self.mover.rng, false)
    }

    fn descend(&mut self) -> bool {
        self.stabiliser.is_none() && descend(&mut self.mover)
    }

    /// Tries [`BATCH`] moves. While it `may_unplace`, several sections may make way for a harder one.
    pub(super) fn batch(&mut self, step: Step, may_unplace: bool) {
        if std::mem::replace(&mut self.mover.chain.state.rates, step.rates) != step.rates {
            self.mover.chain.state.refresh();
        }
        for _ in 0..BATCH {
            let threshold = self.mover.rng.threshold(step.temperature);
            if self.try_a_move(threshold, may_unplace) {
                self.check();
            }
        }
        if let Some(stabiliser) = &mut self.stabiliser {
            stabiliser.forget_resolved(&mut self.mover);
        }
        self.keep_if_plainly_best();
        let has_students =
            self.requests.flexible_count() > 0 || self.state().layout.prices_students;
        if self.batches_until_reseating == 0 && has_students {
            self.reseat(step);
        }
        self.batches_until_reseating = self.batches_until_reseating.saturating_sub(1);
    }

    /// Whether the state changed.
    fn try_a_move(&mut self, threshold: Cost, may_unplace: bool) -> bool {
        let mover = &mut self.mover;
        let insertions = if may_unplace { EARLY_INSERTIONS } else { LATE_INSERTIONS };
        let section = match mover.rng.pick(&mover.chain.state.unplaced) {
            Some(unplaced) if mover.rng.chance(insertions) => Some(unplaced),
            _ => self.picker.pick(&mut mover.rng),
        };
        let Some(section) = section else { return false };
        let was_taken = match &mut self.stabiliser {
            Some(stabiliser) => stabiliser.try_a_move(mover, section, threshold),
            None if mover.chain.spots[section].is_placed() => match mover.rng.below(10) {
                0 => reroom(mover, section, threshold),
                1..=3 => swap(mover, section, threshold),
                4..=5 => clear(mover, section, threshold),
                _ => retime(mover, section, threshold),
            },
            None => self.insertion.insert(mover, section, threshold, may_unplace),
        };
        self.picker.record(section, was_taken);
        was_taken
    }

    /// Anneals the seats, and refreshes the sections' tables to match.
    fn reseat(&mut self, step: Step) {
        let Mover { chain: Chain { state, .. }, rng, .. } = &mut self.mover;
        state.update_seating();
        (0..SWEEPS).for_each(|_| state.seating.anneal(step.seat_temperature, step.seat_rates, rng));
        self.reseatings += 1;
        state.refresh_estimating(|section| {
            (section.index() + self.reseatings).is_multiple_of(ESTIMATE_EVERY)
        });

        // The sections get about as much time as this took. The clock must not say how long
        // that is, or a run could not be repeated.
        let edges: usize = state.edges.iter().map(Vec::len).sum();
        let moves = edges / 16 + self.requests.slot_count() / 8 + self.requests.flexible_count();
        let moves = if self.stabiliser.is_some() { moves / STABLE_MOVE } else { moves };
        self.batches_until_reseating = 1 + moves as u64 / BATCH;
        self.check();
        self.keep_if_plainly_best();
    }

    /// As [`Self::keep_if_best`], unless it would take a count of the conflicts to tell.
    fn keep_if_plainly_best(&mut self) {
        if self.discount().is_none()
            || (Score { cost: Cost::MAX, ..self.score() }) < self.best.score
        {
            self.keep_if_best();
        }
    }

    /// Compares with conflicts at their full rate.
    pub(super) fn keep_if_best(&mut self) {
        let (mut score, discount) = (self.score(), self.discount());
        let state = &mut self.mover.chain.state;
        if let Some(discount) = discount {
            state.update_seating();
            score.cost += state.seating.conflicts(discount);
        }
        if score < self.best.score {
            self.best.score = score;
            self.best.spots.clone_from(&state.spots);
            state.seating.slots().clone_into(&mut self.best.slots);
        }
    }

    #[inline]
    fn check(&self) {
        if cfg!(any(test, feature = "checked")) {
            checking::check(&self.mover.chain);
        }
    }
}
