//! Places an unplaced section, if need be by unplacing others.

use aula_model::{IndexVec, SectionId};

use crate::problem::Cost;
use crate::search::layout::{ANY_COST, Layout};
use crate::search::mover::Mover;

/// So a section unplaces two others only after about this many failures.
const FIRST_WEIGHT: u32 = 100;

/// The longest that a chain may go on ousting before the last ousted section stays unplaced.
const LONGEST_OUSTING: usize = 8;

/// The tries before a run, for each unplaced section and in all: some tens of milliseconds.
const QUICK_TRIES: usize = 500;
const MOST_QUICK_TRIES: usize = 10_000;

/// Remembers which sections are hard to place. A section gains weight each time that it fails, and
/// may unplace others that weigh no more in all, so the hard ones end up choosing first.
#[derive(Clone)]
pub(in crate::search) struct Insertion {
    weights: IndexVec<SectionId, u32>,
}

impl Insertion {
    pub(in crate::search) fn new(layout: &Layout) -> Self {
        Self { weights: layout.domains.iter().map(|_| FIRST_WEIGHT).collect() }
    }

    /// Places the sections that a short chain makes room for, so that even a run with no time left
    /// does not return them unplaced.
    pub(in crate::search) fn insert_the_easy(&mut self, mover: &mut Mover) {
        for _ in 0..(QUICK_TRIES * mover.chain.state.unplaced.len()).min(MOST_QUICK_TRIES) {
            let Some(section) = mover.rng.pick(&mover.chain.state.unplaced) else { return };
            self.insert(mover, section, 0, false);
        }
    }

    /// Tries to place a section. If it `may_unplace`, the weights decide and the unplaced may grow in
    /// number. Otherwise they must shrink, or stay as many at a delta in cost within `threshold`.
    pub(in crate::search) fn insert(
        &mut self,
        mover: &mut Mover,
        section: SectionId,
        threshold: Cost,
        may_unplace: bool,
    ) -> bool {
        let weight =
            |section: SectionId| if may_unplace { i64::from(self.weights[section]) } else { 1 };
        let mut gain = weight(section);
        mover.chain.lift(section);
        let mut is_sound = mover.resettle(section, ANY_COST, 0) || start_by_force(mover, section);
        let length = 1 + mover.rng.below(LONGEST_OUSTING);
        while is_sound && let Some(ousted) = mover.chain.next_waiting() {
            if !mover.resettle(ousted, ANY_COST, length) {
                gain -= weight(ousted);
                is_sound = gain >= 0;
            }
        }
        if !is_sound {
            mover.chain.give_up();
        }
        let is_placed =
            is_sound && mover.chain.commit_within(if gain > 0 { ANY_COST } else { threshold });
        if !is_placed {
            self.weights[section] = self.weights[section].saturating_add(1);
        }
        is_placed
    }
}

/// Takes the better of two random options: the one with fewer conflicts, and then the cheaper.
fn start_by_force(mover: &mut Mover, section: SectionId) -> bool {
    let (options, prices) = (mover.chain.layout().options(section), &mover.chain.state.prices);
    let [a, b] = [(); 2].map(|()| options.start + mover.rng.below(options.len()));
    let option = if prices[a] <= prices[b] { a } else { b };
    // Now and then any room will do, in case the free ones are free because they are too far away.
    if mover.rng.chance(25) {
        mover.take_any_room(section, option)
    } else {
        mover.take_option(section, option, ANY_COST)
    }
}
