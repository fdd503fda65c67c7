//! Rooms that suit exactly the same sections, which at any one time make one place with a capacity.

use std::sync::Arc;

use aula_model::{IndexVec, Place, RoomId, SectionId, TalliedTerm, TimeId};
use itertools::Itertools;
use rustc_hash::FxHashMap;

/// A pool is the open rooms of one kind at one time. Pools are numbered from 0.
pub(crate) struct Clones {
    kinds: usize,
    kind_of: IndexVec<RoomId, usize>,
    /// The kinds of room that suit each section, in order.
    suiting: IndexVec<SectionId, Arc<[usize]>>,
    pub pools: Vec<Vec<Place>>,
}

impl Clones {
    pub(crate) fn new(tallied: &TalliedTerm) -> Self {
        let term = &tallied.term;
        // Sections with the same needs share one list of rooms, which is read once.
        let lists = || tallied.options.iter().map(|options| &options.rooms);
        let distinct = lists().unique_by(|&list| Arc::as_ptr(list)).collect_vec();
        let mut listed_in: IndexVec<RoomId, Vec<_>> = term.rooms.iter().map(|_| vec![]).collect();
        for (index, list) in distinct.iter().enumerate() {
            list.iter().flatten().for_each(|&room| listed_in[room].push(index));
        }
        let mut kinds = FxHashMap::default();
        let kind = |lists| {
            let next = kinds.len();
            *kinds.entry(lists).or_insert(next)
        };
        let kind_of: IndexVec<RoomId, usize> = listed_in.iter().map(kind).collect();

        let kinds_in = |list: &Arc<[Option<RoomId>]>| {
            let kinds = list.iter().flatten().map(|&room| kind_of[room]);
            (Arc::as_ptr(list), kinds.sorted_unstable().dedup().collect())
        };
        let by_list: FxHashMap<_, Arc<[usize]>> = distinct.into_iter().map(kinds_in).collect();
        let suiting = lists().map(|list| Arc::clone(&by_list[&Arc::as_ptr(list)])).collect();

        let pools = vec![Vec::new(); term.times.len() * kinds.len()];
        let mut clones = Self { kinds: kinds.len(), kind_of, suiting, pools };
        for (time, room) in term.times.indices().cartesian_product(term.rooms.indices()) {
            if term.room_is_open(room, time) {
                let pool = clones.pool(time, room);
                clones.pools[pool].push(Place { time, room: Some(room) });
            }
        }
        clones
    }

    pub(crate) fn pool(&self, time: TimeId, room: RoomId) -> usize {
        time.index() * self.kinds + self.kind_of[room]
    }

    /// The pools at a time whose rooms suit the section.
    pub(crate) fn pools_for(
        &self,
        section: SectionId,
        time: TimeId,
    ) -> impl Iterator<Item = usize> {
        self.suiting[section].iter().map(move |kind| time.index() * self.kinds + kind)
    }

    pub(crate) fn suits(&self, section: SectionId, room: RoomId) -> bool {
        self.suiting[section].binary_search(&self.kind_of[room]).is_ok()
    }
}

/// How a pool ranks a section with these votes: above an empty room, which is 0, and below any
/// section that is pinned.
pub(crate) fn priority(tallied: &TalliedTerm, section: SectionId, votes: u32) -> u32 {
    if tallied.term.sections[section].is_pinned() { u32::MAX } else { votes.saturating_add(1) }
}
