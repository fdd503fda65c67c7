//! Changes to a term that hold for one solve. They are made to the solve's own copy.

use aula_model::table::{POLICIES, Record};
use aula_model::{Suggestion, Term};
use aula_proto::v1::policy_change::Change;
use aula_proto::v1::{
    PolicyChange, SolveTermRequest, Table, TalliedTerm, Violation, VotingRule, WhatIf,
};
use aula_proto::{Inputs, Parts, Violations};
use aula_runtime::{Error, Result};
use prost::Message;

use crate::search::unreadable;

/// Hundreds of rows. A draft repeats them, and a page of drafts must fit one message.
const MAX_WHAT_IF_BYTES: usize = 16 << 10;

/// Refuses what is wrong whatever the term holds.
pub(crate) fn check(request: &SolveTermRequest) -> Result<()> {
    if request.what_if.as_ref().is_some_and(|what_if| what_if.encoded_len() > MAX_WHAT_IF_BYTES) {
        let cause =
            format!("the limit is {MAX_WHAT_IF_BYTES} bytes; try so much on a copy of the term");
        return Err(Error::invalid("what_if", cause));
    }
    if request.what_if.as_ref().is_some_and(changes_rule) && request.delta.is_some() {
        return Err(Error::invalid(
            "what_if.rule",
            "an outside delta is not counted; give one or the other",
        ));
    }
    Ok(())
}

pub(crate) fn changes_rule(what_if: &WhatIf) -> bool {
    what_if.rule != VotingRule::Unspecified as i32
}

/// Changes `inputs`, which hold `term`, and reads them again.
pub(crate) fn apply(what_if: &WhatIf, term: &Term, inputs: &mut TalliedTerm) -> Result<Inputs> {
    let catalogue = inputs.catalogue.get_or_insert_default();
    catalogue.tables.retain(|table| table.name != POLICIES.name);
    catalogue.tables.extend(Table::of(&POLICIES, &policies(term, &what_if.policies)?));
    catalogue.absorb(what_if.additions.clone().unwrap_or_default());

    let settings = inputs.settings.get_or_insert_default();
    // Protobuf's merge replaces exactly the fields that are set.
    let weights = what_if.weights.unwrap_or_default().encode_to_vec();
    settings.weights.get_or_insert_default().merge(&*weights).map_err(unreadable)?;
    if !what_if.criteria.is_empty() {
        settings.further.get_or_insert_default().weights.extend(what_if.criteria.clone());
    }
    if changes_rule(what_if) {
        settings.rule = what_if.rule;
    }
    // The term was sound, and the faults' own fields count rows that the caller never sent.
    let blame = |fault: Violation| Violation::new("what_if", fault.description);
    Ok(inputs.inputs().map_err(|faults| Violations(faults.0.into_iter().map(blame).collect()))?)
}

/// The rows of the term's policies, after the changes.
fn policies(term: &Term, changes: &[PolicyChange]) -> Result<Vec<Record>> {
    let standing = term.tables().further(&POLICIES);
    let mut rows = standing.to_vec();
    for (index, PolicyChange { name, change }) in changes.iter().enumerate() {
        let refuse = |cause| Err(Error::invalid(&format!("what_if.policies[{index}]"), cause));
        let names = standing.iter().map(|row| row.get("name"));
        if !names.clone().any(|own| own == name) {
            let fix = Suggestion::among(name, names).or("use a name from the term's policies");
            return refuse(format!("there is no policy `{name}`{fix}"));
        }
        if changes[..index].iter().any(|earlier| earlier.name == *name) {
            return refuse(format!("`{name}` is changed twice; keep one of the changes"));
        }
        let penalty = match change {
            Some(Change::Drop(true)) => {
                rows.retain(|row| row.get("name") != name);
                continue;
            }
            Some(Change::Penalty(penalty)) => penalty.to_string(),
            Some(Change::Hard(true)) => String::new(),
            _ => return refuse("it changes nothing; set drop, penalty or hard".to_owned()),
        };
        let named = rows.iter_mut().filter(|row| row.get("name") == name);
        named.for_each(|row| row.set("penalty", &penalty));
    }
    Ok(rows)
}
