//! Hall's condition: groups that want more slots between them than they can reach.

use std::collections::VecDeque;

/// Groups whose members outnumber all the slots that any of them can take.
#[derive(Debug, Default)]
pub(super) struct Shortage {
    pub groups: Vec<usize>,
    pub excess: usize,
}

/// Gives each member of each group its own slot, by augmenting paths, and returns what proves that
/// some must go without. The members of a group are alike: each may take any of `slots_of(group)`.
pub(super) fn shortages<I: Iterator<Item = usize>>(
    sizes: &[usize],
    slot_count: usize,
    slots_of: impl Fn(usize) -> I,
) -> Vec<Shortage> {
    let mut matching = Matching {
        holder: vec![None; slot_count],
        untried: (0..sizes.len()).map(&slots_of).collect(),
        short_in: vec![None; sizes.len()],
        shortages: Vec::new(),
        slots_of,
    };
    for (group, &size) in sizes.iter().enumerate() {
        for waiting in (1..=size).rev() {
            if let Err(reached) = matching.augment(group) {
                matching.give_up(&reached, waiting);
                break;
            }
        }
    }
    matching.shortages.into_iter().filter(|shortage| shortage.excess > 0).collect()
}

struct Matching<I, F> {
    slots_of: F,
    holder: Vec<Option<usize>>,
    /// Each group's slots that may still be free. A slot once taken is never free again.
    untried: Vec<I>,
    /// The shortage that each group is part of. Its slots are lost to every later search.
    short_in: Vec<Option<usize>>,
    shortages: Vec<Shortage>,
}

impl<I: Iterator<Item = usize>, F: Fn(usize) -> I> Matching<I, F> {
    /// Finds a slot for one more member of a group, or returns every group that the search reached.
    fn augment(&mut self, start: usize) -> Result<(), Vec<usize>> {
        if let Some(slot) = self.free_slot(start) {
            self.holder[slot] = Some(start);
            return Ok(());
        }
        // For each group reached, the slot that it would hand over, and to whom.
        let mut hands_over: Vec<Option<(usize, usize)>> = vec![None; self.untried.len()];
        let (mut reached, mut queue) = (vec![start], VecDeque::from([start]));
        while let Some(group) = queue.pop_front() {
            for slot in (self.slots_of)(group) {
                let Some(holder) = self.holder[slot] else { continue };
                if holder == start || hands_over[holder].is_some() {
                    continue;
                }
                hands_over[holder] = Some((slot, group));
                reached.push(holder);
                if let Some(free) = self.free_slot(holder) {
                    let mut next = Some((free, holder));
                    while let Some((slot, taker)) = next {
                        self.holder[slot] = Some(taker);
                        next = hands_over[taker];
                    }
                    return Ok(());
                }
                queue.extend(self.short_in[holder].is_none().then_some(holder));
            }
        }
        Err(reached)
    }

    fn free_slot(&mut self, group: usize) -> Option<usize> {
        self.untried[group].find(|&slot| self.holder[slot].is_none())
    }

    /// Records a shortage, which takes in the earlier ones that it touches.
    fn give_up(&mut self, reached: &[usize], excess: usize) {
        let mut shortage = Shortage { groups: Vec::new(), excess };
        for &group in reached {
            let earlier = self.short_in[group].map(|id| std::mem::take(&mut self.shortages[id]));
            let earlier = earlier.unwrap_or(Shortage { groups: vec![group], excess: 0 });
            shortage.groups.extend(earlier.groups);
            shortage.excess += earlier.excess;
        }
        shortage.groups.iter().for_each(|&group| self.short_in[group] = Some(self.shortages.len()));
        self.shortages.push(shortage);
    }
}
