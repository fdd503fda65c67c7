//! One thread's search: batches of moves at a given temperature, and the best that they have seen.

use aula_model::Timetable;

use super::audit;
use super::board::{Board, Spots};
use super::chain::Chain;
use super::cooling::Climate;
use super::dice::Dice;
use super::layout::Layout;
use super::mover::Mover;
use super::moves::{Insertion, clear, descend, fill, load, reroom, retime, swap};
use super::pace::BATCH;
use super::picker::Picker;
use super::seating::{Linker, Plan, Reseater, Seating};
use super::stability::{Preferences, Stabiliser};
use crate::problem::Cost;

/// The percentage of moves that go to unplaced sections while there are any: early in a run, and
/// once it looks as if they will never fit.
const BOLD_INSERTIONS: usize = 30;
const LATE_INSERTIONS: usize = 3;

/// The passes over the requests for each relinking, which costs about as much as one.
const SWEEPS: usize = 2;

/// About how many plain moves take as long as one that must end stable.
const STABLE_MOVE: usize = 8;

/// How good a timetable is. Less is better, field by field.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Merit {
    /// Always zero unless stability was asked for.
    pub blocking: usize,
    pub unplaced: usize,
    pub cost: Cost,
}

impl Merit {
    const WORST: Self = Self { blocking: usize::MAX, unplaced: usize::MAX, cost: Cost::MAX };
}

/// A timetable that the search has held.
#[derive(Clone)]
pub(super) struct Snapshot {
    pub merit: Merit,
    spots: Spots,
    seating: Seating,
}

#[derive(Clone)]
pub(super) struct Annealer<'a> {
    mover: Mover<'a>,
    insertion: Insertion,
    stabiliser: Option<Stabiliser<'a>>,
    picker: Picker,
    plan: &'a Plan<'a>,
    seating: Seating,
    linker: Linker,
    batches_until_reseating: u64,
    best: Snapshot,
}

impl<'a> Annealer<'a> {
    pub(super) fn new(
        layout: &'a Layout<'a>,
        plan: &'a Plan<'a>,
        preferences: Option<&'a Preferences>,
        start: &Timetable,
        dice: Dice,
    ) -> Self {
        let (seating, mut linker, mut board) =
            (Seating::new(plan, &start.seats), Linker::new(plan), Board::new(layout));
        linker.link(plan, &seating, &mut board);
        board.reprice();
        let mut mover = Mover::new(Chain::new(board), dice);
        load(&mut mover, &start.places);
        fill(&mut mover);
        let mut insertion = Insertion::new(layout);
        if preferences.is_none() {
            insertion.insert_the_easy(&mut mover);
        }

        let mut annealer = Self {
            best: Snapshot {
                merit: Merit::WORST,
                spots: mover.chain.spots.clone(),
                seating: seating.clone(),
            },
            stabiliser: preferences.map(|preferences| Stabiliser::new(preferences, &mut mover)),
            insertion,
            picker: Picker::new(layout),
            batches_until_reseating: 0,
            mover,
            plan,
            seating,
            linker,
        };
        annealer.keep_if_best();
        annealer
    }

    pub(super) fn with_dice(mut self, dice: Dice) -> Self {
        self.mover.dice = dice;
        self
    }

    pub(super) fn board(&self) -> &Board<'a> {
        &self.mover.chain.board
    }

    /// With clashes at the weight that they have for now.
    pub(super) fn merit(&self) -> Merit {
        Merit {
            blocking: self.stabiliser.as_ref().map_or(0, Stabiliser::blocking),
            unplaced: self.board().unplaced.len(),
            cost: self.board().cost + self.seating.cost,
        }
    }

    /// What the links let each clash off.
    fn discount(&self) -> Cost {
        self.board().layout.problem.weights.clash - self.linker.clash_weight
    }

    /// With clashes at their true weight, which under a discount takes a pass over the students.
    fn true_merit(&self) -> Merit {
        let mut merit = self.merit();
        if self.discount() > 0 {
            merit.cost += self.discount() * self.seating.clashes(self.plan, self.board());
        }
        merit
    }

    pub(super) fn best(&self) -> &Snapshot {
        &self.best
    }

    pub(super) fn snapshot(&self) -> Snapshot {
        Snapshot {
            merit: self.merit(),
            spots: self.board().spots.clone(),
            seating: self.seating.clone(),
        }
    }

    pub(super) fn restore(&mut self, snapshot: &Snapshot) {
        self.seating.clone_from(&snapshot.seating);
        if self.plan.flexible_count() > 0 {
            self.linker.link(self.plan, &self.seating, &mut self.mover.chain.board);
        }
        self.mover.chain.reset(&snapshot.spots);
        if let Some(stabiliser) = &mut self.stabiliser {
            stabiliser.survey(&mut self.mover);
        }
        self.audit();
    }

    /// The best timetable seen. Unless it must stay stable, no single move can improve it.
    pub(super) fn finish(mut self) -> Timetable {
        self.weigh_clashes(self.board().layout.problem.weights.clash);
        self.restore(&self.best.clone());
        // The seats were last annealed some time before the end, and so warmer than the sections.
        if self.plan.flexible_count() > 0 {
            self.reseat(0.0);
        }
        if self.stabiliser.is_none() {
            descend(&mut self.mover);
            self.audit();
        }
        self.timetable()
    }

    fn timetable(&self) -> Timetable {
        let board = self.board();
        let places = board.spots.iter().map(|&spot| board.layout.place(spot)).collect();
        Timetable { places, seats: self.seating.seats(self.plan) }
    }

    /// Tries [`BATCH`] moves. While `is_bold`, it may unplace several sections to place a harder one.
    pub(super) fn batch(&mut self, Climate { temperature, clash_weight }: Climate, is_bold: bool) {
        self.weigh_clashes(clash_weight);
        for _ in 0..BATCH {
            let slack = self.mover.dice.slack(temperature);
            if self.try_a_move(slack, is_bold) {
                self.audit();
            }
        }
        if let Some(stabiliser) = &mut self.stabiliser {
            stabiliser.forget_resolved(&mut self.mover);
        }
        self.keep_if_plainly_best();
        if self.batches_until_reseating == 0 && self.plan.flexible_count() > 0 {
            self.reseat(temperature);
        }
        self.batches_until_reseating = self.batches_until_reseating.saturating_sub(1);
    }

    /// Whether the board changed.
    fn try_a_move(&mut self, slack: Cost, is_bold: bool) -> bool {
        let mover = &mut self.mover;
        let insertions = if is_bold { BOLD_INSERTIONS } else { LATE_INSERTIONS };
        let section = match mover.dice.pick(&mover.chain.board.unplaced) {
            Some(unplaced) if mover.dice.chance(insertions) => Some(unplaced),
            _ => self.picker.pick(&mut mover.dice),
        };
        let Some(section) = section else { return false };
        let was_taken = match &mut self.stabiliser {
            Some(stabiliser) => stabiliser.try_a_move(mover, section, slack),
            None if mover.chain.spots[section].is_placed() => match mover.dice.below(10) {
                0 => reroom(mover, section, slack),
                1..=3 => swap(mover, section, slack),
                4..=5 => clear(mover, section, slack),
                _ => retime(mover, section, slack),
            },
            None => self.insertion.insert(mover, section, slack, is_bold),
        };
        self.picker.record(section, was_taken);
        was_taken
    }

    /// Anneals the seats, and relinks the sections to match.
    fn reseat(&mut self, temperature: f64) {
        let board = &mut self.mover.chain.board;
        let mut reseater = Reseater::new(self.plan, &mut self.seating, board, &mut self.mover.dice);
        (0..SWEEPS).for_each(|_| reseater.sweep(temperature));
        self.relink();

        // The sections get about as much time as this took. The clock must not say how long
        // that is, or a run could not be repeated.
        let links: usize = self.board().links.iter().map(Vec::len).sum();
        let moves = links / 16 + self.plan.slot_count() / 8 + self.plan.flexible_count();
        let moves = if self.stabiliser.is_some() { moves / STABLE_MOVE } else { moves };
        self.batches_until_reseating = 1 + moves as u64 / BATCH;
        self.audit();
        self.keep_if_plainly_best();
    }

    fn weigh_clashes(&mut self, weight: Cost) {
        if std::mem::replace(&mut self.linker.clash_weight, weight) != weight {
            self.relink();
        }
    }

    fn relink(&mut self) {
        let board = &mut self.mover.chain.board;
        self.linker.link(self.plan, &self.seating, board);
        board.reprice();
    }

    /// As [`Self::keep_if_best`], unless it would take a count of the clashes to tell.
    fn keep_if_plainly_best(&mut self) {
        if self.discount() == 0 || (Merit { cost: Cost::MAX, ..self.merit() }) < self.best.merit {
            self.keep_if_best();
        }
    }

    pub(super) fn keep_if_best(&mut self) {
        let merit = self.true_merit();
        if merit < self.best.merit {
            self.best.merit = merit;
            self.best.spots.clone_from(&self.mover.chain.board.spots);
            self.best.seating.clone_from(&self.seating);
        }
    }

    #[inline]
    fn audit(&self) {
        if cfg!(any(test, feature = "checked")) {
            let (cost, seating_cost) = (self.true_merit().cost, self.seating.cost);
            audit::check(&self.mover.chain, &self.timetable(), cost - seating_cost, seating_cost);
        }
    }
}
