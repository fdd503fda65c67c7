//! Penalty hill-climbing, in the manner of Yoshikawa et al.: a greedy start, then repairs.

use aula_matching::internals::Assignment;
use aula_model::{Place, Places, SectionId, TalliedTerm};
use fastrand::Rng;

use super::{cheapest_free, greedy, penalty};
use crate::timing::Allowance;

/// Reading the clock costs about as much as a step.
const STEPS_BETWEEN_CLOCKS: usize = 64;

/// Where rooms are full, a section can move only by exchange, so each step also tries this many.
const EXCHANGES_A_STEP: usize = 8;

/// Moves a drawn section to its cheapest free place, or exchanges it with another, whenever that
/// costs no more. Steps that change nothing let it cross plateaus.
pub(crate) fn hill_climbing(tallied: &TalliedTerm, rng: &mut Rng, allowance: &Allowance) -> Places {
    let mut assignment = greedy(tallied, rng);
    while !allowance.is_spent() {
        for _ in 0..STEPS_BETWEEN_CLOCKS {
            let Some(section) = rng.choice(tallied.options.indices()) else { break };
            if let Some(place) = cheapest_free(&assignment, section, rng) {
                assignment.set(section, Some(place));
            }
            for _ in 0..EXCHANGES_A_STEP {
                exchange(&mut assignment, section, rng);
            }
        }
    }
    assignment.into_places()
}

fn exchange(assignment: &mut Assignment, section: SectionId, rng: &mut Rng) -> Option<()> {
    let (options, own) = (&assignment.tallied.options[section], assignment.places()[section]?);
    let place =
        Place { time: rng.choice(&options.times)?.time, room: *rng.choice(&*options.rooms)? };
    let holder = assignment.sitting(place).filter(|&holder| assignment.suits(holder, own))?;
    let both = |assignment: &Assignment, a, b| {
        penalty(assignment, section, a) + penalty(assignment, holder, b)
    };
    let before = both(assignment, own, place);
    // Before they move, each is priced as if the other stayed, which misjudges a pair with shared students.
    let course = |id: SectionId| assignment.tallied.term.sections[id].course;
    let is_linked = assignment.tallied.theta.get(course(section), course(holder)) > 0;
    let is_promising = is_linked || both(assignment, place, own) <= before;
    if is_promising
        && assignment.try_exchange(section, place)
        && both(assignment, place, own) > before
    {
        assignment.apply(&[(section, own), (holder, place)]);
    }
    Some(())
}
