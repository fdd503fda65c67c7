//! Shares out contested room by augmenting paths, and finds where there cannot be enough.

use rustc_hash::FxHashMap;

use super::market::Choice;

/// A proposer's claim to some of its tied choices.
struct Entry {
    proposer: usize,
    choices: Vec<Choice>,
    is_granted: Vec<bool>,
}

/// An entry, and a position among its choices.
type Grant = (usize, usize);

pub(super) struct Contest {
    quotas: Vec<usize>,
    entries: Vec<Entry>,
    grants: Vec<Vec<Grant>>,
    /// Receivers that are full of entries with nowhere else to go, and wanted by yet another. They
    /// are the neighbours of what Irving calls the critical set.
    is_critical: Vec<bool>,
}

impl Contest {
    /// With the room that each receiver has left.
    pub(super) fn new(quotas: Vec<usize>) -> Self {
        let (grants, is_critical) = (vec![Vec::new(); quotas.len()], vec![false; quotas.len()]);
        Self { quotas, entries: Vec::new(), grants, is_critical }
    }

    /// Grants a proposer up to `wanted` of `choices`.
    pub(super) fn enter(&mut self, proposer: usize, choices: Vec<Choice>, wanted: usize) {
        let entry = self.entries.len();
        self.entries.push(Entry { proposer, is_granted: vec![false; choices.len()], choices });
        for _ in 0..wanted {
            if !self.augment(entry) {
                break;
            }
        }
    }

    fn augment(&mut self, start: usize) -> bool {
        // The grant that would lead into each receiver, and the one that each entry would give up.
        let mut into: FxHashMap<usize, Grant> = FxHashMap::default();
        let mut given_up: FxHashMap<usize, usize> = FxHashMap::default();
        let (mut queue, mut next) = (vec![start], 0);
        while let Some(&entry) = queue.get(next) {
            next += 1;
            let Entry { choices, is_granted, .. } = &self.entries[entry];
            for (position, &Choice { receiver, .. }) in choices.iter().enumerate() {
                if is_granted[position]
                    || self.is_critical[receiver]
                    || into.contains_key(&receiver)
                {
                    continue;
                }
                if self.grants[receiver].len() < self.quotas[receiver] {
                    let mut grant = (entry, position);
                    loop {
                        self.set(grant, true);
                        let Some(&position) = given_up.get(&grant.0) else { return true };
                        let freed = self.set((grant.0, position), false);
                        grant = into[&freed];
                    }
                }
                into.insert(receiver, (entry, position));
                for &(holder, position) in &self.grants[receiver] {
                    if holder != start && !given_up.contains_key(&holder) {
                        given_up.insert(holder, position);
                        queue.push(holder);
                    }
                }
            }
        }
        into.keys().for_each(|&receiver| self.is_critical[receiver] = true);
        false
    }

    /// Makes or withdraws a grant, and returns its receiver.
    fn set(&mut self, grant @ (entry, position): Grant, is_granted: bool) -> usize {
        let receiver = self.entries[entry].choices[position].receiver;
        self.entries[entry].is_granted[position] = is_granted;
        match is_granted {
            true => self.grants[receiver].push(grant),
            false => self.grants[receiver].retain(|&other| other != grant),
        }
        receiver
    }

    /// Each proposer and the choices that it got, or else the critical receivers.
    pub(super) fn outcome(self) -> Result<Vec<(usize, Choice)>, Vec<usize>> {
        let critical: Vec<_> = (0..self.quotas.len()).filter(|&id| self.is_critical[id]).collect();
        let pair = |&(entry, position): &Grant| {
            (self.entries[entry].proposer, self.entries[entry].choices[position])
        };
        if critical.is_empty() {
            Ok(self.grants.iter().flatten().map(pair).collect())
        } else {
            Err(critical)
        }
    }
}
