//! Which format a record is written in.
//!
//! A reader stops at a format that it does not know, and ignores a field that it does not know. So
//! a record is written in the earliest format whose readers would count it rightly. Replicas of two
//! releases can then share a term that uses nothing new, as they do during an upgrade.

use std::collections::HashSet;

use aula_model::ARRANGED;
use aula_proto::records::{BallotBatch, Cast, Contents, TermChanged};
use aula_proto::v1::{Catalogue, SolveTermRequest, TalliedTerm, TermSettings, WhatIf};

/// A version of everything in `aula.log.v1`, and of the envelope.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Format {
    First = 1,
    /// Adds further settings, cells and tables, and ballots with details or votes for two patterns.
    Second = 2,
}

impl Format {
    pub(crate) const NEWEST: Self = Self::Second;

    pub(crate) fn second_if(is_needed: bool) -> Self {
        if is_needed { Self::Second } else { Self::First }
    }
}

// Each of these says whether a record needs the second format.

pub(crate) fn term(state: &TermChanged) -> bool {
    state.settings.as_ref().is_some_and(settings)
}

pub(crate) fn catalogue(catalogue: &Catalogue) -> bool {
    catalogue.has_further()
        || catalogue.sections.iter().any(|section| section.time == ARRANGED)
        || catalogue.rules.iter().any(|rule| rule.sections.is_empty())
}

pub(crate) fn ballots(batch: &BallotBatch) -> bool {
    batch.casts.iter().any(|Cast { choices, details, .. }| {
        let mut votes = choices.iter().filter(|it| !it.course.is_empty() && !it.time.is_empty());
        let mut ranks = HashSet::new();
        details.as_ref().is_some_and(|details| !details.is_empty())
            || votes.any(|vote| !ranks.insert((&vote.course, vote.rank.max(1))))
    })
}

pub(crate) fn inputs(inputs: &TalliedTerm) -> bool {
    inputs.settings.as_ref().is_some_and(settings)
        || inputs.catalogue.as_ref().is_some_and(catalogue)
        || inputs.requests.iter().any(|asked| !asked.busy.is_empty())
}

pub(crate) fn contents(contents: &Contents) -> bool {
    contents.inputs.as_ref().is_some_and(inputs)
}

pub(crate) fn solve_request(request: &SolveTermRequest) -> bool {
    request.what_if.as_ref().is_some_and(
        |WhatIf { additions, criteria, policies, compare, .. }| {
            additions.as_ref().is_some_and(catalogue)
                || !criteria.is_empty()
                || !policies.is_empty()
                || *compare
        },
    )
}

fn settings(settings: &TermSettings) -> bool {
    settings.further.is_some()
}
