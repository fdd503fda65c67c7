//! The paper's second remedy for instructors with several sections: parting them afterwards.

use aula_model::{Place, SectionId};
use itertools::Itertools;

use crate::assignment::Assignment;

/// Leaves nobody double-booked. A section in such a pair goes down its ranking to a free place, or
/// to one whose holder is willing to exchange. Failing that it loses its place, and is
/// returned.
pub(crate) fn part_double_bookings(assignment: &mut Assignment) -> Vec<SectionId> {
    let placed = assignment.weakest_first().collect_vec();
    for &section in &placed {
        let Some(own) =
            assignment.places()[section].filter(|&own| is_double_booked(assignment, section, own))
        else {
            continue;
        };
        let is_parted = assignment.choices(section).any(|place| {
            let is_willing = |holder: SectionId| {
                let option = assignment.tallied.options[holder].at(own.time);
                option.is_some_and(|option| option.rank <= assignment.rank(holder))
            };
            assignment.sitting(place).is_none_or(is_willing)
                && assignment.try_exchange(section, place)
        });
        if !is_parted {
            unplace(assignment, section);
        }
    }
    placed.into_iter().filter(|&section| assignment.places()[section].is_none()).collect()
}

fn is_double_booked(assignment: &Assignment, section: SectionId, own: Place) -> bool {
    let (term, places) = (&assignment.tallied.term, assignment.places());
    let instructors = term.sections[section].instructors.iter();
    let others = instructors.flat_map(|&who| &term.teaching[who]).filter(|&&id| id != section);
    others.filter_map(|&other| places[other]).any(|other| term.clash(own, other))
}

/// Also unplaces the sections of any hard rule that the hole would break.
fn unplace(assignment: &mut Assignment, section: SectionId) {
    let term = &*assignment.tallied.term;
    let mut leaving = vec![section];
    while let Some(section) = leaving.pop() {
        assignment.set(section, None);
        let place_of = |id: SectionId| assignment.places()[id];
        let rules = term.sections[section].rules.iter();
        let broken = rules
            .filter(|&&id| term.rules[id].penalty.is_none() && term.breaches(id, place_of) > 0);
        let members = broken.flat_map(|&rule| &term.rules[rule].sections);
        leaving.extend(members.filter(|&&id| place_of(id).is_some()).unique());
    }
}
