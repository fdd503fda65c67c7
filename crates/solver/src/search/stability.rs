//! Moves from one stable timetable to another.
//!
//! A move disturbs the timetable, and deferred acceptance then runs on from there: the ousted
//! propose again, and whoever envies a place that was left takes it. The chain is priced once
//! nothing new blocks. Ties, in ranks and in votes, are what let it end somewhere else.

mod preferences;

use aula_model::SectionId;
use itertools::Itertools;

pub(super) use preferences::Preferences;

use super::layout::{ANY_COST, HARD, Spot, soft};
use super::mover::Mover;
use crate::problem::Cost;
use preferences::Claim;

/// Proposals can go round in circles outside the paper's setting, so a chain gets only so many.
const MOST_PROPOSALS: usize = 32;

/// A chain that is this many clashes over its threshold is not going to win them back.
const HOPELESS_CLASHES: Cost = 10;

#[derive(Clone)]
pub(super) struct Stabiliser<'a> {
    preferences: &'a Preferences,
    /// The sections and options that block. No move adds to them.
    known: Vec<(SectionId, usize)>,
    is_known: Vec<bool>,
}

impl<'a> Stabiliser<'a> {
    pub(super) fn new(preferences: &'a Preferences, mover: &mut Mover) -> Self {
        let is_known = vec![false; mover.chain.layout().option_times.len()];
        let mut stabiliser = Self { preferences, known: Vec::new(), is_known };
        stabiliser.survey(mover);
        stabiliser
    }

    pub(super) fn blocking(&self) -> usize {
        self.known.len()
    }

    /// Finds every blocking pair.
    pub(super) fn survey(&mut self, mover: &mut Mover) {
        let layout = mover.chain.layout();
        self.known.clear();
        self.known.extend(
            layout
                .placeable
                .iter()
                .flat_map(|&section| layout.options(section).map(move |option| (section, option))),
        );
        self.forget_resolved(mover);
    }

    pub(super) fn forget_resolved(&mut self, mover: &mut Mover) {
        self.known.retain(|&(section, option)| {
            self.is_known[option] =
                self.preferences.blocking_spot(&mut mover.chain, section, option).is_some();
            self.is_known[option]
        });
    }

    /// Whether the state changed.
    pub(super) fn try_a_move(
        &mut self,
        mover: &mut Mover,
        section: SectionId,
        threshold: Cost,
    ) -> bool {
        match mover.rng.pick(&self.known) {
            Some(pair) if mover.rng.chance(10) => self.resolve(mover, pair),
            _ if mover.chain.spots[section].is_placed() => self.disturb(mover, section, threshold),
            _ => self.insert(mover, section),
        }
    }

    /// Gives a blocking section the place that it wants, at any cost, if nothing new then blocks.
    fn resolve(&mut self, mover: &mut Mover, (section, option): (SectionId, usize)) -> bool {
        let Some(spot) = self.preferences.blocking_spot(&mut mover.chain, section, option) else {
            return false;
        };
        self.is_known[option] = false;
        seize(mover, section, spot);
        let is_resolved = self.finish(mover, true, ANY_COST, true);
        self.is_known[option] = !is_resolved;
        is_resolved
    }

    fn insert(&mut self, mover: &mut Mover, section: SectionId) -> bool {
        let options = mover.chain.layout().options(section);
        let option = options.start + mover.rng.below(options.len());
        mover.chain.lift(section);
        let started = mover.take_option(section, option, ANY_COST);
        self.finish(mover, started, ANY_COST, false)
    }

    /// Moves a section to another place, which is usually at a time that it ranks no lower.
    fn disturb(&mut self, mover: &mut Mover, section: SectionId, threshold: Cost) -> bool {
        let (layout, own) = (mover.chain.layout(), mover.chain.spots[section]);
        let ranked = self.preferences.ranked(layout, section);
        let is_no_worse = |&option: &u32| {
            self.preferences.rank(option as usize) <= self.preferences.rank(own.option())
        };
        // Now and then a move is tried however it looks, since only its chain shows what it is worth.
        let is_blind = mover.rng.chance(5);
        let choices =
            if is_blind { ranked } else { &ranked[..ranked.partition_point(is_no_worse)] };
        let Some(option) = mover.rng.pick(choices).map(|option| option as usize) else {
            return false;
        };
        let state = &mover.chain.state;
        let is_too_costly = soft(state.prices[option]) > state.ceiling(section, 2 * threshold);
        if (is_too_costly && !is_blind) || state.prices[option] >= 2 * HARD {
            return false;
        }
        mover.chain.lift(section);
        let started = if option == own.option() || mover.rng.chance(30) {
            mover.take_any_room(section, option)
        } else {
            mover.take_option(section, option, ANY_COST)
        };
        self.finish(mover, started, threshold, false)
    }

    /// Runs the chain on until it is stable, and applies it if it is within `threshold`.
    fn finish(&self, mover: &mut Mover, started: bool, threshold: Cost, may_unplace: bool) -> bool {
        let overdraft = HOPELESS_CLASHES * mover.chain.state.seating.requests.typical_conflict();
        for _ in 0..if started { MOST_PROPOSALS } else { 0 } {
            if mover.chain.allowance(threshold) < -overdraft {
                break;
            }
            if let Some(section) = mover.chain.next_waiting() {
                match self.proposal(mover, section) {
                    Some(spot) => seize(mover, section, spot),
                    None if may_unplace => {}
                    None => break,
                }
            } else if let Some((section, spot)) = self.new_blocking_pair(mover) {
                seize(mover, section, spot);
            } else {
                return mover.chain.commit_within(threshold);
            }
        }
        mover.chain.give_up();
        false
    }

    /// The cheapest place that a lifted section could hold with nothing better left to envy.
    fn proposal(&self, mover: &mut Mover, section: SectionId) -> Option<Spot> {
        let (layout, preferences) = (mover.chain.layout(), self.preferences);
        let first = layout.options(section).start;
        mover.chain.prices(section, &mut mover.prices);
        let (mut best, mut lowest_rank): (Option<(Cost, Spot)>, _) = (None, u32::MAX);
        for option in preferences.ranked(layout, section).iter().map(|&option| option as usize) {
            let (rank, price) = (preferences.rank(option), mover.prices[option - first]);
            if rank > lowest_rank {
                break;
            }
            let is_costlier = best.is_some_and(|(least, _)| price >= least);
            if price >= HARD || (is_costlier && rank == lowest_rank) {
                continue;
            }
            let Some((claim, spot)) = preferences.best_claim(&mut mover.chain, section, option)
            else {
                continue;
            };
            if claim != Claim::Tied {
                lowest_rank = rank;
            }
            // Ousting on a tie is a choice, and always making it would go round in circles.
            let price = price + layout.room_cost(spot);
            if (claim != Claim::Tied || mover.rng.chance(40))
                && best.is_none_or(|(least, _)| price < least)
            {
                best = Some((price, spot));
            }
        }
        best.map(|(_, spot)| spot)
    }

    /// Whether the chain, as it stands, makes a new pair block.
    pub(super) fn would_block(&self, mover: &mut Mover) -> bool {
        self.new_blocking_pair(mover).is_some()
    }

    /// A pair that the chain has made block, as the section and a spot that it would take.
    fn new_blocking_pair(&self, mover: &mut Mover) -> Option<(SectionId, Spot)> {
        let (layout, preferences, chain) =
            (mover.chain.layout(), self.preferences, &mut mover.chain);
        let is_new = |option: usize| !self.is_known[option];
        for position in (0..chain.touched.len()).rev() {
            let moved = chain.touched[position];
            if let Some(found) = preferences.rival_for(chain, chain.state.spots[moved], is_new) {
                return Some(found);
            }
        }
        // A section that moved may want more, and so may those that it was in the way of.
        for position in 0..chain.touched.len() {
            let moved = chain.touched[position];
            let linked = layout.hard_edges(moved).iter().map(|edge| edge.other);
            let grouped = layout
                .hard_groups(moved)
                .flat_map(|group| layout.groups[group].sections.iter().copied());
            let was = chain.state.spots[moved];
            let was_full = |&quota: &usize| chain.state.quota_counts.room_left(quota) <= 0;
            let quotas = layout.regions.hard_at(moved, was).filter(was_full).collect_vec();
            let in_quotas = quotas
                .into_iter()
                .flat_map(|quota| layout.problem.quotas[quota].sections.iter().copied());
            for section in [moved].into_iter().chain(linked).chain(grouped).chain(in_quotas) {
                if let Some(spot) = preferences.first_envied(chain, section, is_new) {
                    return Some((section, spot));
                }
            }
        }
        // The unplaced envy every time, but only those that were left can have come within reach.
        for position in 0..chain.state.unplaced.len() {
            let section = chain.state.unplaced[position];
            for option in layout.options(section).filter(|&option| is_new(option)) {
                let was_left = |&moved: &SectionId| {
                    let (was, wanted) =
                        (chain.state.spots[moved], &layout.meetings[layout.time_of(option)]);
                    layout.meetings[was.time()].within(layout.rooms.turnarounds[was.room()], wanted)
                };
                if chain.touched.iter().any(was_left)
                    && let Some(spot) = preferences.blocking_spot(chain, section, option)
                {
                    return Some((section, spot));
                }
            }
        }
        None
    }
}

/// Puts a section at a spot where only the room's holders are in its way, and ejects them.
fn seize(mover: &mut Mover, section: SectionId, spot: Spot) {
    let chain = &mut mover.chain;
    chain.lift(section);
    loop {
        let mut holder = None;
        chain.for_each_holder(spot.room(), spot.time(), |found| holder = Some(found));
        let Some(holder) = holder else { break };
        chain.eject(holder);
    }
    chain.put(section, spot);
}
