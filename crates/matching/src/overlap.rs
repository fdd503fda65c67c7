//! The overlap sub-rounds: courses that share many students look for times apart.

use aula_model::{Place, SectionId};
use itertools::Itertools;

use crate::assignment::Assignment;
use crate::crowding::Crowding;

/// While sections that share more than `threshold` students meet at once, the one with fewer votes
/// takes its best other place that helps, by exchange if need be. A step helps if it lowers the
/// students shared, both by such pairs and by all pairs, and so the steps must end.
pub(crate) fn sub_rounds(assignment: &mut Assignment, threshold: u32) {
    let mut heavy = Crowding::new(assignment.tallied, threshold);
    for (section, place) in assignment.places().iter_enumerated() {
        heavy.set(section, place.map(|place| place.time));
    }
    let mut is_moving = true;
    while std::mem::take(&mut is_moving) {
        for section in assignment.weakest_first() {
            is_moving |= move_apart(assignment, &mut heavy, section);
        }
    }
}

fn move_apart(assignment: &mut Assignment, heavy: &mut Crowding, section: SectionId) -> bool {
    let Some(own) = assignment.places()[section] else { return false };
    let now = heavy.at(section, own.time);
    if now == 0 {
        return false;
    }
    let times =
        assignment.times(section).filter(|&time| heavy.at(section, time) < now).collect_vec();
    for (time, &room) in
        times.into_iter().cartesian_product(assignment.tallied.options[section].rooms.iter())
    {
        let place = Place { time, room };
        let holder = assignment.sitting(place);
        if holder.is_none() && !assignment.occupancy().is_vacant(section, place) {
            continue;
        }
        // An exchange counts each as if still where the other goes, so it errs on the safe side.
        let falls = |crowding: &Crowding| {
            let total = |own_time, holders_time| {
                crowding.at(section, own_time)
                    + holder.map_or(0, |id| crowding.at(id, holders_time))
            };
            total(place.time, own.time) < total(own.time, place.time)
        };
        if falls(heavy) && falls(&assignment.crowding) && assignment.try_exchange(section, place) {
            heavy.set(section, Some(place.time));
            holder.into_iter().for_each(|holder| heavy.set(holder, Some(own.time)));
            return true;
        }
    }
    false
}
