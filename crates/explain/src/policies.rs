//! What each policy and rule picks, and what a timetable makes of each policy.

use aula_model::scope::Group;
use aula_model::table::RULES;
use aula_model::{Places, PolicyId, QuotaId, RuleId, Term};
use itertools::Itertools;
use serde::{Deserialize, Serialize};

/// What one policy allows one of its groups.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Allowance {
    pub policy: String,
    /// In the policies table, whose header is row 1.
    pub row: usize,
    /// The value of the policy's `each`, or blank.
    pub group: String,
    /// The sections in the group.
    pub size: u32,
    pub allowed: u32,
}

/// What a timetable makes of an [`Allowance`].
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct PolicyUse {
    #[serde(flatten)]
    pub allowance: Allowance,
    pub used: u32,
    /// Its part of the `policy` figure. Unset if the policy is hard.
    pub paid: Option<u64>,
}

/// What each policy picks, and then each rule that has a selector.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(transparent)]
#[non_exhaustive]
pub struct Selections {
    pub rows: Vec<Selection>,
}

/// What one row picks.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Selection {
    /// `policies` or `rules`.
    pub table: String,
    /// The header is row 1.
    pub row: usize,
    /// The policy's name, or the rule.
    pub name: String,
    pub sections: u32,
    /// Unset if it makes no groups by `each`.
    pub groups: Option<u32>,
    /// Unset if it applies anywhere.
    pub rooms: Option<u32>,
    /// Unset if it applies at every time.
    pub times: Option<u32>,
}

impl Allowance {
    pub(crate) fn new(term: &Term, id: QuotaId) -> Self {
        let quota = &term.quotas()[id];
        Self {
            policy: term.policies()[quota.policy].name.clone(),
            row: row_number(quota.policy.index()),
            group: quota.group.clone(),
            size: quota.sections.len() as u32,
            allowed: quota.allowed,
        }
    }
}

/// A line for each policy and group, in the order of the policies.
pub fn policy_uses(term: &Term, places: &Places) -> Vec<PolicyUse> {
    let uses = term.quotas().iter_enumerated().map(|(id, quota)| {
        let paid = || Group::Quota(quota).penalty(term, |section| places[section]);
        PolicyUse {
            allowance: Allowance::new(term, id),
            used: term.used(quota, |section| places[section]),
            paid: term.policies()[quota.policy].penalty.map(|_| paid()),
        }
    });
    uses.collect()
}

/// How many sections, rooms and times each row picks, so that a slip in a selector shows.
pub fn selections(term: &Term) -> Selections {
    let policies = term.policies().indices().map(|policy| of_policy(term, policy));
    let by_row = term.rules.indices().into_group_map_by(|&rule| term.rule_origin(rule).0);
    let records = term.tables().records(&RULES);
    let rules = records.iter().enumerate().filter_map(|(row, record)| {
        let is_filled = |column| !record.get(column).is_empty();
        let rules = by_row.get(&row).map_or(&[][..], Vec::as_slice);
        let sections = rules.iter().flat_map(|&rule| &term.rules[rule].sections);
        (is_filled("where") || is_filled("each") || !is_filled("sections")).then(|| Selection {
            table: "rules".into(),
            row: row_number(row),
            name: record.get("rule").into(),
            sections: sections.unique().count() as u32,
            groups: is_filled("each").then_some(rules.len() as u32),
            rooms: None,
            times: None,
        })
    });
    Selections { rows: policies.chain(rules).collect() }
}

fn of_policy(term: &Term, id: PolicyId) -> Selection {
    let (policy, quotas) = (&term.policies()[id], &term.quotas().raw);
    let own = &quotas[quotas.partition_point(|it| it.policy < id)..];
    let own = &own[..own.partition_point(|it| it.policy == id)];
    let rooms = term.rooms.indices().filter(|&room| policy.covers_room(Some(room)));
    let times = term.times.indices().filter(|&time| policy.covers_time(time)).count();
    Selection {
        table: "policies".into(),
        row: row_number(id.index()),
        name: policy.name.clone(),
        sections: own.iter().flat_map(|quota| &quota.sections).unique().count() as u32,
        groups: own.iter().any(|quota| !quota.group.is_empty()).then_some(own.len() as u32),
        rooms: (!policy.covers_room(None)).then(|| rooms.count() as u32),
        times: (times < term.times.len()).then_some(times as u32),
    }
}

/// A rule as it is written. One that lists no sections of its own also says where it comes from.
pub(crate) fn rule_name(term: &Term, rule: RuleId) -> String {
    let (kind, (row, group)) = (term.rules[rule].kind, term.rule_origin(rule));
    match (group, term.catalogue().rules[row].sections.is_empty()) {
        ("", false) => kind.to_string(),
        ("", true) => format!("{kind} (row {} of rules)", row_number(row)),
        (group, _) => format!("{kind} for `{group}` (row {} of rules)", row_number(row)),
    }
}

/// As a spreadsheet numbers it, beneath its header.
fn row_number(index: usize) -> usize {
    index + 2
}
