//! What each policy allows each of its groups, and what the timetable uses and pays.

use std::cmp::Reverse;

use aula_explain::wording::{count, number};
use aula_explain::{PolicyUse, policy_uses};
use aula_model::{Term, Timetable};
use itertools::Itertools;
use maud::{Markup, html};

use super::part;

/// With more lines than this, only as many of the dearest start in view.
const OPEN_LINES: usize = 20;

pub(super) fn policies(term: &Term, timetable: &Timetable) -> Markup {
    let uses = policy_uses(term, &timetable.places);
    let paying = uses.iter().filter(|line| line.paid > Some(0));
    let dearest = paying.sorted_by_key(|line| Reverse(line.paid)).take(OPEN_LINES).collect_vec();
    let lines = html! {
        @if uses.len() <= OPEN_LINES {
            (table(uses.iter()))
        } @else {
            @if !dearest.is_empty() { (table(dearest.into_iter())) }
            details {
                summary { "Every policy and group " span.note { (count(uses.len(), "line")) } }
                (table(uses.iter()))
            }
        }
        p.note {
            "A group uses a policy once for each of its sections in the policy’s rooms and hours. "
            "It pays the policy’s penalty for each one beyond those allowed."
        }
    };
    html! { @if !uses.is_empty() { (part("Policies", lines)) } }
}

fn table<'a>(lines: impl Iterator<Item = &'a PolicyUse>) -> Markup {
    html! {
        table.numbers {
            thead { tr { th { "Policy and group" } th { "Sections" } th { "Used" } th { "Allowed" } th { "Paid" } } }
            tbody { @for PolicyUse { allowance, used, paid, .. } in lines { tr {
                th scope="row" { (allowance.policy) " " span.note { (allowance.group) } }
                @for figure in [allowance.size, *used, allowance.allowed] { td { (number(figure)) } }
                @if let Some(paid) = paid { td { (number(*paid)) } } @else { td.note { "hard" } }
            } } }
        }
    }
}
