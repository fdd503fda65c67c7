//! The rules, with each row standing for one rule on each of its groups.

use itertools::Itertools;

use super::Rule;
use super::check::{Cell, Check};
use super::selection::Source;
use crate::catalogue::RuleRow;
use crate::table::{RULES, Record};
use crate::{Cause, Place, RuleId, SectionId, Term};

/// The most sections that a selector may put under one rule. A rule is judged on all of them, or
/// on every pair, whenever one moves.
const MAX_GROUP: usize = 500;

/// The most pairs that selectors may put under rules in one term: some 100 MB in each search thread.
const MAX_PAIRS: usize = 1_000_000;

/// The most rules that a term's rows may stand for: a dozen for each instructor of a large term.
const MAX_RULES: usize = 200_000;

impl Check {
    pub(super) fn rules(
        &mut self,
        rows: &[RuleRow],
        records: &[Record],
        sections: Option<&Source>,
    ) {
        let mut pairs = 0;
        for (index, (row, record)) in rows.iter().zip(records).enumerate() {
            let cell = Cell(&RULES, index, "sections");
            for section in row.sections.iter().duplicates() {
                self.fault(cell, Cause::ListedTwice { section: section.clone() });
            }
            let find = |name: &String| self.find(cell, "section", name, |term| &term.section_names);
            let mut listed = row.sections.iter().filter_map(find).collect_vec();
            if row.sections.is_empty() {
                listed.extend(self.term.sections.indices());
            } else if ["where", "each"].iter().all(|column| record.get(column).is_empty()) {
                self.add_rule(index, row, String::new(), listed);
                continue;
            }
            let Some(sections) = sections else { continue };
            let cell = Cell(&RULES, index, "each");
            for (value, group) in self.groups((&RULES, index), record, sections, listed.into_iter())
            {
                pairs += usize::from(row.rule.is_pairwise()) * group.len() * (group.len() - 1) / 2;
                let fits = self.at_most(cell, "sections under one rule", group.len(), MAX_GROUP)
                    && self.at_most(cell, "pairs of sections under rules", pairs, MAX_PAIRS)
                    && self.at_most(cell, "rules", self.term.rules.len() + 1, MAX_RULES);
                if !fits {
                    return;
                }
                self.add_rule(index, row, value.into(), group);
            }
        }
    }

    fn add_rule(&mut self, index: usize, row: &RuleRow, group: String, sections: Vec<SectionId>) {
        for &section in &sections {
            self.term.sections[section].rules.push(self.term.rules.next_idx());
        }
        self.term.rules.push(Rule { kind: row.rule, sections, penalty: row.penalty });
        self.term.rule_origins.push((index, group));
    }
}

impl Term {
    /// The row of the rules table that a rule comes from, and the value of its `each`, or blank.
    pub fn rule_origin(&self, rule: RuleId) -> (usize, &str) {
        let (row, group) = &self.rule_origins[rule];
        (*row, group)
    }

    /// How often a rule is broken among those of its sections that `place_of` places.
    pub fn breaches(&self, rule: RuleId, place_of: impl Fn(SectionId) -> Option<Place>) -> u64 {
        self.breaches_of(&self.rules[rule], place_of)
    }

    /// What a rule adds to the `rule` figure: nothing, if it is hard.
    pub fn rule_cost(&self, rule: RuleId, place_of: impl Fn(SectionId) -> Option<Place>) -> u64 {
        self.penalty_of(&self.rules[rule], place_of)
    }

    /// Whether a rule is broken, leaving aside the pairs that `section` is not in.
    pub(crate) fn is_broken_by(
        &self,
        rule: RuleId,
        section: SectionId,
        place_of: impl Fn(SectionId) -> Option<Place>,
    ) -> bool {
        let rule = &self.rules[rule];
        let Some(own) = place_of(section).filter(|_| rule.kind.is_pairwise()) else {
            return self.breaches_of(rule, place_of) > 0;
        };
        let mut is_earlier = true;
        rule.sections.iter().any(|&other| {
            is_earlier &= other != section;
            place_of(other).filter(|_| other != section).is_some_and(|theirs| {
                let (a, b) = if is_earlier { (theirs, own) } else { (own, theirs) };
                let (first, second) = (&self.times[a.time].meeting, &self.times[b.time].meeting);
                rule.kind.pair_breaks(first, second, a.room == b.room, self.travel(a.room, b.room))
            })
        })
    }

    pub(crate) fn penalty_of(
        &self,
        rule: &Rule,
        place_of: impl Fn(SectionId) -> Option<Place>,
    ) -> u64 {
        let cost = |penalty| rule.kind.cost(penalty, self.breaches_of(rule, place_of), self.weeks);
        rule.penalty.map_or(0, cost)
    }

    fn breaches_of(&self, rule: &Rule, place_of: impl Fn(SectionId) -> Option<Place>) -> u64 {
        let places = rule.sections.iter().filter_map(|&section| place_of(section));
        rule.kind.breaches(places, |time| self.times[time].meeting, |a, b| self.travel(a, b))
    }
}
