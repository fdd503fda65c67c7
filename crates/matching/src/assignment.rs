//! The matching so far, and the questions that every step of the mechanism asks of it.

use aula_model::scope::Weighting;
use aula_model::{
    IndexVec, Objective, Obstacle, Occupancy, Place, Places, RoomId, SectionId, TalliedTerm,
    TimeId, TimeOption,
};
use itertools::Itertools;

use crate::clones::priority;
use crate::crowding::{Crowding, ONE_STUDENT};

pub struct Assignment<'a> {
    pub tallied: &'a TalliedTerm,
    pub(crate) crowding: Crowding<'a>,
    occupancy: Occupancy<'a>,
    /// The section that has exactly this time in this room.
    sitting: IndexVec<TimeId, IndexVec<RoomId, Option<Sitter>>>,
    weighting: Weighting,
    clash_weight: u64,
}

#[derive(Clone, Copy)]
pub(crate) struct Sitter {
    pub section: SectionId,
    pub votes: u32,
    pub is_pinned: bool,
}

impl<'a> Assignment<'a> {
    pub fn new(tallied: &'a TalliedTerm) -> Self {
        let term = &tallied.term;
        let rooms = || term.rooms.iter().map(|_| None).collect();
        // The mechanism knows only votes and shared students, so it cannot weigh a student's week.
        let weighting = match term.objective() {
            Objective::Clashes => *term.weighting(),
            _ => Weighting::defaults(Objective::Clashes),
        };
        Self {
            tallied,
            weighting,
            clash_weight: weighting.of_clash(),
            crowding: Crowding::new(tallied, 0),
            occupancy: Occupancy::empty(tallied),
            sitting: term.times.iter().map(|_| rooms()).collect(),
        }
    }

    pub(crate) fn occupancy(&self) -> &Occupancy<'a> {
        &self.occupancy
    }

    pub fn places(&self) -> &Places {
        self.occupancy.places()
    }

    pub fn into_places(self) -> Places {
        self.occupancy.into_places()
    }

    pub fn sitting(&self, place: Place) -> Option<SectionId> {
        self.sitters(place.time)[place.room?].map(|sitter| sitter.section)
    }

    pub(crate) fn sitters(&self, time: TimeId) -> &IndexVec<RoomId, Option<Sitter>> {
        &self.sitting[time]
    }

    /// The instructors' rank for the section's own time. To be unplaced ranks below every time.
    pub(crate) fn rank(&self, section: SectionId) -> u32 {
        let option = |place: Place| self.tallied.options[section].at(place.time);
        self.places()[section].and_then(option).map_or(u32::MAX, |option| option.rank)
    }

    /// The placed sections, in the order in which they give way: the fewest votes first.
    pub(crate) fn weakest_first(&self) -> impl Iterator<Item = SectionId> + use<> {
        let claim = |(section, place): (SectionId, &Option<Place>)| {
            let votes = self.tallied.votes(section, (*place)?.time);
            Some((priority(self.tallied, section, votes), section))
        };
        self.places().iter_enumerated().filter_map(claim).sorted_unstable().map(|(_, id)| id)
    }

    /// What a time would cost in clashes and lost votes, which orders the times of equal rank.
    pub fn price(&self, section: SectionId, option: &TimeOption) -> u64 {
        let clashes = self.crowding.at(section, option.time).saturating_mul(self.clash_weight);
        let own = self.weighting.of_time(self.tallied, section, option).saturating_mul(ONE_STUDENT);
        clashes.saturating_add(own)
    }

    /// The times that a section may take, from the best to the worst.
    pub(crate) fn times(&self, section: SectionId) -> impl Iterator<Item = TimeId> + use<'a> {
        let times = self.tallied.options[section].times.iter();
        let times = times.sorted_by_cached_key(|option| (option.rank, self.price(section, option)));
        times.map(|option| option.time)
    }

    /// The places that suit a section, from the best to the worst.
    pub(crate) fn choices(&self, section: SectionId) -> impl Iterator<Item = Place> + use<'a> {
        let rooms = &self.tallied.options[section].rooms;
        self.times(section).flat_map(|time| rooms.iter().map(move |&room| Place { time, room }))
    }

    /// Whether the section could move to the place with nobody else moving.
    pub fn is_free(&self, section: SectionId, place: Place) -> bool {
        self.occupancy.is_vacant(section, place)
            && self.occupancy.obstacle(section, place).is_none()
    }

    /// Whether every hard constraint would hold if the section took the place from its holders.
    pub fn may_take(&self, section: SectionId, place: Place, double_book: bool) -> bool {
        match self.occupancy.obstacle(section, place) {
            Some(Obstacle::InstructorBusy { .. }) if double_book => {}
            Some(_) => return false,
            None => {}
        }
        let term = &self.tallied.term;
        if term.rules.is_empty() {
            return true;
        }
        // Leaving can break a rule too: the hole in a day is a break, which `MaxBreaks` counts.
        let ousted = self.occupancy.holders(section, place).collect_vec();
        let after = |other: SectionId| match other == section {
            true => Some(place),
            false => self.places()[other].filter(|_| !ousted.contains(&other)),
        };
        let mut rules = ousted.iter().chain([&section]).flat_map(|&id| &term.sections[id].rules);
        rules.all(|&id| {
            let rule = &term.rules[id];
            let is_checked = rule.kind.is_pairwise() && !double_book;
            rule.penalty.is_some() || is_checked || term.breaches(id, after) == 0
        })
    }

    /// Whether the sections could all make these moves together. Changes nothing in the end.
    pub fn allows(&mut self, moves: &[(SectionId, Place)]) -> bool {
        let before = moves.iter().map(|&(section, _)| self.places()[section]).collect_vec();
        moves.iter().for_each(|&(section, _)| self.occupancy.set(section, None));
        let allowed = moves.iter().all(|&(section, place)| {
            let is_free = self.is_free(section, place);
            self.occupancy.set(section, Some(place));
            is_free
        });
        for (&(section, _), place) in moves.iter().zip(before) {
            self.occupancy.set(section, place);
        }
        allowed
    }

    /// Moves a section to another place if that is free, or if its holder can take the section's
    /// place instead.
    pub fn try_exchange(&mut self, section: SectionId, place: Place) -> bool {
        let Some(own) = self.places()[section].filter(|&own| own != place) else { return false };
        let moves = match self.sitting(place) {
            None if self.is_free(section, place) => vec![(section, place)],
            Some(holder) if self.suits(holder, own) => {
                vec![(section, place), (holder, own)]
            }
            _ => return false,
        };
        let allowed = self.allows(&moves);
        if allowed {
            self.apply(&moves);
        }
        allowed
    }

    pub fn suits(&self, section: SectionId, place: Place) -> bool {
        let options = &self.tallied.options[section];
        options.at(place.time).is_some() && options.rooms.contains(&place.room)
    }

    pub fn apply(&mut self, moves: &[(SectionId, Place)]) {
        moves.iter().for_each(|&(section, place)| self.set(section, Some(place)));
    }

    /// Places, moves or unplaces a section, unchecked.
    pub fn set(&mut self, section: SectionId, place: Option<Place>) {
        if let Some(Place { time, room: Some(room) }) = self.places()[section] {
            // Halfway through an exchange, the place may already have gone to another.
            self.sitting[time][room].take_if(|sitter| sitter.section == section);
        }
        if let Some(Place { time, room: Some(room) }) = place {
            let votes = self.tallied.votes(section, time);
            let is_pinned = self.tallied.term.sections[section].is_pinned();
            self.sitting[time][room] = Some(Sitter { section, votes, is_pinned });
        }
        self.occupancy.set(section, place);
        self.crowding.set(section, place.map(|place| place.time));
    }
}
