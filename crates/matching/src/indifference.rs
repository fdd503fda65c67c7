//! Strong and super-stability, in the hospitals/residents form of Irving, Manlove and Scott.

mod critical;
mod market;

use aula_model::SectionId;

use crate::assignment::Assignment;
use crate::clones::{Clones, priority};
use crate::{Proposer, Stability};
use market::{Choice, Market};

/// Places the sections that need a room, unless no matching has that stability.
pub(crate) fn place(
    assignment: &mut Assignment,
    clones: &Clones,
    stability: Stability,
    proposer: Proposer,
) -> Option<()> {
    let tallied = assignment.tallied;
    let sections = vec![1; tallied.options.len()];
    let pools: Vec<_> = clones.pools.iter().map(Vec::len).collect();
    let mut market = match proposer {
        Proposer::Instructors => Market::new(sections, pools),
        Proposer::Students => Market::new(pools, sections),
    };
    for (id, options) in tallied.options.iter_enumerated() {
        for option in &options.times {
            let by_section = option.rank;
            let by_pool = u32::MAX - priority(tallied, id, option.votes);
            for pool in
                clones.pools_for(id, option.time).filter(|&pool| !clones.pools[pool].is_empty())
            {
                let (from, to, wish, standing) = match proposer {
                    Proposer::Instructors => (id.index(), pool, by_section, by_pool),
                    Proposer::Students => (pool, id.index(), by_pool, by_section),
                };
                market.lists[from].push(Choice { receiver: to, wish, standing });
            }
        }
    }

    let mut rooms = clones.pools.clone();
    for (from, to) in market.solve(stability)? {
        let (section, pool) =
            if proposer == Proposer::Instructors { (from, to) } else { (to, from) };
        assignment.set(SectionId::new(section), rooms[pool].pop());
    }
    Some(())
}
