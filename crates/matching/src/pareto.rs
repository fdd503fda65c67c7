//! Improving cycles and chains, after Erdil and Ergin.
//!
//! Draw an arrow from a section to each section whose place it could take with neither it nor the
//! place any worse off. A cycle with one arrow on which either gains is a Pareto improvement, and
//! every improvement is made of such cycles. One more node, the outside, closes the chains: it holds
//! the empty places, and points to the unplaced sections. Nobody loses, so stability is kept.

use aula_model::{Place, SectionId};
use itertools::Itertools;

use crate::assignment::{Assignment, Sitter};
use crate::clones::{Clones, priority};

/// For the paper's setting, where the places are independent of each other.
pub(crate) fn improve(assignment: &mut Assignment, clones: &Clones) {
    let mut graph = Graph::new(assignment, clones);
    // Gains only raise the bar for an arrow, so a section that has no cycle never gets one.
    for section in graph.assignment.places().indices() {
        while graph.find_cycle(section) {
            graph.rotate(section);
        }
    }
}

/// One room of a pool.
#[derive(Clone, Copy)]
struct Slot {
    priority: u32,
    holder: usize,
    place: Place,
}

/// How the search reached a node: who would take its place, unless it has none.
#[derive(Clone, Copy)]
struct Arrow {
    from: usize,
    place: Option<Place>,
}

/// The nodes are the sections' positions, and then the outside.
struct Graph<'g, 'a> {
    assignment: &'g mut Assignment<'a>,
    clones: &'g Clones,
    outside: usize,
    /// Each pool's rooms, the weakest held first, so that a section's arrows go to a prefix.
    pools: Vec<Vec<Slot>>,
    /// No cycle leaves a region. What a failed search reaches has no way back, and so becomes a
    /// region of its own, which spares later searches from walking it again.
    regions: Vec<usize>,
    reached: Vec<usize>,
    arrows: Vec<Option<Arrow>>,
    /// How far into each pool this search has looked.
    seen: Vec<usize>,
}

impl<'g, 'a> Graph<'g, 'a> {
    fn new(assignment: &'g mut Assignment<'a>, clones: &'g Clones) -> Self {
        let outside = assignment.places().len();
        let mut graph = Self {
            assignment,
            clones,
            outside,
            pools: Vec::new(),
            regions: vec![outside; outside + 1],
            reached: Vec::new(),
            arrows: vec![None; outside + 1],
            seen: vec![0; clones.pools.len()],
        };
        graph.pools = (0..clones.pools.len()).map(|pool| graph.slots(pool)).collect();
        graph
    }

    fn slots(&self, pool: usize) -> Vec<Slot> {
        let slot = |&place: &Place| match place
            .room
            .and_then(|room| self.assignment.sitters(place.time)[room])
        {
            Some(Sitter { section, votes, .. }) => Slot {
                priority: priority(self.assignment.tallied, section, votes),
                holder: section.index(),
                place,
            },
            None => Slot { priority: 0, holder: self.outside, place },
        };
        self.clones.pools[pool].iter().map(slot).sorted_by_key(|slot| slot.priority).collect()
    }

    /// Searches breadth first for a cycle that leaves `start` by a gain.
    fn find_cycle(&mut self, start: SectionId) -> bool {
        self.reached.drain(..).for_each(|node| self.arrows[node] = None);
        self.seen.fill(0);
        self.follow_arrows(start, true);
        let mut next = 0;
        while self.arrows[start.index()].is_none() {
            let Some(&node) = self.reached.get(next) else {
                // Each section fails once, so its position is an unused name for a region.
                self.reached.iter().for_each(|&node| self.regions[node] = start.index());
                return false;
            };
            if node == self.outside {
                let unplaced =
                    self.assignment.places().iter().positions(Option::is_none).collect_vec();
                unplaced
                    .into_iter()
                    .for_each(|to| self.reach(to, Arrow { from: node, place: None }));
            } else {
                self.follow_arrows(SectionId::new(node), false);
            }
            next += 1;
        }
        true
    }

    fn follow_arrows(&mut self, section: SectionId, must_gain: bool) {
        let (tallied, own_rank) = (self.assignment.tallied, self.assignment.rank(section));
        for option in tallied.options[section].times.iter().filter(|time| time.rank <= own_rank) {
            let place_must_gain = must_gain && option.rank == own_rank;
            let bar = priority(tallied, section, option.votes) - u32::from(place_must_gain);
            for pool in self.clones.pools_for(section, option.time) {
                while let Some(&slot) = self.pools[pool].get(self.seen[pool])
                    && slot.priority <= bar
                {
                    self.seen[pool] += 1;
                    self.reach(
                        slot.holder,
                        Arrow { from: section.index(), place: Some(slot.place) },
                    );
                }
            }
        }
    }

    fn reach(&mut self, node: usize, arrow: Arrow) {
        if self.arrows[node].is_none() && self.regions[node] == self.regions[arrow.from] {
            self.arrows[node] = Some(arrow);
            self.reached.push(node);
        }
    }

    /// Moves each section of the cycle just found along its arrow.
    fn rotate(&mut self, start: SectionId) {
        let (mut node, mut moves) = (start.index(), Vec::new());
        while let Some(Arrow { from, place }) = self.arrows[node].take() {
            moves.extend(place.map(|place| (SectionId::new(from), place)));
            node = from;
        }
        self.assignment.apply(&moves);
        for (_, Place { time, room }) in moves {
            if let Some(pool) = room.map(|room| self.clones.pool(time, room)) {
                self.pools[pool] = self.slots(pool);
            }
        }
    }
}
