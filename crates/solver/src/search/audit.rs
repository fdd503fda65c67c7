//! The checking mode: holds what the search believes against a count from scratch.

use aula_model::Timetable;

use super::chain::Chain;
use crate::problem::Cost;
use crate::recount::Recount;

/// Panics, naming what drifted, unless the board's tables and costs are those of `timetable`.
pub(super) fn check(chain: &Chain, timetable: &Timetable, cost: Cost, seating_cost: Cost) {
    let (board, problem) = (&chain.board, chain.layout().problem);
    assert_eq!(chain.spots, board.spots, "a chain was neither applied nor given up");

    let recount = Recount::new(problem, timetable);
    assert_eq!(recount.breaches, [], "a hard constraint is broken");
    assert_eq!(cost, recount.cost(problem), "the running cost drifted from {recount:?}");
    let lost = problem.anchor.as_ref().map_or(0, |anchor| anchor.cost_of(&timetable.seats));
    assert_eq!(seating_cost, lost, "the cost of lost seats drifted");

    let mut fresh = board.clone();
    fresh.reset(&board.spots);
    for section in board.spots.indices() {
        let options = board.layout.options(section);
        assert_eq!(
            board.prices[options.clone()],
            fresh.prices[options],
            "the prices of {section:?} drifted"
        );
        assert_eq!(
            board.extras[section], fresh.extras[section],
            "the extras of {section:?} drifted"
        );
    }
    assert_eq!(board.group_costs, fresh.group_costs, "the cost of a group drifted");
    assert_eq!(board.unplaced.len(), fresh.unplaced.len(), "the list of the unplaced drifted");
}
