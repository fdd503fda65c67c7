//! Changes to a term that hold for one solve. They are made to the solve's own copy.

use std::sync::Arc;

use aula_model::{Ballots, Term};
use aula_proto::v1::{
    Ballot, Choice, ListBallotsRequest, SolveTermRequest, TalliedTerm, Violation, VotingRule,
    WhatIf,
};
use aula_proto::{MAX_BATCH_BALLOTS, Parts, Violations, names};
use aula_runtime::client::Aggregator;
use aula_runtime::{Error, Result};
use prost::Message;

/// Hundreds of rows. A draft repeats them, and a page of drafts must fit one message.
const MAX_WHAT_IF_BYTES: usize = 16 << 10;

/// Refuses what is wrong whatever the term holds.
pub(crate) fn check(request: &SolveTermRequest) -> Result<()> {
    if request.what_if.as_ref().is_some_and(|what_if| what_if.encoded_len() > MAX_WHAT_IF_BYTES) {
        let cause =
            format!("the limit is {MAX_WHAT_IF_BYTES} bytes; try so much on a copy of the term");
        return Err(Error::invalid("what_if", cause));
    }
    if recounts(request) && request.delta.is_some() {
        return Err(Error::invalid(
            "what_if.rule",
            "an outside delta is not counted; give one or the other",
        ));
    }
    Ok(())
}

pub(crate) fn recounts(request: &SolveTermRequest) -> bool {
    request.what_if.as_ref().is_some_and(changes_rule)
}

fn changes_rule(what_if: &WhatIf) -> bool {
    what_if.rule != VotingRule::Unspecified as i32
}

pub(crate) fn apply(what_if: &WhatIf, inputs: &mut TalliedTerm) -> Result<()> {
    inputs.catalogue.get_or_insert_default().absorb(what_if.additions.clone().unwrap_or_default());
    let settings = inputs.settings.get_or_insert_default();
    // Protobuf's merge replaces exactly the fields that are set.
    let weights = what_if.weights.unwrap_or_default().encode_to_vec();
    settings.weights.get_or_insert_default().merge(&*weights).map_err(crate::search::unreadable)?;
    if changes_rule(what_if) {
        settings.rule = what_if.rule;
    }
    // The term was sound, and the faults' own fields count rows that the caller never sent.
    let blame = |fault: Violation| Violation::new("what_if", fault.description);
    let checked = inputs.inputs().map(drop);
    Ok(checked.map_err(|faults| Violations(faults.0.into_iter().map(blame).collect()))?)
}

/// The ballots that stand. Any that are cast while the pages are read may be among them.
pub(crate) async fn ballots(aggregator: &mut Aggregator, term: &str) -> Result<Vec<Ballot>> {
    let (parent, page_size) = (names::TERM.name([term]), MAX_BATCH_BALLOTS as u32);
    let mut request = ListBallotsRequest { parent, page_size, ..Default::default() };
    let mut ballots = Vec::new();
    loop {
        let page = aggregator.list_ballots(request.clone()).await?.into_inner();
        ballots.extend(page.ballots);
        if page.next_page_token.is_empty() {
            return Ok(ballots);
        }
        request.page_token = page.next_page_token;
    }
}

pub(crate) fn recount(term: Arc<Term>, ballots: &[Ballot]) -> aula_model::TalliedTerm {
    let named = ballots.iter().filter_map(|ballot| {
        let [_, student] = names::BALLOT.parse("name", &ballot.name).ok()?;
        Some((student, ballot))
    });
    let named: Vec<_> = named.collect();
    let resolved = named.iter().map(|(student, ballot)| {
        (student.as_str(), term.resolve_ballot(ballot.choices.iter().map(Choice::row)))
    });
    let resolved: Ballots = resolved.collect();
    aula_tally::count(term, &resolved)
}
