//! Which of a section's options break a rule on times, given the time of another section.

use aula_model::{Meeting, RuleKind};
use rustc_hash::{FxHashMap, FxHashSet};

use super::bits;
use super::layout::Shape;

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
    /// Where the masks start for a timing and a list of options, which its first word stands for.
    starts: FxHashMap<(Timing, u32), usize>,
    /// From each start, a mask for each time.
    masks: Vec<u64>,
    /// The timings and pairs of lists of options whose masks are filled in.
    filled: FxHashSet<(Timing, u32, u32)>,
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

    /// Fills in the masks that a section of shape `own` needs towards one of shape `other`.
    pub(super) fn prepare(
        &mut self,
        timing: Timing,
        own: Shape,
        other: Shape,
        option_times: &[u32],
        meetings: &[Meeting],
    ) {
        let words = bits::words_for(other.options().len());
        if !self.filled.insert((timing, own.word, other.word)) {
            return;
        }
        let start = *self.starts.entry((timing, other.word)).or_insert_with(|| {
            self.masks.resize(self.masks.len() + meetings.len() * words, 0);
            self.masks.len() - meetings.len() * words
        });
        for time in option_times[own.options()].iter().map(|&time| time as usize) {
            for (offset, &theirs) in option_times[other.options()].iter().enumerate() {
                let broken = self.breaks(timing, &meetings[time], &meetings[theirs as usize]);
                bits::assign(&mut self.masks[start + time * words..], offset, broken);
            }
        }
    }

    #[inline]
    pub(super) fn breaks(&self, timing: Timing, own: &Meeting, other: &Meeting) -> bool {
        let (first, second) = if timing.is_listed_first() { (own, other) } else { (other, own) };
        self.kinds[usize::from(timing.0 / 2)].pair_breaks(first, second, false, 0)
    }

    /// For each of two times, a bit for each option of `other` that breaks the rule.
    #[inline]
    pub(super) fn masks(&self, timing: Timing, times: [usize; 2], other: Shape) -> [&[u64]; 2] {
        let (start, words) =
            (self.starts[&(timing, other.word)], bits::words_for(other.options().len()));
        let mask = |time: usize| &self.masks[start + time * words..][..words];
        [mask(times[0]), mask(times[1])]
    }
}
