//! Two sides with capacities and tied lists, either of which may be the one that proposes.
//!
//! Proposers take whole ties at a time, and receivers strike off the tails of their lists. No pair
//! that is struck off is in any matching of the stability sought. So when nothing more can be
//! struck off, either what is left holds such a matching, or none exists.

use std::cmp::Ordering;
use std::collections::BTreeMap;

use super::critical::Contest;
use crate::Stability;

/// An entry of a proposer's list. On both sides, lower is better and equal is a tie.
#[derive(Clone, Copy)]
pub(super) struct Choice {
    pub receiver: usize,
    /// How the proposer ranks the receiver.
    pub wish: u32,
    /// How the receiver ranks the proposer.
    pub standing: u32,
}

/// A proposer and one of its choices.
type Pair = (usize, Choice);

pub(super) struct Market {
    pub lists: Vec<Vec<Choice>>,
    proposers: Vec<Proposer>,
    receivers: Vec<Receiver>,
    /// Proposers that may have room for more.
    waiting: Vec<usize>,
}

#[derive(Default)]
struct Proposer {
    capacity: usize,
    held: usize,
    /// How much of its list it has proposed to.
    proposed: usize,
}

struct Receiver {
    capacity: usize,
    held: usize,
    /// Its proposals, by standing.
    ties: BTreeMap<u32, Vec<Pair>>,
    /// Every standing from this one on is struck off.
    struck: u64,
}

impl Market {
    pub(super) fn new(proposers: Vec<usize>, receivers: Vec<usize>) -> Self {
        let proposer = |&capacity| Proposer { capacity, ..Proposer::default() };
        let receiver =
            |capacity| Receiver { capacity, held: 0, ties: BTreeMap::new(), struck: u64::MAX };
        Self {
            lists: vec![Vec::new(); proposers.len()],
            waiting: (0..proposers.len()).collect(),
            proposers: proposers.iter().map(proposer).collect(),
            receivers: receivers.into_iter().map(receiver).collect(),
        }
    }

    /// The proposers and receivers that the proposers' best such matching pairs, if there is one.
    pub(super) fn solve(mut self, stability: Stability) -> Option<Vec<(usize, usize)>> {
        self.lists.iter_mut().for_each(|list| list.sort_by_key(|choice| choice.wish));
        let matching = loop {
            while let Some(proposer) = self.waiting.pop() {
                self.propose(proposer, stability);
            }
            match self.share_out() {
                Ok(matching) => break matching,
                Err(critical) => critical.into_iter().for_each(|id| self.strike_tail(id)),
            }
        };
        let pairs = matching.iter().map(|&(proposer, choice)| (proposer, choice.receiver));
        self.is_stable(&matching, stability).then(|| pairs.collect())
    }

    fn propose(&mut self, id: usize, stability: Stability) {
        while self.proposers[id].held < self.proposers[id].capacity
            && let Some(&Choice { wish, .. }) = self.lists[id].get(self.proposers[id].proposed)
        {
            while let Some(&choice) = self.lists[id].get(self.proposers[id].proposed)
                && choice.wish == wish
            {
                self.proposers[id].proposed += 1;
                self.receive(id, choice, stability);
            }
        }
    }

    fn receive(&mut self, proposer: usize, choice: Choice, stability: Stability) {
        let receiver = &mut self.receivers[choice.receiver];
        if u64::from(choice.standing) >= receiver.struck {
            return;
        }
        receiver.ties.entry(choice.standing).or_default().push((proposer, choice));
        receiver.held += 1;
        self.proposers[proposer].held += 1;

        // Strong stability allows a choice within the last tie, and super-stability does not.
        let excess = receiver.held.saturating_sub(receiver.capacity);
        let tail = receiver.ties.values().next_back().map_or(0, Vec::len);
        if excess >= tail || (excess > 0 && stability == Stability::Super) {
            self.strike_tail(choice.receiver);
        }
        let receiver = &mut self.receivers[choice.receiver];
        if let Some((&last, _)) = receiver.ties.last_key_value()
            && receiver.held >= receiver.capacity
        {
            receiver.struck = u64::from(last) + 1;
        }
    }

    fn strike_tail(&mut self, id: usize) {
        let receiver = &mut self.receivers[id];
        let Some((standing, tail)) = receiver.ties.pop_last() else { return };
        receiver.struck = standing.into();
        receiver.held -= tail.len();
        for (proposer, _) in tail {
            self.proposers[proposer].held -= 1;
            self.waiting.push(proposer);
        }
    }

    /// A matching of the proposals that are held, or else the receivers whose last ties must go.
    ///
    /// A receiver is bound to take every proposal but those in its last tie, and those too if they
    /// fit. What room it has left is contested.
    fn share_out(&self) -> Result<Vec<Pair>, Vec<usize>> {
        let (mut bound, mut quotas) = (Vec::new(), Vec::new());
        let mut contested = vec![Vec::new(); self.proposers.len()];
        for receiver in &self.receivers {
            let mut ties = receiver.ties.values();
            let tail = if receiver.held > receiver.capacity { ties.next_back() } else { None };
            let before = bound.len();
            bound.extend(ties.flatten());
            quotas.push(receiver.capacity - (bound.len() - before));
            tail.into_iter().flatten().for_each(|&(id, choice)| contested[id].push(choice));
        }

        let mut contest = Contest::new(quotas);
        for (id, choices) in contested.into_iter().enumerate().filter(|(_, own)| !own.is_empty()) {
            // A proposer can choose within its own last tie, and needs every receiver above it.
            let Proposer { capacity, held, proposed } = self.proposers[id];
            let last = self.lists[id][proposed - 1].wish;
            let (tied, needed): (Vec<_>, Vec<_>) =
                choices.iter().partition(|choice| choice.wish == last);
            needed.into_iter().for_each(|choice| contest.enter(id, vec![choice], 1));
            let wanted = capacity.saturating_sub(held - tied.len());
            contest.enter(id, tied, wanted);
        }
        bound.extend(contest.outcome()?);
        Ok(bound)
    }

    fn is_stable(&self, matching: &[Pair], stability: Stability) -> bool {
        let mut wishes = vec![Vec::new(); self.proposers.len()];
        let mut standings = vec![Vec::new(); self.receivers.len()];
        let mut partners = vec![Vec::new(); self.proposers.len()];
        for &(id, choice) in matching {
            wishes[id].push(choice.wish);
            standings[choice.receiver].push(choice.standing);
            partners[id].push(choice.receiver);
        }
        // The rank that a newcomer is weighed against: the worst held, or none while there is room.
        let bar = |held: &Vec<u32>, capacity| {
            held.iter().max().copied().filter(|_| held.len() >= capacity)
        };
        let weigh = |rank: u32, bar: Option<u32>| bar.map_or(Ordering::Less, |bar| rank.cmp(&bar));
        let bars = standings.iter().zip(&self.receivers).map(|(held, own)| bar(held, own.capacity));
        let bars: Vec<_> = bars.collect();

        self.proposers.iter().enumerate().all(|(id, proposer)| {
            let own_bar = bar(&wishes[id], proposer.capacity);
            let blocks = |choice: &Choice| {
                let sides =
                    [weigh(choice.wish, own_bar), weigh(choice.standing, bars[choice.receiver])];
                !sides.contains(&Ordering::Greater)
                    && (stability == Stability::Super || sides.contains(&Ordering::Less))
                    && !partners[id].contains(&choice.receiver)
            };
            wishes[id].len() <= proposer.capacity && !self.lists[id].iter().any(blocks)
        })
    }
}
