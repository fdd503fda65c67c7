//! Chooses the section to move.
//!
//! At any temperature most sections are either frozen, and refuse a move quickly, or molten, and
//! take one that is slow to apply and teaches nothing. The molten are passed over, which leaves the
//! time to the sections that are just settling.

use aula_model::{IndexVec, SectionId};

use super::layout::Layout;
use crate::rng::Rng;

const ALWAYS: usize = 1 << 16;

/// A section whose moves are taken more often than this is picked less often in proportion.
const MOLTEN: usize = ALWAYS / 12;

/// About how many of a section's moves count as recent.
const MEMORY: usize = 32;

#[derive(Clone)]
pub(super) struct Picker {
    /// The sections that have more than one place.
    movable: Vec<SectionId>,
    /// How often each section's recent moves were taken, out of [`ALWAYS`].
    taken: IndexVec<SectionId, usize>,
}

impl Picker {
    pub(super) fn new(layout: &Layout) -> Self {
        let movable =
            layout.placeable.iter().copied().filter(|&section| layout.freedom(section) > 1);
        Self { movable: movable.collect(), taken: layout.domains.iter().map(|_| 0).collect() }
    }

    #[inline]
    pub(super) fn pick(&self, rng: &mut Rng) -> Option<SectionId> {
        std::iter::from_fn(|| {
            rng.pick(&self.movable).map(|section| (section, rng.below(self.taken[section])))
        })
        .find_map(|(section, draw)| (draw < MOLTEN).then_some(section))
    }

    #[inline]
    pub(super) fn record(&mut self, section: SectionId, was_taken: bool) {
        let taken = &mut self.taken[section];
        *taken = *taken - *taken / MEMORY + usize::from(was_taken) * (ALWAYS / MEMORY);
    }
}
