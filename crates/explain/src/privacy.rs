//! What must not be worked out from an answer that others than registrars read.

use aula_model::scope::Context;
use aula_model::{CRITERIA, Objective, TalliedTerm};

/// Whom an answer is for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reader {
    Registrar,
    /// Such as an instructor. For one timetable, every figure is the same whatever any student's
    /// hours, needs and priority, so none can give them away.
    Anyone,
}

/// Whether a cost in this term can depend on some student's hours, needs or priority.
pub(crate) fn is_at_stake(tallied: &TalliedTerm) -> bool {
    let (term, context) = (&tallied.term, Context::new(tallied, None));
    let says_more = |id| context.can_be_obstructed(id) || !context.ballot(id).busy().is_empty();
    // A private criterion that weighs by default under `clashes` is 0 until a student says more.
    let is_reweighted = CRITERIA.iter().any(|criterion| {
        criterion.is_private()
            && term.tables().weight(criterion) > criterion.default_weight(Objective::Clashes)
    });
    term.objective() == Objective::Week
        || is_reweighted
        || tallied.requests.students().any(says_more)
}
