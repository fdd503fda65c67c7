//! The checking mode: holds what the search believes against a count from scratch.

use aula_model::scope::Counts;
use aula_model::{Timetable, Violation, violations};

use super::chain::Chain;
use super::state::State;
use crate::problem::Cost;
use crate::recount::Recount;
use crate::seating::Rates;
use crate::term::StudentCriteria;

/// Panics, naming what drifted, unless the state's cost and tables are those of its timetable.
pub(super) fn check(chain: &Chain) {
    let state = &chain.state;
    assert_eq!(chain.spots, state.spots, "a chain was neither applied nor given up");

    let mut fresh = state.clone();
    fresh.reset(&state.spots);
    for section in state.spots.indices() {
        let options = state.layout.options(section);
        assert_eq!(
            state.prices[options.clone()],
            fresh.prices[options],
            "the prices of {section:?} drifted"
        );
        assert_eq!(
            state.extras[section], fresh.extras[section],
            "the extras of {section:?} drifted"
        );
    }
    assert_eq!(state.group_costs, fresh.group_costs, "the cost of a group drifted");
    assert_eq!(state.quota_counts, fresh.quota_counts, "the count of a quota drifted");
    assert_eq!(state.unplaced.len(), fresh.unplaced.len(), "the list of the unplaced drifted");
    assert_eq!(state.cost, fresh.cost, "the running cost drifted");

    match state.seating.requests.criteria {
        Some(criteria) => check_term(&fresh, criteria),
        None => check_itc(&fresh),
    }
}

fn check_itc(state: &State) {
    let recount = Recount::new(state.layout.problem, &state.timetable());
    assert_eq!(recount.breaches, [], "a hard constraint is broken");
    let discount = Rates::all(state.seating.requests.full_rate()) - state.rates;
    let cost = state.cost + state.seating.conflicts(discount);
    assert_eq!(cost, recount.cost(state.layout.problem), "the cost is not that of {recount:?}");
}

/// The model is the judge, so this covers whatever criteria it has.
fn check_term(state: &State, criteria: &StudentCriteria) {
    let (context, requests, timetable) =
        (criteria.context, state.seating.requests, state.timetable());
    let mut broken = violations(context.tallied, &timetable);
    broken.retain(|violation| !matches!(violation, Violation::CannotAttend { .. }));
    assert_eq!(broken, [], "a hard constraint is broken");

    let (counts, conflicts) =
        (placed_counts(criteria, &timetable), state.seating.conflicts(Rates::all(1)));
    let (term, mut cost, mut breaches) = (context.term, 0_i128, 0);
    for ((criterion, count), (_, weight)) in counts.iter().zip(term.weighting().iter()) {
        if criterion.is_hard(term.objective()) {
            breaches += count;
        } else {
            let divisor = criterion.scope().divisor(term.week_count());
            cost += i128::from(count) * i128::from(weight) * i128::from(criteria.scale)
                / i128::from(divisor);
        }
    }
    let allowed = if criteria.may_turn_away { 0 } else { requests.full_rate() };
    let running = state.cost + state.seating.conflicts(Rates::all(allowed) - state.rates);
    let counts = Vec::from_iter(counts.iter().map(|(criterion, count)| (criterion.key(), count)));
    assert!(
        !criteria.may_turn_away || (breaches == 0) == (conflicts == 0),
        "the conflicts are not those of {counts:?}"
    );
    // The search lowers prices that are out of its range, and can only have done so above this.
    let is_exact = cost < i128::from(state.layout.max_penalty.min(requests.max_price) as Cost);
    assert!(
        !is_exact || i128::from(running) == cost,
        "the cost is {running} and not {cost}, of {counts:?}"
    );
}

/// The search ranks by unplaced sections first, and gives their places no price.
fn placed_counts(criteria: &StudentCriteria, timetable: &Timetable) -> Counts {
    let unplaced =
        timetable.places.indices().filter(|&section| timetable.places[section].is_none());
    let of_unplaced = criteria.context.count_places(unplaced, |_| false, |_| None);
    criteria.context.count(timetable).replacing(&of_unplaced, &Counts::default())
}
