//! Hard policies that leave their sections too few places.
//!
//! The sections that find no place outside what a policy covers must meet inside it. If there are
//! more of those than it allows, the policy cannot hold.

use aula_model::{Place, QuotaId, SectionId, TalliedTerm, Term};
use itertools::{Itertools, iproduct};

use super::counting::{Slots, Violator, by_pattern, violators};
use super::{Finding, Prover};
use crate::Allowance;
use crate::names::section_names;

impl Prover<'_> {
    pub(super) fn tight_policies(&mut self) {
        let (tallied, term) = (self.tallied, &*self.tallied.term);
        let quotas = || term.quotas().indices().filter(|&quota| is_hard(term, quota));
        // Bans are taken together, since two departments' rooms can crowd out a third.
        if quotas().any(|quota| term.quotas()[quota].allowed == 0) {
            let all = term.sections.indices().collect_vec();
            for sections in by_pattern(term, &all).into_iter().chain([all]) {
                for violator in outside(tallied, self.remaining(sections), None) {
                    self.record_tight(violator, None);
                }
            }
        }
        for id in quotas().filter(|&quota| term.quotas()[quota].allowed > 0) {
            let quota = &term.quotas()[id];
            let sections = self.remaining(quota.sections.iter().copied());
            let excess = |sets: Vec<Vec<SectionId>>| {
                let all = sets.into_iter().flat_map(|set| outside(tallied, set, Some(id)));
                all.fold(Violator::default(), |sum, it| Violator {
                    sections: sum.sections.into_iter().merge(it.sections).collect(),
                    excess: sum.excess + it.excess,
                })
            };
            let counts =
                [by_pattern(term, &sections), vec![sections]].into_iter().dedup().map(excess);
            let worst = counts.max_by_key(|violator| violator.excess);
            if let Some(violator) = worst.filter(|it| it.excess > quota.allowed as usize) {
                self.record_tight(violator, Some(id));
            }
        }
    }

    fn record_tight(&mut self, Violator { sections, excess }: Violator, quota: Option<QuotaId>) {
        let (tallied, term) = (self.tallied, &*self.tallied.term);
        let biting = sections.iter().flat_map(|&section| {
            let bites =
                move |&ban: &QuotaId| open_places(tallied, section).any(|it| covers(term, ban, it));
            bans(term, section).filter(bites)
        });
        let policies = quota.into_iter().chain(biting.sorted_unstable().dedup());
        let policies = policies.map(|id| Allowance::new(term, id)).collect_vec();
        // With no policy to name it is a plain want of rooms, which shows once others are mended.
        if !policies.is_empty() {
            let (names, places) =
                (section_names(term, &sections), (sections.len() - excess) as u32);
            self.record(Finding::PolicyTooTight { sections: names, places, policies }, &sections);
        }
    }
}

/// The sets of sections that outnumber the places that neither their bans nor `quota` cover.
fn outside(
    tallied: &TalliedTerm,
    mut sections: Vec<SectionId>,
    quota: Option<QuotaId>,
) -> Vec<Violator> {
    let term = &*tallied.term;
    let barring = |section| bans(term, section).chain(quota).collect_vec();
    // There is no end to the places online, so one that is not covered is enough for all.
    sections.retain(|&section| {
        let is_covered = |place| barring(section).iter().any(|&id| covers(term, id, place));
        *tallied.options[section].rooms != [None] || open_places(tallied, section).all(is_covered)
    });
    let policies = |section| barring(section).iter().map(|&id| term.quotas()[id].policy).collect();
    violators(tallied, &sections, Slots::Places { barred_by: &policies })
}

/// The section's hard quotas that allow nothing.
fn bans(term: &Term, section: SectionId) -> impl Iterator<Item = QuotaId> {
    let quotas = term.quotas_of(section).iter().copied();
    quotas.filter(|&quota| is_hard(term, quota) && term.quotas()[quota].allowed == 0)
}

fn is_hard(term: &Term, quota: QuotaId) -> bool {
    term.policies()[term.quotas()[quota].policy].penalty.is_none()
}

fn covers(term: &Term, quota: QuotaId, place: Place) -> bool {
    term.policies()[term.quotas()[quota].policy].covers(place)
}

fn open_places(tallied: &TalliedTerm, section: SectionId) -> impl Iterator<Item = Place> {
    let options = &tallied.options[section];
    let places = iproduct!(&options.times, options.rooms.iter());
    let places = places.map(|(option, &room)| Place { time: option.time, room });
    places.filter(|place| place.room.is_none_or(|room| tallied.term.room_is_open(room, place.time)))
}
