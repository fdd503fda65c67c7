//! Which of a section's options break a rule on times, given the time of another section.

use std::collections::hash_map::Entry;

use aula_model::{Meeting, RuleKind};
use rustc_hash::FxHashMap;

use super::layout::{Domain, Spot};
use crate::bits;

/// A rule between two sections, as one of them sees it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Timing(u16);

impl Timing {
    /// The same rule, as the other section sees it.
    #[inline]
    pub(super) fn reversed(self) -> Self {
        Self(self.0 ^ 1)
    }

    fn is_listed_first(self) -> bool {
        self.0 & 1 == 0
    }
}

#[derive(Default)]
pub(super) struct Timings {
    kinds: Vec<RuleKind>,
    /// Where the masks start for a timing between two lists of options, each known by its first word.
    starts: FxHashMap<(Timing, u32, u32), usize>,
    /// From each start, a mask over the second list for being unplaced, and then one for each
    /// option of the first.
    masks: Vec<u64>,
}

impl Timings {
    /// A kind of rule, as the section that it lists first sees it.
    pub(super) fn intern(&mut self, kind: RuleKind) -> Timing {
        let known = self.kinds.iter().position(|&known| known == kind);
        let index = known.unwrap_or_else(|| {
            self.kinds.push(kind);
            self.kinds.len() - 1
        });
        Timing(2 * index as u16)
    }

    /// Fills in the masks that a section of domain `own` needs towards one of domain `other`.
    pub(super) fn prepare(
        &mut self,
        timing: Timing,
        own: Domain,
        other: Domain,
        option_times: &[u32],
        meetings: &[Meeting],
    ) {
        let words = bits::words_for(other.options().len());
        let mut row = self.masks.len();
        let Entry::Vacant(start) = self.starts.entry((timing, own.word, other.word)) else {
            return;
        };
        start.insert(row);
        self.masks.resize(row + (1 + own.options().len()) * words, 0);
        for &time in &option_times[own.options()] {
            row += words;
            for (offset, &theirs) in option_times[other.options()].iter().enumerate() {
                let broken =
                    self.breaks(timing, &meetings[time as usize], &meetings[theirs as usize]);
                bits::assign(&mut self.masks[row..], offset, broken);
            }
        }
    }

    #[inline]
    pub(super) fn breaks(&self, timing: Timing, own: &Meeting, other: &Meeting) -> bool {
        let (first, second) = if timing.is_listed_first() { (own, other) } else { (other, own) };
        self.kinds[usize::from(timing.0 / 2)].pair_breaks(first, second, false, 0)
    }

    /// For each of two spots of `own`, a bit for each option of `other` that breaks the rule.
    #[inline]
    pub(super) fn masks(
        &self,
        timing: Timing,
        own: Domain,
        spots: [Spot; 2],
        other: Domain,
    ) -> [&[u64]; 2] {
        let start = self.starts[&(timing, own.word, other.word)];
        let words = bits::words_for(other.options().len());
        let mask = |spot: Spot| {
            let row = if spot.is_placed() { 1 + spot.option() - own.options().start } else { 0 };
            &self.masks[start + row * words..][..words]
        };
        [mask(spots[0]), mask(spots[1])]
    }
}
