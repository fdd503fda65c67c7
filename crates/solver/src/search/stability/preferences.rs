//! Who would take a place from whom: the ranks and votes behind blocking pairs.

use std::cmp::Reverse;

use aula_model::{IndexVec, SectionId, TalliedTerm, TimeId};
use itertools::Itertools;

use crate::bits;
use crate::search::chain::Chain;
use crate::search::layout::{Layout, Offer, Spot};

/// A section's standing against the holders of a place. Earlier is stronger.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Claim {
    Free,
    Outvotes,
    Tied,
}

/// A section that ranks a time above some other.
#[derive(Debug, Clone, Copy)]
struct Proposer {
    section: SectionId,
    option: u32,
    rank: u32,
    votes: u32,
}

pub(in crate::search) struct Preferences {
    /// By option.
    ranks: Vec<u32>,
    votes: Vec<u32>,
    /// Each section's options, best rank first, in the span that its options have.
    ranked: Vec<u32>,
    is_pinned: IndexVec<SectionId, bool>,
    /// For each time, most votes first.
    proposers: Vec<Vec<Proposer>>,
}

impl Preferences {
    pub(in crate::search) fn new(layout: &Layout, tallied: &TalliedTerm) -> Self {
        let (mut ranks, mut votes, mut ranked) = (Vec::new(), Vec::new(), Vec::new());
        let mut proposers = vec![Vec::new(); layout.meetings.len()];
        for (section, offered) in tallied.options.iter_enumerated() {
            let options = layout.options(section);
            for wish in options
                .clone()
                .filter_map(|option| offered.at(TimeId::new(layout.time_of(option) - 1)))
            {
                ranks.push(wish.rank);
                votes.push(wish.votes);
            }
            ranked.extend(
                options.clone().sorted_by_key(|&option| ranks[option]).map(|option| option as u32),
            );
            let worst = ranks[options.clone()].iter().copied().max().unwrap_or(0);
            for option in options.filter(|&option| ranks[option] < worst) {
                let proposer = Proposer {
                    section,
                    option: option as u32,
                    rank: ranks[option],
                    votes: votes[option],
                };
                proposers[layout.time_of(option)].push(proposer);
            }
        }
        proposers.iter_mut().for_each(|list: &mut Vec<Proposer>| {
            list.sort_by_key(|proposer| Reverse(proposer.votes))
        });
        let is_pinned = tallied.term.sections.iter().map(|section| section.is_pinned()).collect();
        Self { ranks, votes, ranked, is_pinned, proposers }
    }

    #[inline]
    pub(super) fn rank(&self, option: usize) -> u32 {
        self.ranks[option]
    }

    #[inline]
    pub(super) fn ranked(&self, layout: &Layout, section: SectionId) -> &[u32] {
        &self.ranked[layout.options(section)]
    }

    /// The rank that a section has now. Any place beats none.
    #[inline]
    fn held_rank(&self, chain: &Chain, section: SectionId) -> u32 {
        self.ranks.get(chain.spots[section].option()).copied().unwrap_or(u32::MAX)
    }

    /// The votes of a place's holders but `section`: nothing if it has none, and unbeatable if one
    /// is pinned.
    #[inline]
    fn defence(
        &self,
        chain: &Chain,
        section: Option<SectionId>,
        room: usize,
        time: usize,
    ) -> Option<u64> {
        let mut defence = None;
        chain.for_each_holder(room, time, |holder| {
            if Some(holder) != section {
                let votes = if self.is_pinned[holder] {
                    u32::MAX
                } else {
                    self.votes[chain.spots[holder].option()]
                };
                *defence.get_or_insert(0) += u64::from(votes);
            }
        });
        defence
    }

    /// The room at one of a section's options to which it has the strongest claim, if any.
    pub(super) fn best_claim(
        &self,
        chain: &mut Chain,
        section: SectionId,
        option: usize,
    ) -> Option<(Claim, Spot)> {
        let layout = chain.layout();
        let (time, votes) = (layout.time_of(option), u64::from(self.votes[option]));
        let mut best: Option<(Option<u64>, Spot)> = None;
        for &offer in &layout.room_set_at(option).offers {
            let defence = self.defence(chain, Some(section), offer.room as usize, time);
            let spot = layout.spot(option, offer);
            if defence <= Some(votes)
                && best.is_none_or(|(weakest, _)| defence < weakest)
                && chain.could_oust(section, spot)
            {
                best = Some((defence, spot));
                if defence.is_none() {
                    break;
                }
            }
        }
        best.map(|(defence, spot)| match defence {
            None => (Claim::Free, spot),
            Some(defence) if defence < votes => (Claim::Outvotes, spot),
            Some(_) => (Claim::Tied, spot),
        })
    }

    /// The spot that a section would take, if it and one of its options block.
    pub(super) fn blocking_spot(
        &self,
        chain: &mut Chain,
        section: SectionId,
        option: usize,
    ) -> Option<Spot> {
        if self.ranks[option] >= self.held_rank(chain, section) {
            return None;
        }
        self.best_claim(chain, section, option)
            .filter(|&(claim, _)| claim != Claim::Tied)
            .map(|(_, spot)| spot)
    }

    /// The best spot with which a section blocks, among the options that `counts`.
    pub(super) fn first_envied(
        &self,
        chain: &mut Chain,
        section: SectionId,
        counts: impl Fn(usize) -> bool,
    ) -> Option<Spot> {
        let held = self.held_rank(chain, section);
        let better = self
            .ranked(chain.layout(), section)
            .iter()
            .map(|&option| option as usize)
            .take_while(|&option| self.ranks[option] < held);
        better
            .filter(|&option| counts(option))
            .find_map(|option| self.blocking_spot(chain, section, option))
    }

    /// A placed section that blocks with a place that `left` kept others from, among the
    /// options that `counts`, and the spot that it would take.
    pub(super) fn rival_for(
        &self,
        chain: &mut Chain,
        left: Spot,
        counts: impl Fn(usize) -> bool,
    ) -> Option<(SectionId, Spot)> {
        let layout = chain.layout();
        let freed = layout
            .blocked_by(left)
            .flat_map(|(room, times)| times.iter().map(move |&it| (room, it as usize)));
        for (room, time) in freed {
            // A holder that would only change time within the room does not have to beat itself.
            let mut insiders = 0;
            chain.for_each_holder(room, time, |holder| {
                insiders += usize::from(
                    (chain.spots[holder].room(), chain.spots[holder].time()) != (room, time),
                )
            });
            let defence = self.defence(chain, None, room, time).filter(|_| insiders == 0);
            for proposer in self.proposers[time]
                .iter()
                .take_while(|proposer| defence < Some(proposer.votes.into()))
            {
                let (section, option) = (proposer.section, proposer.option as usize);
                if proposer.rank < self.held_rank(chain, section)
                    && counts(option)
                    && let Some(offer) = offer_of(layout, option, room)
                    && self.defence(chain, Some(section), room, time) < Some(proposer.votes.into())
                    && chain.could_oust(section, layout.spot(option, offer))
                {
                    return Some((section, layout.spot(option, offer)));
                }
            }
        }
        None
    }
}

fn offer_of(layout: &Layout, option: usize, room: usize) -> Option<Offer> {
    let mut tiers = layout.room_set_at(option).tiers.clone();
    let offers = |&number: &usize| {
        let tier = &layout.rooms.tiers[number];
        tier.word == room / 64 && bits::contains(&[tier.rooms], room % 64)
    };
    tiers.find(offers).map(|tier| Offer { room: room as u32, tier: tier as u32 })
}
