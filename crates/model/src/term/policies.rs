//! The policies, with each row standing for one quota on each of its groups.

use index_vec::IndexVec;

use super::check::{Cell, Check};
use super::selection::Source;
use crate::catalogue::Hours;
use crate::policy::Allowance;
use crate::table::{POLICIES, Record};
use crate::{Clock, Days, Place, Policy, PolicyId, Quota, QuotaId, SectionId, Term};

/// Several for each department. Each is held against every section, room and time.
const MAX_POLICIES: usize = 1_000;

/// The most that the groups of all policies may hold together: every section of a large term, 200 times.
const MAX_MEMBERS: usize = 4_000_000;

impl Check {
    pub(super) fn policies(&mut self, records: &[Record], sections: &Source, rooms: &Source) {
        let first_over = Cell(&POLICIES, MAX_POLICIES, "name");
        if !self.at_most(first_over, "policies", records.len(), MAX_POLICIES) {
            return;
        }
        let mut members = 0;
        for (index, record) in records.iter().enumerate() {
            let policy = self.policy(index, record, rooms);
            let allowance = record.parsed("allow").unwrap_or(Allowance::Sections(0));
            let all = self.term.sections.indices();
            for (group, sections) in self.groups((&POLICIES, index), record, sections, all) {
                members += sections.len();
                let cell = Cell(&POLICIES, index, "where");
                if !self.at_most(cell, "sections in the policies' groups", members, MAX_MEMBERS) {
                    return;
                }
                let term = &mut self.term;
                sections.iter().for_each(|&id| term.quotas_of[id].push(term.quotas.next_idx()));
                let allowed = allowance.of(sections.len());
                term.quotas.push(Quota { policy, group: group.into(), sections, allowed });
            }
        }
    }

    fn policy(&mut self, index: usize, record: &Record, rooms: &Source) -> PolicyId {
        let hours = Hours {
            days: record.parsed("days").unwrap_or(Days::ALL),
            start: record.parsed("start").unwrap_or(Clock(0)),
            end: record.parsed("end").unwrap_or(Clock::END_OF_DAY),
            weeks: record.parsed("weeks"),
        };
        let when = self.meeting(&POLICIES, index, hours);
        let text = Some(record.get("rooms")).filter(|text| !text.is_empty());
        let selector =
            text.and_then(|text| self.selector(Cell(&POLICIES, index, "rooms"), text, rooms));
        self.term.policies.push(Policy {
            name: record.get("name").into(),
            penalty: record.parsed("penalty"),
            times: self.term.times.iter().map(|time| time.meeting.overlaps(&when)).collect(),
            rooms: selector.map(|it| rooms.records.iter().map(|room| it.picks(room)).collect()),
        })
    }
}

impl Term {
    /// Numbered as the rows of their table.
    pub fn policies(&self) -> &IndexVec<PolicyId, Policy> {
        &self.policies
    }

    /// Every policy's, in the order of the policies.
    pub fn quotas(&self) -> &IndexVec<QuotaId, Quota> {
        &self.quotas
    }

    /// The quotas of the groups that a section is in.
    #[inline]
    pub fn quotas_of(&self, section: SectionId) -> &[QuotaId] {
        &self.quotas_of[section]
    }

    /// How many of a quota's sections meet where its policy covers.
    pub fn used(&self, quota: &Quota, place_of: impl Fn(SectionId) -> Option<Place>) -> u32 {
        let places = quota.sections.iter().filter_map(|&section| place_of(section));
        places.filter(|&place| self.policies[quota.policy].covers(place)).count() as u32
    }
}
